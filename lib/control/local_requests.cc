#include "lib/control/local_requests.h"

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/rsvp/engine/first_path.h"

namespace gmpls::control {
namespace {

const LinkConfig* link_to(const NodeConfig& config, const std::string& neighbour) {
  const auto found = std::ranges::find(config.links, neighbour, &LinkConfig::neighbour);
  return found == config.links.end() ? nullptr : &*found;
}

/// A node knows the names of its neighbours only, so later hops must be addresses.
class OwnLinks : public RouteReader {
 public:
  explicit OwnLinks(const NodeConfig& config) : config_(config) {}

  const Rules& rules() const override { return config_.rules; }

  std::vector<RouteHop> read(const Request& request, const std::vector<std::string>& items) const override {
    if (request.egresses.size() != 1 || request.install == Install::push) {
      throw InputError(fmt::format("{} has no PCE, so it can only signal an LSP, and to one egress", config_.name));
    }
    if (request.max_delay || request.limits != RouteLimits()) {
      throw InputError(fmt::format("{} has no PCE, so it cannot keep to a bound on distance", config_.name));
    }
    if (request.options.protection.is_bypass() && items.empty()) {
      throw InputError(fmt::format("{} has no PCE, so a bypass needs its route", config_.name));
    }
    std::vector<RouteHop> route;
    for (const std::string& item : items) {
      if (&item == &items.front() && item == config_.name) {
        continue;
      }
      const bool loose = item.starts_with('~');
      const LinkConfig* link = route.empty() ? link_to(config_, item) : nullptr;
      const auto hop = link != nullptr ? config_.remote_end(*link) : parse_interface(item.substr(loose ? 1 : 0));
      if (!hop) {
        throw InputError(
            fmt::format("{} has no PCE to ask where '{}' is; give the route, with addresses after the first hop",
                        config_.name, item));
      }
      route.push_back({*hop, 1, loose && link == nullptr});
    }
    return route;
  }

 private:
  const NodeConfig& config_;
};

/// Fills in what the PCE would have chosen: the way to a neighbour or a loose hop to the egress, and its address.
LspSpec first_instance(const NodeConfig& config, const Request& request) {
  LspSpec spec = spec_for(request);
  const std::string& egress = request.egresses.front();
  const auto address = request.endpoint != Ipv4{} ? request.endpoint : parse_ipv4(egress);
  const LinkConfig* direct = link_to(config, egress);
  if (spec.route.empty()) {
    spec.route = OwnLinks(config).read(request, {direct == nullptr && address ? "~" + to_string(*address) : egress});
  }
  if (spec.route.empty()) {
    throw InputError("an LSP cannot end where it starts");
  }
  if (!request.depths_given) {
    spec.route.back().depth = request.options.protection.is_bypass() ? Depth{0} : config.rules.last_hop_depth();
  }
  const auto router_id = direct != nullptr ? direct->remote_router_id : std::nullopt;
  spec.endpoint = address.value_or(router_id.value_or(spec.route.back().interface.address));
  return spec;
}

void require_no_standby(const Agent& agent, const Request& request) {
  if (request.options.protection.kind == Protect::path) {
    throw InputError(fmt::format("{} has no PCE, which path protection needs for its two routes", agent.config().name));
  }
}

Failure failure_of(const Fault& fault) {
  return {Cause::refused, fault.place ? to_string(*fault.place) : "", fault.cause};
}

void signal_locally(Agent& agent, LspSpec spec, TimePoint now, OnResult done) {
  if (const auto fault = rsvp::spec_fault(agent.config(), spec)) {
    throw InputError(*fault);
  }
  const std::string name = spec.name;
  const bool fresh = !agent.status(name);
  agent.set_lsp(std::move(spec), now, [&agent, name, fresh, done = std::move(done)](const Reply& reply) {
    const bool exists = agent.status(name).has_value();
    if (!reply.fault) {
      done(exists ? std::nullopt : std::optional(Failure{Cause::deleted}));
      return;
    }
    // A new LSP that could not be stored would be gone after a restart, so it is not left half made.
    if (exists && fresh && agent.store_fault()) {
      agent.delete_lsp(name, false, agent.now(), [](const Reply&) {});
    }
    done(failure_of(*reply.fault));
  });
}

}  // namespace

LspStatus local_status(const Agent& agent, const std::string& name) {
  auto status = agent.status(name);
  if (!status) {
    throw InputError(fmt::format("at {}: {}", agent.config().name, unknown_name("LSP", name, agent.names())));
  }
  return std::move(*status);
}

void add_local_lsp(Agent& agent, const Addition& addition, TimePoint now, OnResult done) {
  const Request request = accept(addition, OwnLinks(agent.config()));
  require_no_standby(agent, request);
  if (auto known = agent.status(request.name)) {
    Request held = request_of(known->spec);
    held.route = known->spec.route;
    require_repeat(request, held);
    if (known->spec.install == Install::push) {
      throw InputError("only the PCE can set up a pushed LSP again");
    }
    signal_locally(agent, std::move(known->spec), now, std::move(done));
    return;
  }
  LspSpec spec = first_instance(agent.config(), request);
  spec.instance = agent.new_instance_id();
  signal_locally(agent, std::move(spec), now, std::move(done));
}

void change_local_lsp(Agent& agent, const Change& change, TimePoint now, OnResult done) {
  const LspSpec old = local_status(agent, change.name).spec;
  if (old.install == Install::push) {
    throw InputError("only the PCE can change a pushed LSP");
  }
  const Request request = accept(change, request_of(old), OwnLinks(agent.config()));
  // With no PCE, a protected LSP can only be switched between its paths. Any other change must be made to both.
  Request rest = request;
  rest.options.protection.order = old.options.protection.order;
  if (rest != request_of(old)) {
    require_no_standby(agent, request);
    require_no_standby(agent, request_of(old));
  }
  LspSpec spec = brought_up_to_date(old, request);
  if (spec.pinned) {
    spec.route = request.route;
  }
  if (!holds_the_same(spec, old)) {
    spec.instance = agent.new_instance_id();
  }
  signal_locally(agent, std::move(spec), now, std::move(done));
}

void delete_local_lsp(Agent& agent, const std::string& name, bool tell_pce, TimePoint now, OnResult done) {
  agent.delete_lsp(name, tell_pce, now, [&agent, done = std::move(done)](const Reply& reply) {
    if (reply.fault) {
      done(failure_of(*reply.fault));
    } else if (agent.store_fault()) {
      done(Failure{Cause::store_failed, "", *agent.store_fault()});
    } else {
      done(std::nullopt);
    }
  });
}

}  // namespace gmpls::control
