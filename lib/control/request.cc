#include "lib/control/request.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "lib/labels/binding.h"
#include "lib/network/input_error.h"

namespace gmpls::control {
namespace {

/// The method whose LSPs share no entry.
constexpr std::string_view plain_swapping = "swap";

void take_route(Request& request, const GivenRoute& given, const RouteReader& reader) {
  std::vector<RouteHop> route = reader.read(request, given.items);
  if (!given.depths.empty() && given.depths.size() != route.size()) {
    throw InputError(fmt::format("there are {} depths for a route of {} hops", given.depths.size(), route.size()));
  }
  Rules rules = reader.rules();
  rules.php = rules.php || request.options.protection.is_bypass();
  if (const auto fault = depths_fault(given.depths, rules)) {
    throw InputError(*fault);
  }
  if (route.empty()) {
    return;
  }
  route.back().depth = rules.last_hop_depth();
  for (std::size_t index = 0; index < given.depths.size(); ++index) {
    route[index].depth = given.depths[index];
  }
  request.route = std::move(route);
  request.depths_given = !given.depths.empty();
}

bool is_route_of(const std::vector<RouteHop>& route, const Request& request) {
  const auto same_hop = [&](const RouteHop& one, const RouteHop& other) {
    return one.interface == other.interface && (!request.depths_given || one.depth == other.depth);
  };
  return request.route.empty() || std::ranges::equal(route, request.route, same_hop);
}

void check_protection(const Request& request, const Rules& rules) {
  const Protection& protection = request.options.protection;
  if (protection.is_companion()) {
    throw InputError("the PCE makes and changes standbys and its own bypasses by itself");
  }
  if (protection.kind == Protect::none && !protection.is_bypass()) {
    return;
  }
  if (request.egresses.size() > 1) {
    throw InputError("a multicast tree cannot be protected, nor be a bypass");
  }
  if (protection.is_bypass() && protection.kind != Protect::none) {
    throw InputError("a bypass cannot be protected itself");
  }
  if (protection.kind != Protect::path && rules.label_space != LabelSpace::per_platform) {
    throw InputError(
        "local protection needs the label space per-platform, since a bypass brings packets in on another fibre");
  }
}

Request checked(Request request, const GivenRoute& route, const RouteReader& reader) {
  if (const auto fault = request_fault(request.name, request.bandwidth, request.options)) {
    throw InputError(*fault);
  }
  check_protection(request, reader.rules());
  if (request.options.protection.kind == Protect::none) {
    request.options.protection.disjoint = Disjoint::link;
  }
  take_route(request, route, reader);
  if (request.egresses.size() > 1) {
    request.install = Install::push;
  }
  if (request.options.wavelength && request.install == Install::push) {
    throw InputError("a wavelength LSP is signalled, to one egress, by a route that does not loop");
  }
  if (request.options.wavelength && (request.depths_given || !request.method.empty())) {
    throw InputError("a wavelength LSP has no label stack, so it takes neither depths nor a method");
  }
  return request;
}

}  // namespace

Rules RouteLimits::applied_to(Rules rules) const {
  const auto bound = [](std::optional<double> own, std::optional<double> usual) {
    return own && std::isinf(*own) ? std::nullopt : own ? own : usual;
  };
  rules.metric = metric.value_or(rules.metric);
  rules.extra_delay = bound(extra_delay, rules.extra_delay);
  rules.max_stretch = bound(max_stretch, rules.max_stretch);
  rules.stretch_by = stretch_by.value_or(rules.stretch_by);
  return rules;
}

Request accept(const Addition& addition, const RouteReader& reader) {
  Request request = addition.request;
  Protection& protection = request.options.protection;
  if (protection.is_bypass() && protection.bypassed == Interface()) {
    const Request one_hop{request.name, request.ingress, {addition.bypassed}};
    const std::vector<RouteHop> route = reader.read(one_hop, {addition.bypassed});
    if (route.empty()) {
      throw InputError("a bypass leads round the link to a neighbour of its ingress");
    }
    protection.bypassed = route.front().interface;
  }
  request = checked(std::move(request), addition.route, reader);
  const Protection& accepted = request.options.protection;
  if (accepted.is_bypass() && std::ranges::count(request.route, accepted.bypassed, &RouteHop::interface) > 0) {
    throw InputError("a bypass cannot cross the link that it leads round");
  }
  return request;
}

Request accept(const Change& change, Request request, const RouteReader& reader) {
  LspOptions& options = request.options;
  request.bandwidth = change.bandwidth.value_or(request.bandwidth);
  options.setup_priority = change.setup_priority.value_or(options.setup_priority);
  options.holding_priority =
      change.holding_priority.value_or(std::min(options.holding_priority, options.setup_priority));
  options.admin_down = change.admin_down.value_or(options.admin_down);
  const Affinities held = options.affinities.value_or(Affinities());
  const Affinities masks{change.exclude_any.value_or(held.exclude_any), change.include_any.value_or(held.include_any),
                         change.include_all.value_or(held.include_all)};
  if (masks != held) {
    options.affinities = masks == Affinities() ? std::nullopt : std::optional(masks);
  }
  if (change.max_delay) {
    request.max_delay = std::isinf(*change.max_delay) ? std::nullopt : change.max_delay;
  }
  Protection& protection = options.protection;
  protection.kind = change.protect.value_or(protection.kind);
  protection.disjoint = change.disjoint.value_or(protection.disjoint);
  if (change.on_standby && protection.kind != Protect::path) {
    throw InputError(fmt::format("'{}' has no path protection, and so no standby", request.name));
  }
  if (change.on_standby) {
    protection.order = {protection.order.number + 1, *change.on_standby};
  } else if (protection.kind != Protect::path) {
    protection.order = {};
  }
  const bool has_other_leaves = change.egresses && !std::ranges::is_permutation(*change.egresses, request.egresses);
  if (has_other_leaves && request.install != Install::push) {
    throw InputError("only a tree or another pushed LSP can be given other leaves; delete this one, and add it again");
  }
  if (has_other_leaves) {
    request.egresses = *change.egresses;
  }
  if (change.unpin || has_other_leaves) {
    request.route.clear();
    request.depths_given = false;
  }
  return checked(std::move(request), change.route, reader);
}

bool follows(const LspSpec& spec, const Request& request) { return is_route_of(spec.route, request); }

void require_repeat(const Request& asked, const Request& known) {
  LspOptions options = known.options;
  options.protection.order = asked.options.protection.order;
  // The method only chooses among routes, but "up" must not be the answer to a bound that the LSP does not have.
  const bool asks_other_bounds = (asked.max_delay && asked.max_delay != known.max_delay) ||
                                 (asked.limits != RouteLimits() && asked.limits != known.limits);
  if (asked.ingress != known.ingress || asked.egresses != known.egresses || asked.bandwidth != known.bandwidth ||
      asked.options != options || !is_route_of(known.route, asked) || asks_other_bounds) {
    throw InputError(fmt::format("there is already a different LSP named '{}'; change it with `lsp set`", asked.name));
  }
}

LspSpec spec_for(const Request& request) {
  return {.name = request.name,
          .ingress = request.ingress,
          .egresses = request.egresses,
          .endpoint = request.endpoint,
          .bandwidth = request.bandwidth,
          .route = request.route,
          .sharing = request.method.ends_with(plain_swapping) ? Sharing::own : Sharing::shared,
          .install = request.install,
          .pinned = !request.route.empty(),
          .options = request.options,
          .depths_given = request.depths_given};
}

Request request_of(const LspSpec& spec) {
  return {.name = spec.name,
          .ingress = spec.ingress,
          .egresses = spec.egresses,
          .bandwidth = spec.bandwidth,
          .install = spec.install,
          .options = spec.options,
          .method = std::string(spec.sharing == Sharing::own ? plain_swapping : ""),
          .route = spec.pinned ? spec.route : std::vector<RouteHop>(),
          .depths_given = spec.depths_given,
          .endpoint = spec.endpoint};
}

LspSpec brought_up_to_date(LspSpec spec, const Request& request) {
  spec.bandwidth = request.bandwidth;
  spec.options = request.options;
  spec.pinned = !request.route.empty();
  spec.depths_given = request.depths_given;
  return spec;
}

}  // namespace gmpls::control
