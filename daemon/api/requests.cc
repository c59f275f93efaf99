#include "daemon/api/requests.h"

#include <cmath>

#include "lib/network/input_error.h"

namespace gmpls::api {
namespace {

template <typename Request>
control::GivenRoute route_in(const Request& request) {
  return {get(request.route()), get_depths(request.depths())};
}

}  // namespace

void put(v1::RouteLimits* out, const control::RouteLimits& limits) {
  if (limits.metric) {
    out->set_metric(std::string(to_string(*limits.metric)));
  }
  if (limits.extra_delay) {
    out->set_extra_delay(*limits.extra_delay);
  }
  if (limits.max_stretch) {
    out->set_max_stretch(*limits.max_stretch);
  }
  if (limits.stretch_by) {
    out->set_stretch_by(std::string(to_string(*limits.stretch_by)));
  }
}

control::RouteLimits get(const v1::RouteLimits& limits) {
  if (std::isnan(limits.extra_delay()) || limits.extra_delay() < 0) {
    throw InputError("the limit on extra delay must not be negative");
  }
  if (limits.has_max_stretch() && (std::isnan(limits.max_stretch()) || limits.max_stretch() < 1)) {
    throw InputError("the stretch limit must be at least 1");
  }
  return {limits.metric().empty() ? std::nullopt : std::optional(parse_route_metric(limits.metric())),
          if_set(limits.has_extra_delay(), limits.extra_delay()),
          if_set(limits.has_max_stretch(), limits.max_stretch()),
          limits.stretch_by().empty() ? std::nullopt : std::optional(parse_stretch_by(limits.stretch_by()))};
}

std::optional<double> get_max_delay(bool is_set, double delay) {
  if (!std::isfinite(delay) || delay < 0) {
    throw InputError("max_delay must be a number of ms, and not negative");
  }
  return if_set(is_set, delay);
}

control::Addition get(const v1::AddLspRequest& request) {
  const auto endpoint = request.endpoint().empty() ? Ipv4{} : parse_ipv4(request.endpoint());
  if (!endpoint) {
    throw InputError("the endpoint '" + request.endpoint() + "' is not an IPv4 address");
  }
  return {{.name = request.name(),
           .ingress = request.from(),
           .egresses = get(request.to()),
           .bandwidth = {request.bandwidth()},
           .install = get(request.install()),
           .options = get(request.options()),
           .method = request.method(),
           .limits = get(request.limits()),
           .endpoint = *endpoint,
           .max_delay = get_max_delay(request.has_max_delay(), request.max_delay())},
          route_in(request),
          request.options().protection().bypassed()};
}

control::Change get(const v1::SetLspRequest& request) {
  return {request.name(),
          if_set(request.has_bandwidth(), Rate{request.bandwidth()}),
          request.unpin(),
          if_set(request.has_setup_priority(), get_priority(request.setup_priority())),
          if_set(request.has_holding_priority(), get_priority(request.holding_priority())),
          if_set(request.has_admin_down(), request.admin_down()),
          route_in(request),
          if_set(request.has_exclude_any(), request.exclude_any()),
          if_set(request.has_include_any(), request.include_any()),
          if_set(request.has_include_all(), request.include_all()),
          if_set(!request.to().empty(), get(request.to())),
          request.max_delay() == INFINITY ? request.max_delay()
                                          : get_max_delay(request.has_max_delay(), request.max_delay()),
          if_set(request.has_protection(), get(request.protection()).kind),
          if_set(request.has_protection(), get(request.protection()).disjoint),
          if_set(request.has_on_standby(), request.on_standby())};
}

void put(v1::Lsp* out, const control::Request& request) {
  out->set_name(request.name);
  out->set_from(request.ingress);
  put(out->mutable_to(), request.egresses);
  out->set_bandwidth(request.bandwidth.bps);
  out->set_install(to_api(request.install));
  out->set_pinned(!request.route.empty());
  out->set_depths_given(request.depths_given);
  out->set_method(request.method);
  put(out->mutable_options(), request.options);
  if (request.limits != control::RouteLimits()) {
    put(out->mutable_limits(), request.limits);
  }
  if (request.max_delay) {
    out->set_max_delay(*request.max_delay);
  }
}

void put(v1::Demand* out, const Network& network, const Demand& demand) {
  out->set_name(demand.name);
  out->set_from(network.node(demand.from).name);
  out->set_bandwidth(demand.bandwidth.bps);
  if (demand.max_delay) {
    out->set_max_delay(*demand.max_delay);
  }
  if (demand.protect) {
    put(out->mutable_protection(), {demand.protection(), demand.disjoint});
  }
  for (const NodeId node : demand.to) {
    out->add_to(network.node(node).name);
  }
  for (const NodeId node : demand.route) {
    out->add_route(network.node(node).name);
  }
}

bool matches(const v1::ListLspsRequest& filter, const v1::Lsp& lsp) {
  const std::string& node = filter.node();
  const auto arrives = [&](const v1::Hop& hop) { return hop.to() == node; };
  const auto crosses = [&](const v1::Hop& hop) {
    return std::ranges::is_permutation(filter.link(), std::array{hop.from(), hop.to()});
  };
  const auto on_a_path = [&](const auto& test) {
    return std::ranges::any_of(lsp.hops(), test) || std::ranges::any_of(lsp.protection().standby(), test);
  };
  return (filter.states().empty() || std::ranges::count(filter.states(), lsp.state()) > 0) &&
         (node.empty() || lsp.from() == node || std::ranges::count(lsp.to(), node) > 0 || on_a_path(arrives)) &&
         (filter.link().empty() || on_a_path(crosses));
}

void put(v1::Failure* out, const std::string& lsp, const control::Failure& failure) {
  out->set_name(lsp);
  out->set_reason(to_string(failure));
  out->set_cause(std::string(to_string(failure.cause)));
}

}  // namespace gmpls::api
