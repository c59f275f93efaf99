#include "daemon/node/local_lsps.h"

#include <fmt/core.h>

#include "daemon/api/views.h"
#include "daemon/common/loop.h"
#include "lib/network/input_error.h"
#include "lib/rsvp/engine/first_path.h"

namespace gmpls {
namespace {

const LinkConfig* link_to(const NodeConfig& config, const std::string& neighbour) {
  const auto found = std::ranges::find(config.links, neighbour, &LinkConfig::neighbour);
  return found == config.links.end() ? nullptr : &*found;
}

/// A node knows the names of its neighbours only, so later hops must be addresses.
std::vector<RouteHop> route_of(const NodeConfig& config, std::vector<std::string> items,
                               const std::vector<Depth>& depths) {
  if (!items.empty() && items.front() == config.name) {
    items.erase(items.begin());
  }
  std::vector<RouteHop> route;
  for (const std::string& item : items) {
    const bool loose = item.starts_with('~');
    const LinkConfig* link = route.empty() ? link_to(config, item) : nullptr;
    const auto hop = link != nullptr ? config.remote_end(*link) : parse_interface(item.substr(loose ? 1 : 0));
    if (!hop) {
      throw InputError(fmt::format(
          "{} has no PCE to ask where '{}' is; give the route, with addresses after the first hop", config.name, item));
    }
    route.push_back(
        {*hop, &item == &items.back() ? config.rules.last_hop_depth() : Depth{1}, loose && link == nullptr});
  }
  if (!depths.empty() && depths.size() != route.size()) {
    throw InputError(fmt::format("there are {} depths for a route of {} hops", depths.size(), route.size()));
  }
  for (std::size_t index = 0; index < depths.size(); ++index) {
    route[index].depth = depths[index];
  }
  return route;
}

v1::Lsp view_of(const NodeConfig& config, const LspStatus& status) {
  v1::Lsp view;
  api::put(&view, status.spec);
  view.set_state(api::to_api(status.phase));
  view.set_reason(status.fault ? to_string(*status.fault) : "");
  std::string previous = config.name;
  for (const RouteHop& hop : status.spec.route) {
    v1::Hop* item = view.add_hops();
    item->set_address(to_string(hop.interface));
    item->set_depth(hop.depth);
    item->set_from(previous);
    const auto link =
        std::ranges::find(config.links, hop.interface, [&](const auto& it) { return config.remote_end(it); });
    const bool last = &hop == &status.spec.route.back() && status.spec.egresses.size() == 1;
    previous = link != config.links.end() ? link->neighbour : last ? status.spec.egresses.front() : item->address();
    item->set_to(previous);
  }
  return view;
}

void signal(control::Agent& agent, LspSpec spec, const rpc::StreamPtr& call) {
  if (const auto fault = rsvp::spec_fault(agent.config(), spec)) {
    throw InputError(*fault);
  }
  const bool fresh = !agent.status(spec.name);
  const std::string name = spec.name;
  agent.set_lsp(std::move(spec), clock_now(), [&agent, name, fresh, call](const control::Reply& reply) {
    const auto status = agent.status(name);
    if (status && !reply.fault) {
      call->send(view_of(agent.config(), *status));
      call->close({});
      return;
    }
    if (status && fresh && agent.store_fault()) {
      agent.delete_lsp(name, false, clock_now(), [](const control::Reply&) {});
    }
    call->close({rpc::Code::failed_precondition, to_string(reply.fault.value_or(Fault{"it was deleted meanwhile"}))});
  });
}

}  // namespace

LspStatus local_status(const control::Agent& agent, const std::string& name) {
  auto status = agent.status(name);
  if (!status) {
    throw InputError(fmt::format("at {}: {}", agent.config().name, unknown_name("LSP", name, agent.names())));
  }
  return std::move(*status);
}

void add_local_lsp(control::Agent& agent, const v1::AddLspRequest& request, const rpc::StreamPtr& call) {
  const NodeConfig& config = agent.config();
  LspSpec spec = api::get(request);
  if (spec.egresses.size() != 1 || spec.install == Install::push) {
    throw InputError(fmt::format("{} has no PCE, so it can only signal an LSP, and to one egress", config.name));
  }
  const std::string& egress = spec.egresses.front();
  const auto address = parse_ipv4(request.endpoint().empty() ? egress : request.endpoint());
  const LinkConfig* direct = link_to(config, egress);
  spec.pinned = !request.route().empty();
  spec.route = route_of(config,
                        spec.pinned ? api::get(request.route())
                                    : std::vector{direct == nullptr && address ? "~" + to_string(*address) : egress},
                        api::get_depths(request.depths()));
  if (!spec.route.empty()) {
    spec.endpoint = address                                         ? *address
                    : direct != nullptr && direct->remote_router_id ? *direct->remote_router_id
                                                                    : spec.route.back().interface.address;
  }
  spec.sharing = request.method() == "swap" ? Sharing::own : Sharing::shared;
  if (const auto known = agent.status(spec.name)) {
    spec.version = known->spec.version;
    if (known->spec != spec) {
      throw InputError(fmt::format("there is already a different LSP named '{}'; change it with `lsp set`", spec.name));
    }
  }
  signal(agent, std::move(spec), call);
}

void set_local_lsp(control::Agent& agent, const v1::SetLspRequest& request, const rpc::StreamPtr& call) {
  const LspSpec old = local_status(agent, request.name()).spec;
  if (old.install == Install::push) {
    throw InputError("only the PCE can change a pushed LSP");
  }
  LspSpec spec = api::get(request).applied_to(old);
  if (!request.route().empty()) {
    spec.pinned = true;
    spec.route = route_of(agent.config(), api::get(request.route()), api::get_depths(request.depths()));
  }
  spec.version += spec == old ? 0 : 1;
  signal(agent, std::move(spec), call);
}

void delete_local_lsps(control::Agent& agent, const v1::DeleteLspsRequest& request, bool tell_pce,
                       const rpc::StreamPtr& call) {
  const std::vector<std::string> names = request.all() ? agent.names() : api::get(request.names());
  for (const std::string& name : names) {
    local_status(agent, name);
  }
  const auto result = std::make_shared<v1::Progress>();
  result->set_stage("done");
  result->set_total(names.size());
  const auto finish_if_done = [result, call] {
    if (result->done() + result->failures_size() == result->total()) {
      call->send(*result);
      call->close({});
    }
  };
  finish_if_done();
  for (const std::string& name : names) {
    agent.delete_lsp(name, tell_pce, clock_now(), [&agent, name, result, finish_if_done](const control::Reply& reply) {
      if (reply.fault || agent.store_fault()) {
        v1::Failure* failure = result->add_failures();
        failure->set_name(name);
        failure->set_reason(reply.fault ? to_string(*reply.fault) : *agent.store_fault());
      } else {
        result->set_done(result->done() + 1);
      }
      finish_if_done();
    });
  }
}

void get_local_lsp(const control::Agent& agent, const std::string& name, rpc::Stream& call) {
  v1::Lsp view = view_of(agent.config(), local_status(agent, name));
  for (const Event& event : agent.engine().events(name)) {
    api::put(view.add_events(), name, event, wall_time(event.time));
  }
  call.send(view);
  call.close({});
}

void list_local_lsps(const control::Agent& agent, const rpc::StreamPtr& call) {
  rpc::write_pages(call, [&agent, call, names = agent.names(), next = std::size_t{0}]() mutable {
    v1::LspPage page;
    for (; next < names.size() && page.lsps().size() < int{api::page_size}; ++next) {
      if (const auto status = agent.status(names[next])) {
        *page.add_lsps() = view_of(agent.config(), *status);
      }
    }
    call->send(page);
    return next < names.size();
  });
}

}  // namespace gmpls
