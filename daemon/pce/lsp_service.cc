#include "daemon/pce/lsp_service.h"

#include <fmt/core.h>

#include "daemon/api/requests.h"
#include "daemon/api/views.h"
#include "daemon/pce/progress.h"
#include "daemon/pce/views.h"
#include "daemon/rpc/scratch.h"
#include "lib/network/input_error.h"
#include "lib/pce/companions.h"
#include "lib/pce/upkeep.h"

namespace gmpls {
namespace {

using rpc::StreamPtr;

class LspService {
 public:
  LspService(pce::Controller& controller, rpc::Service& service, Alarm& changed)
      : controller_(controller), service_(service), changed_(changed) {}

  void get_network(const v1::GetNetworkRequest& /*request*/, const StreamPtr& call) {
    v1::Network view = network_view(state());
    view.set_refused_calls(service_.refused());
    call->send(view);
    call->close({});
  }

  void add_lsp(const v1::AddLspRequest& request, const StreamPtr& call) {
    if (allowed(*call, request.from())) {
      pce::add_lsp(state(), api::get(request), {answer_with_lsp(request.name(), call), !request.no_wait()});
    }
  }

  void set_lsp(const v1::SetLspRequest& request, const StreamPtr& call) {
    if (allowed(*call, pce::record_named(state(), request.name()).request.ingress)) {
      pce::change_lsp(state(), api::get(request), {answer_with_lsp(request.name(), call), !request.no_wait()});
    }
  }

  void delete_lsps(const v1::DeleteLspsRequest& request, const StreamPtr& call) {
    if (!allowed(*call, request.from())) {
      return;
    }
    pce::State& now = state();
    const auto chosen = [&](const pce::Record& it) {
      return request.from().empty() || it.request.ingress == request.from();
    };
    std::vector<std::string> names = api::get(request.names());
    for (const std::string& name : names) {
      if (!chosen(pce::record_named(now, name))) {
        throw InputError(fmt::format("the LSP '{}' does not start at {}", name, request.from()));
      }
    }
    for (auto record = now.records.begin(); request.all() && record != now.records.end(); ++record) {
      if (chosen(record->second) && !pce::is_companion(record->second)) {
        names.push_back(record->first);
      }
    }
    v1::Progress start;
    start.set_stage("deleting");
    const pce::Removal unforced = request.no_wait() ? pce::Removal::stored : pce::Removal::done;
    pce::delete_lsps(now, std::move(names), request.force() ? pce::Removal::forced : unforced,
                     report_progress(now, call, std::move(start)));
  }

  void get_lsp(const v1::GetLspRequest& request, const StreamPtr& call) {
    const pce::Record& record = pce::record_named(state(), request.name());
    v1::Lsp view;
    put_lsp(&view, state(), record);
    for (const Event& event : record.events.events()) {
      api::put(view.add_events(), request.name(), event, wall_time(event.time));
    }
    call->send(view);
    call->close({});
  }

  void list_lsps(const v1::ListLspsRequest& request, const StreamPtr& call) {
    if (!request.node().empty()) {
      state().network().node_named(request.node());
    }
    for (const std::string& end : request.link()) {
      state().network().node_named(end);
    }
    rpc::write_pages(call, [this, request, call, after = std::string()]() mutable {
      const pce::State& now = state();
      const rpc::Scratch<v1::LspPage> scratch;
      v1::LspPage& page = *scratch;
      auto record = now.records.upper_bound(after);
      for (std::size_t seen = 0; record != now.records.end() && seen < api::page_size; ++record, ++seen) {
        after = record->first;
        if (pce::is_companion(record->second) && !request.companions()) {
          continue;
        }
        put_lsp(page.add_lsps(), now, record->second, request.companions() ? Paths::apart : Paths::together);
        if (!api::matches(request, *page.lsps().rbegin())) {
          page.mutable_lsps()->RemoveLast();
        }
      }
      call->send(page);
      return record != now.records.end();
    });
  }

  void drain(const v1::DrainRequest& request, const StreamPtr& call) {
    pce::State& now = state();
    pce::drain(now, pce::resource_named(now, api::get(request.nodes())), report_progress(now, call, {}));
  }

  void undrain(const v1::DrainRequest& request, const StreamPtr& call) {
    pce::State& now = state();
    pce::undrain(now, pce::resource_named(now, api::get(request.nodes())), answer_when_done(call));
  }

  void forget_node(const v1::ForgetNodeRequest& request, const StreamPtr& call) {
    pce::forget_node(state(), request.node(), answer_when_done(call));
  }

 private:
  pce::State& state() {
    changed_.soon();
    return controller_.at(clock_now());
  }

  bool allowed(rpc::Stream& call, const std::string& ingress) {
    if (!call.caller.may_speak_for(ingress)) {
      service_.refuse(call, fmt::format("{} may ask only for LSPs that start at it", call.caller.node));
    }
    return call.is_open();
  }

  static control::OnResult answer_when_done(const StreamPtr& call) {
    return [call](const std::optional<control::Failure>& failure) {
      if (failure) {
        call->close(api::status_of(*failure));
      } else {
        finish_progress(*call, {});
      }
    };
  }

  control::OnResult answer_with_lsp(const std::string& name, const StreamPtr& call) {
    return [&state = controller_.state(), name, call](const std::optional<control::Failure>& failure) {
      if (failure) {
        call->close(api::status_of(*failure));
        return;
      }
      v1::Lsp view;
      put_lsp(&view, state, state.records.at(name));
      call->send(view);
      call->close({});
    };
  }

  pce::Controller& controller_;
  rpc::Service& service_;
  Alarm& changed_;
};

}  // namespace

void serve_lsps(pce::Controller& controller, rpc::Service& service, Alarm& changed) {
  using Access = rpc::Service::Access;
  const auto self = std::make_shared<LspService>(controller, service, changed);
  const auto add = [&]<typename Request>(std::string_view name, Access access,
                                         void (LspService::*handler)(const Request&, const StreamPtr&)) {
    service.add<Request>(rpc::control_method(name), access, std::bind_front(handler, self));
  };
  add("GetNetwork", Access::read, &LspService::get_network);
  add("AddLsp", Access::own_node, &LspService::add_lsp);
  add("SetLsp", Access::own_node, &LspService::set_lsp);
  add("DeleteLsps", Access::own_node, &LspService::delete_lsps);
  add("Drain", Access::change, &LspService::drain);
  add("Undrain", Access::change, &LspService::undrain);
  add("ForgetNode", Access::change, &LspService::forget_node);
  add("GetLsp", Access::read, &LspService::get_lsp);
  add("ListLsps", Access::read, &LspService::list_lsps);
}

}  // namespace gmpls
