#include "daemon/node/local_lsps.h"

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

void probe(const control::Agent& agent, const rpc::Session& to_switch, const std::vector<std::string>& names,
           std::function<void(const Probes&)> done) {
  v1::TraceRequest request;
  for (const std::string& name : names) {
    if (const auto* part = agent.pushed().ingress(name); part != nullptr && needs_probe(*part->hop.spec)) {
      request.add_names(name);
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
  if (const auto failed = probes.failed.find(status.spec.name); failed != probes.failed.end()) {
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
  control::local_status(agent, name);
  probe(agent, to_switch, {name}, [&agent, name, call](const Probes& probes) {
    rpc::guarded(*call, [&] {
      v1::Lsp view = view_of(agent.config(), control::local_status(agent, name), probes);
      for (const Event& event : agent.engine().events(name)) {
        api::put(view.add_events(), name, event, wall_time(event.time));
      }
      call->send(view);
      call->close({});
    });
  });
}

void list_local_lsps(const control::Agent& agent, const rpc::Session& to_switch, const rpc::StreamPtr& call) {
  const auto names = std::make_shared<std::vector<std::string>>(agent.names());
  probe(agent, to_switch, *names, [&agent, call, names](const Probes& probes) {
    rpc::write_pages(call, [&agent, call, names, probes, next = std::size_t{0}]() mutable {
      v1::LspPage page;
      for (; next < names->size() && page.lsps().size() < int{api::page_size}; ++next) {
        if (const auto status = agent.status((*names)[next])) {
          *page.add_lsps() = view_of(agent.config(), *status, probes);
        }
      }
      call->send(page);
      return next < names->size();
    });
  });
}

}  // namespace gmpls
