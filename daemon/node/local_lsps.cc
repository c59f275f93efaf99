#include "daemon/node/local_lsps.h"

#include <set>

#include "daemon/api/requests.h"
#include "daemon/api/views.h"
#include "daemon/common/loop.h"
#include "daemon/rpc/service.h"
#include "lib/control/local_requests.h"

namespace gmpls {
namespace {

struct Probes {
  /// By LSP, those that failed.
  std::map<std::string, v1::Trace> failed;
  /// Why none could be sent, if none could.
  std::string error;
};

bool needs_probe(const LspSpec& spec) { return spec.install == Install::push && !spec.options.admin_down; }

/// An LSP's own name leads to whichever path has the traffic.
std::string probed_name(const LspSpec& spec) {
  const Protection& protection = spec.options.protection;
  const bool is_one_of_two = protection.kind == Protect::path && protection.role == Protection::Role::working;
  return is_one_of_two ? spec.name + std::string(working_suffix) : spec.name;
}

void probe(const control::Agent& agent, const rpc::Session& to_switch, const std::vector<std::string>& names,
           std::function<void(const Probes&)> done) {
  v1::TraceRequest request;
  for (const std::string& name : names) {
    if (const auto* part = agent.pushed().ingress(name); part != nullptr && needs_probe(*part->hop.spec)) {
      request.add_names(probed_name(*part->hop.spec));
    }
  }
  if (request.names().empty() || !to_switch.is_connected()) {
    done({.error = request.names().empty() ? "" : "its switch is not running"});
    return;
  }
  const auto probes = std::make_shared<Probes>();
  const rpc::StreamPtr trace = to_switch.channel().open_watched(rpc::control_method("Trace"));
  trace->on_message = [probes, trace](std::string_view bytes) {
    rpc::guarded(*trace, [&] {
      const auto page = rpc::parse<v1::TracePage>(bytes);
      for (const v1::Trace& result : page.traces()) {
        if (!result.error().empty()) {
          probes->failed[result.name()] = result;
        }
      }
    });
  };
  trace->on_closed = [probes, done = std::move(done)](const rpc::Status& status) {
    probes->error = status.ok() ? "" : "its switch does not answer";
    done(*probes);
  };
  trace->send(request);
  trace->close({});
}

void show_probe(v1::Lsp& view, const v1::Trace& failed) {
  for (const std::string& leaf : view.to()) {
    const auto delivers = [&](const v1::TraceBranch& branch) {
      return branch.fate() == "delivered" && !branch.hops().empty() && branch.hops().rbegin()->node() == leaf;
    };
    if (std::ranges::none_of(failed.branches(), delivers)) {
      view.add_missing(leaf);
    }
  }
  view.set_state(view.missing_size() < view.to_size() ? v1::LSP_STATE_PARTIAL : v1::LSP_STATE_DOWN);
  view.set_reason(view.reason().empty() ? failed.error() : view.reason());
  if (view.state() == v1::LSP_STATE_DOWN) {
    view.clear_missing();
  }
}

v1::Lsp view_of(const NodeConfig& config, const LspStatus& status, const Probes& probes = {}) {
  v1::Lsp view;
  api::put(&view, control::request_of(status.spec));
  view.set_state(api::to_api(status.phase));
  view.set_reason(status.fault ? to_string(*status.fault) : "");
  view.add_instances()->set_id(status.spec.instance);
  if (const auto failed = probes.failed.find(probed_name(status.spec)); failed != probes.failed.end()) {
    show_probe(view, failed->second);
  } else if (!probes.error.empty() && needs_probe(status.spec)) {
    view.set_state(v1::LSP_STATE_DOWN);
    view.set_reason(probes.error);
  }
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

/// The LSP as one with its standby, either of which may be missing.
v1::Lsp joined_view(const control::Agent& agent, const std::string& name, const Probes& probes) {
  const auto working = agent.status(name);
  const auto standby = agent.status(standby_name(name));
  if (!standby || standby->spec.options.protection.role != Protection::Role::standby) {
    v1::Lsp view = view_of(agent.config(), control::local_status(agent, name), probes);
    if (working->spec.options.protection.kind == Protect::path) {
      view.mutable_protection()->set_gap("it has no standby");
    }
    return view;
  }
  const v1::Lsp spare = view_of(agent.config(), *standby, probes);
  v1::Lsp view = working ? view_of(agent.config(), *working, probes) : spare;
  const bool is_working_up = working && view.state() == v1::LSP_STATE_UP;
  const bool is_spare_up = spare.state() == v1::LSP_STATE_UP;
  view.set_name(name);
  v1::ProtectionState* protection = view.mutable_protection();
  *protection->mutable_standby() = spare.hops();
  if (is_working_up || is_spare_up) {
    protection->set_carrying(!is_working_up || agent.engine().is_on_standby(name) ? "standby" : "working");
    protection->set_gap(!is_working_up ? "its working path is down" : !is_spare_up ? "its standby is down" : "");
    view.set_state(v1::LSP_STATE_UP);
    view.clear_reason();
  }
  return view;
}

/// Those that users have asked for.
std::vector<std::string> lsp_names(const control::Agent& agent) {
  std::set<std::string> names;
  for (const std::string& name : agent.names()) {
    const Protection::Role role = agent.status(name)->spec.options.protection.role;
    if (role != Protection::Role::bypass) {
      names.insert(role == Protection::Role::standby ? principal_name(name) : name);
    }
  }
  return {names.begin(), names.end()};
}

control::OnResult answer_with_lsp(const control::Agent& agent, const std::string& name, const rpc::StreamPtr& call) {
  return [&agent, name, call](const std::optional<control::Failure>& failure) {
    if (failure) {
      call->close(api::status_of(*failure));
      return;
    }
    call->send(view_of(agent.config(), *agent.status(name)));
    call->close({});
  };
}

}  // namespace

void add_local_lsp(control::Agent& agent, const v1::AddLspRequest& request, const rpc::StreamPtr& call) {
  control::add_local_lsp(agent, api::get(request), clock_now(), answer_with_lsp(agent, request.name(), call));
}

void set_local_lsp(control::Agent& agent, const v1::SetLspRequest& request, const rpc::StreamPtr& call) {
  control::change_local_lsp(agent, api::get(request), clock_now(), answer_with_lsp(agent, request.name(), call));
}

void delete_local_lsps(control::Agent& agent, const v1::DeleteLspsRequest& request, bool tell_pce,
                       const rpc::StreamPtr& call) {
  const std::vector<std::string> names = request.all() ? agent.names() : api::get(request.names());
  for (const std::string& name : names) {
    control::local_status(agent, name);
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
    control::delete_local_lsp(agent, name, tell_pce, clock_now(), [name, result, finish_if_done](const auto& failure) {
      if (failure) {
        api::put(result->add_failures(), name, *failure);
      } else {
        result->set_done(result->done() + 1);
      }
      finish_if_done();
    });
  }
}

void get_local_lsp(const control::Agent& agent, const rpc::Session& to_switch, const std::string& name,
                   const rpc::StreamPtr& call) {
  probe(agent, to_switch, {name, standby_name(name)}, [&agent, name, call](const Probes& probes) {
    rpc::guarded(*call, [&] {
      v1::Lsp view = joined_view(agent, name, probes);
      for (const Event& event : agent.engine().events(name)) {
        api::put(view.add_events(), name, event, wall_time(event.time));
      }
      call->send(view);
      call->close({});
    });
  });
}

void list_local_lsps(const control::Agent& agent, const rpc::Session& to_switch, bool companions,
                     const rpc::StreamPtr& call) {
  const auto names = std::make_shared<std::vector<std::string>>(companions ? agent.names() : lsp_names(agent));
  probe(agent, to_switch, agent.names(), [&agent, call, names, companions](const Probes& probes) {
    rpc::write_pages(call, [&agent, call, names, companions, probes, next = std::size_t{0}]() mutable {
      v1::LspPage page;
      for (; next < names->size() && page.lsps().size() < int{api::page_size}; ++next) {
        const std::string& name = (*names)[next];
        if (const auto status = agent.status(name); status && companions) {
          *page.add_lsps() = view_of(agent.config(), *status, probes);
        } else if (!companions && (status || agent.status(standby_name(name)))) {
          *page.add_lsps() = joined_view(agent, name, probes);
        }
      }
      call->send(page);
      return next < names->size();
    });
  });
}

}  // namespace gmpls
