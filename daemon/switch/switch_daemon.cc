#include "daemon/switch/switch_daemon.h"

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "daemon/config/checks.h"
#include "daemon/switch/queries.h"

namespace gmpls {
namespace {

void put_port(v1::FromSwitch& news, PortId link, LinkState state) {
  v1::PortState* port = news.add_ports();
  port->set_port(raw(link));
  port->set_state(api::to_api(state));
}

}  // namespace

SwitchDaemon::SwitchDaemon(Loop& loop, NodeFile file)
    : file_(std::move(file)),
      transport_([&loop](Task task) { loop.post(std::move(task)); }),
      switch_(file_.node),
      tracer_(switch_),
      fibres_(loop, file_.node, file_.data_port,
              [this](const LinkConfig* link, const DatagramSocket::Received& received) {
                link != nullptr ? switch_.receive(link->id, received.bytes) : switch_.count_stranger();
                flush_.soon();
              }),
      flush_(loop, [this] { flush(); }),
      traffic_(loop,
               [this](const std::string& lsp, ByteView packet) {
                 flush_.soon();
                 return switch_.send(lsp, packet);
               }),
      devices_(loop, file_.node, [this] { follow_devices(); }) {
  using Access = rpc::Service::Access;
  traffic_.configure(file_.traffic);
  service_.add_stream(api::attach_to_switch, Access::own_node, [this](const auto& call) { attach(call); });
  service_.add<v1::ReadTablesRequest>(rpc::control_method("ReadTables"), Access::read,
                                      [this](const auto& request, const auto& call) {
                                        send_tables(file_.node, switch_, *call);
                                        std::erase_if(watchers_, [](const auto& old) { return !old->is_open(); });
                                        request.watch() ? watchers_.push_back(call) : call->close({});
                                      });
  service_.add<v1::TraceRequest>(rpc::control_method("Trace"), Access::read,
                                 [this](const auto& request, const auto& call) {
                                   trace(file_.node, switch_, tracer_, request, call);
                                   flush_.soon();
                                 });
  service_.add_raw(rpc::control_method("SetFibre"), Access::own_node,
                   [this](std::string_view request, const auto& call) { set_fibres(request, call); });
  transport_.listen({file_.switch_address}, file_.service.security,
                    [this](const std::string& method, const auto& call) { service_.accept(method, call); });
  follow_devices();
}

void SwitchDaemon::reload(const std::string& config_path) {
  NodeFile next = read_node_file(config_path);
  check_reloadable(file_, next, first_limits_);
  auto credentials = rpc::load_credentials(next.service.security);
  fibres_.open(next.node);
  traffic_.configure(next.traffic);
  // Its daemon may be reloaded later, and must stop using the link now.
  for (const LinkConfig& link : file_.node.links) {
    if (next.node.find_link(link.id) == nullptr) {
      switch_.set_cut(link.id, true);
    }
  }
  flush();
  file_ = std::move(next);
  transport_.use(std::move(credentials));
  log::configure(file_.service.log);
  fibres_.close_unused();
  switch_.update_ports();
  devices_.refresh();
}

void SwitchDaemon::follow_devices() {
  for (const LinkConfig& link : file_.node.links) {
    switch_.set_dark(link.id, devices_.device_of(link.id) == 0);
  }
  flush_.soon();
}

void SwitchDaemon::attach(const rpc::StreamPtr& call) {
  if (!call->caller.may_speak_for(file_.node.name)) {
    service_.refuse(*call, "only this switch's own node may program it");
    return;
  }
  if (daemon_) {
    daemon_->abort({rpc::Code::failed_precondition, "another daemon has taken over the switch"});
  }
  daemon_ = call;
  log::info("switch.attached", "the daemon is connected");
  call->on_message = [this, call, batch = SwitchBatch()](std::string_view bytes) mutable {
    rpc::guarded(*call, [&] {
      const auto part = rpc::parse<v1::ToSwitch>(bytes);
      flush_.soon();
      if (part.signalling_size() > 0) {
        for (const v1::Tunnelled& message : part.signalling()) {
          switch_.send_signalling(api::get(message));
        }
        return;
      }
      batch.generation = part.generation();
      batch.replace = part.replace();
      for (const v1::TableChange& change : part.changes()) {
        batch.changes.push_back(api::get(change));
      }
      if (!part.more() && call == daemon_) {
        apply(std::exchange(batch, {}));
      }
    });
  };
  v1::FromSwitch news;
  for (const SwitchChange& item : switch_.bank().contents()) {
    api::put(news.add_contents(), item);
    if (news.contents_size() == api::page_size) {
      call->send(std::exchange(news, {}));
    }
  }
  news.set_node(file_.node.name);
  for (const auto& [link, port] : switch_.ports()) {
    put_port(news, link, port.state);
  }
  for (const Selection& selection : switch_.selector().on_standby()) {
    api::put(news.add_selections(), selection);
  }
  call->send(news);
}

void SwitchDaemon::apply(const SwitchBatch& batch) {
  std::erase_if(watchers_, [](const rpc::StreamPtr& watcher) { return !watcher->is_open(); });
  std::vector<SwitchChange> made;
  const SwitchConfirmation confirmation = switch_.bank().apply(batch, watchers_.empty() ? nullptr : &made);
  v1::FromSwitch news;
  news.set_confirmed(confirmation.generation);
  for (const SwitchRefusal& refusal : confirmation.refusals) {
    v1::SwitchRefusal* item = news.add_refusals();
    const auto* key = std::get_if<EntryKey>(&refusal.subject);
    api::put(item->mutable_change(),
             key != nullptr ? SwitchChange(RemoveEntry{*key}) : RemoveIngress{std::get<std::string>(refusal.subject)});
    item->set_reason(refusal.reason);
  }
  // Whoever waits for the batch must already know which paths it has moved traffic to.
  flush();
  daemon_->send(news);
  send_changes(file_.node, made, watchers_);
}

void SwitchDaemon::set_fibres(std::string_view request, const rpc::StreamPtr& call) {
  if (!call->caller.may_speak_for(file_.node.name)) {
    service_.refuse(*call, "only this switch's own node may cut its fibres");
    return;
  }
  const auto asked = rpc::parse<v1::SetFibreRequest>(request);
  v1::NodePage page;
  page.set_node(file_.node.name);
  page.set_error("it has no link to that neighbour");
  for (const LinkConfig& link : file_.node.links) {
    if (std::ranges::count(asked.neighbours(), link.neighbour) > 0) {
      switch_.set_cut(link.id, asked.cut());
      page.clear_error();
    }
  }
  flush();
  call->send(page);
  call->close({});
}

void SwitchDaemon::flush() {
  const TimePoint now = clock_now();
  switch_.advance(now);
  tracer_.advance(now);
  aols::Switch::Outbox& outbox = switch_.outbox();
  for (auto& [link, bytes] : outbox.packets) {
    fibres_.queue(link, std::move(bytes));
  }
  fibres_.flush();
  for (const Bytes& packet : outbox.delivered) {
    traffic_.deliver(packet);
  }
  v1::FromSwitch news;
  for (const auto& [link, state] : outbox.link_changes) {
    log::info("link.state", fmt::format("the link to {} is {}", file_.node.link(link).neighbour,
                                        state == LinkState::up ? "up" : "down"));
    put_port(news, link, state);
  }
  for (const Tunnelled& message : outbox.signalling) {
    api::put(news.add_signalling(), message);
  }
  for (const Selection& selection : outbox.selections) {
    api::put(news.add_selections(), selection);
    if (daemon_ && news.selections_size() == api::page_size) {
      daemon_->send(std::exchange(news, {}));
    }
  }
  if (daemon_ && news.ByteSizeLong() > 0) {
    daemon_->send(news);
  }
  outbox = {};
  flush_.no_later_than(std::min(switch_.next_deadline(), tracer_.next_deadline()));
}

}  // namespace gmpls
