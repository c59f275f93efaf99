#include "daemon/node/node_daemon.h"

#include <random>

#include <fmt/core.h>

#include "daemon/api/backup.h"
#include "daemon/api/reflection.h"
#include "daemon/api/views.h"
#include "daemon/config/checks.h"
#include "daemon/node/local_lsps.h"
#include "daemon/node/queries.h"
#include "daemon/rpc/relay.h"
#include "lib/network/input_error.h"

namespace gmpls {
namespace {

using Access = rpc::Service::Access;
using rpc::control_method;

/// The time in the high bits and random low bits, so that the seed rises from one run to the next, as INTEGRITY needs.
std::uint64_t fresh_seed() {
  const auto time = std::chrono::duration_cast<std::chrono::milliseconds>(wall_time(clock_now())).count();
  return static_cast<std::uint64_t>(time) << 20U | (std::random_device()() & 0x3ffU);
}

}  // namespace

NodeDaemon::NodeDaemon(Loop& loop, NodeFile file)
    : file_(std::move(file)),
      found_(loop, file_.link_sources, file_.node.links, host::FoundLinks::Neighbours::routers,
             std::bind_front(&NodeDaemon::adopt_links, this)),
      routes_(loop, file_.node, [this] { follow_routes(); }),
      transport_([&loop](Task task) { loop.post(std::move(task)); }),
      expiry_(loop, transport_),
      database_(file_.service.store, file_.node.name),
      agent_(file_.node, database_, database_.load(), fresh_seed()),
      flush_(loop, [this] { flush(); }),
      sockets_(loop, file_, [this](PortId link, ByteView message, const rsvp::IpEnds& ends) {
        if (agent_.started()) {
          agent_.engine().receive(link, message, clock_now(), ends);
          flush_.soon();
        }
      }) {
  transport_.use(rpc::load_credentials(file_.service.security));
  agent_.use_preferences(&preferences_);
  agent_.engine().use_routes(routes_);
  sockets_.set_on_stranger([this](unsigned device, Ipv4 sender) { found_.heard({device, sender}); });
  sockets_.expect_repairs([this] { return agent_.engine().has_locally_protected_lsps(); });
  serve_lsps();
  serve_queries();
  api::serve_backup(service_, [this] { return database_.snapshot(); });
  api::serve_reflection(service_);
  transport_.listen(file_.service.listen, file_.service.security,
                    [this](const std::string& method, const auto& call) { service_.accept(method, call); });
  switch_.emplace(loop, transport_, file_, agent_, flush_);
  if (!file_.pce.empty()) {
    pce_.emplace(loop, transport_, file_, agent_, service_, flush_);
  }
  if (file_.advertise) {
    advertiser_.emplace(loop, *file_.advertise, [this] { return links_to_advertise(); });
  }
}

void NodeDaemon::reload(const std::string& config_path) {
  NodeFile next = read_node_file(config_path);
  next.node.links = found_.links_for(next.link_sources);
  check_reloadable(file_, next, first_limits_);
  auto credentials = rpc::load_credentials(next.service.security);
  adopt(std::move(next));
  transport_.use(std::move(credentials));
  expiry_.look_soon();
  log::configure(file_.service.log);
}

void NodeDaemon::adopt(NodeFile next) {
  sockets_.open(next.node);
  flush();
  file_ = std::move(next);
  sockets_.links_changed();
  agent_.reconfigure(file_.node);
  switch_->repeat_link_states();
  routes_.links_changed();
  flush_.soon();
}

void NodeDaemon::adopt_links(std::vector<LinkConfig> links) {
  NodeFile next = file_;
  next.node.links = std::move(links);
  adopt(std::move(next));
}

void NodeDaemon::follow_routes() {
  if (agent_.started()) {
    agent_.engine().routes_changed(clock_now());
    flush_.soon();
  }
}

std::vector<frr::Advertiser::Link> NodeDaemon::links_to_advertise() const {
  std::vector<frr::Advertiser::Link> links;
  // Advertise nothing new during recovery: until neighbours have sent its LSPs again, the old figures are nearer the
  // truth.
  if (!agent_.started() || agent_.engine().is_recovering()) {
    return links;
  }
  for (const auto& [id, reserved] : agent_.engine().reserved_by_priority()) {
    if (const LinkConfig& link = file_.node.link(id); link.capacity) {
      links.push_back({link.local_address, *link.capacity, reserved});
    }
  }
  return links;
}

bool NodeDaemon::ask_pce(std::string_view method, std::string request, const rpc::StreamPtr& call) {
  flush_.soon();
  const bool connected = pce_ && pce_->session().is_connected();
  if (connected) {
    rpc::relay(pce_->session().channel(), "the PCE", control_method(method), std::move(request), call);
  }
  return connected;
}

void NodeDaemon::serve_lsps() {
  service_.add<v1::AddLspRequest>(control_method("AddLsp"), Access::change, [this](auto request, const auto& call) {
    if (!request.from().empty() && request.from() != file_.node.name) {
      throw InputError(fmt::format("this is the node {}; ask {} or the PCE", file_.node.name, request.from()));
    }
    request.set_from(file_.node.name);
    if (!ask_pce("AddLsp", request.SerializeAsString(), call)) {
      add_local_lsp(agent_, request, call);
    }
  });
  service_.add<v1::SetLspRequest>(control_method("SetLsp"), Access::change, [this](auto& request, const auto& call) {
    if (!ask_pce("SetLsp", request.SerializeAsString(), call)) {
      set_local_lsp(agent_, request, call);
    }
  });
  service_.add<v1::DeleteLspsRequest>(control_method("DeleteLsps"), Access::change,
                                      [this](auto request, const auto& call) {
                                        request.set_from(file_.node.name);
                                        if (!ask_pce("DeleteLsps", request.SerializeAsString(), call)) {
                                          delete_local_lsps(agent_, request, pce_.has_value(), call);
                                        }
                                      });
  service_.add<v1::GetLspRequest>(control_method("GetLsp"), Access::read, [this](auto& request, const auto& call) {
    get_local_lsp(agent_, switch_->session(), request.name(), call);
  });
  service_.add_raw(control_method("ListLsps"), Access::read, [this](std::string_view request, const auto& call) {
    list_local_lsps(agent_, switch_->session(), rpc::parse<v1::ListLspsRequest>(request).companions(), call);
  });
  for (const std::string_view method : {"GetNetwork", "ListEvents", "Audit", "Export", "ListTunnels", "WhatIf"}) {
    service_.add_raw(control_method(method), Access::read, [this, method](std::string_view request, const auto& call) {
      if (!ask_pce(method, std::string(request), call)) {
        call->close({rpc::Code::failed_precondition, file_.node.name + " has no PCE, and knows only its own links"});
      }
    });
  }
  for (const std::string_view method : {"Apply", "Reoptimise", "Drain", "Undrain", "ForgetNode"}) {
    service_.add_stream(control_method(method), Access::change, [](const rpc::StreamPtr& call) {
      call->close({rpc::Code::unimplemented, "only the PCE plans; ask it with --pce"});
    });
  }
}

void NodeDaemon::serve_query(std::string_view method, Access access, rpc::Service::RawHandler handler) {
  service_.add_raw(control_method(method), access,
                   [this, handler = std::move(handler)](std::string_view request, const rpc::StreamPtr& call) {
                     const auto asked = rpc::parse<v1::NodesRequest>(request);
                     if (!asked.nodes().empty() && std::ranges::count(asked.nodes(), file_.node.name) == 0) {
                       throw InputError(fmt::format("this is the node {}, not {}", file_.node.name, asked.nodes(0)));
                     }
                     handler(request, call);
                   });
}

void NodeDaemon::serve_queries() {
  for (const std::string_view method : {"ReadTables", "Trace", "SetFibre"}) {
    serve_query(method, method == "SetFibre" ? Access::change : Access::read,
                [this, method](std::string_view request, const rpc::StreamPtr& call) {
                  if (switch_->session().is_connected()) {
                    rpc::relay(switch_->session().channel(), "its switch", control_method(method), std::string(request),
                               call);
                    return;
                  }
                  call->send(api::node_error(file_.node.name, "its switch is not running"));
                  call->close({});
                });
  }
  serve_query("ListSessions", Access::read, [this](std::string_view request, const auto& call) {
    list_sessions(agent_, rpc::parse<v1::ListSessionsRequest>(request).name(), call);
  });
  serve_query("GetStatus", Access::read, [this](std::string_view, const auto& call) {
    v1::NodeStatus status = status_of(agent_);
    status.set_pce_connected(pce_ && pce_->session().is_connected());
    (*status.mutable_counters())["refused stranger"] = sockets_.strangers();
    (*status.mutable_counters())["refused call"] = service_.refused();
    call->send(status);
    call->close({});
  });
  serve_query("Capture", Access::read, [this](std::string_view, const auto& call) { capture(call); });
}

void NodeDaemon::capture(const rpc::StreamPtr& call) {
  call->send(api::node_error(file_.node.name, ""));
  const auto place = captures_.insert(captures_.end(), call);
  call->on_closed = [this, place](const rpc::Status&) {
    captures_.erase(place);
    if (captures_.empty()) {
      sockets_.set_tap({});
    }
  };
  sockets_.set_tap([this](ByteView packet) {
    v1::CapturePage page;
    page.set_node(file_.node.name);
    v1::CapturedPacket* item = page.add_packets();
    item->set_time(wall_time(clock_now()).count());
    item->set_data(std::string(as_text(packet)));
    for (const rpc::StreamPtr& watcher : captures_) {
      watcher->write_or_cut_off(page.SerializeAsString());
    }
  });
}

void NodeDaemon::flush() {
  const TimePoint now = clock_now();
  agent_.advance(now);
  sockets_.send(agent_.engine().take_datagrams(now));
  switch_->flush();
  if (pce_) {
    pce_->flush();
  }
  for (const rsvp::Complaint& complaint : std::exchange(agent_.engine().outbox().complaints, {})) {
    complaints_.warn("rsvp.peer", fmt::format("{}: {}", file_.node.link(complaint.link).neighbour, complaint.cause));
  }
  if (!std::exchange(store_failing_, agent_.store_fault().has_value()) && store_failing_) {
    log::error("store.failed", *agent_.store_fault());
  }
  flush_.no_later_than(agent_.next_deadline());
}

}  // namespace gmpls
