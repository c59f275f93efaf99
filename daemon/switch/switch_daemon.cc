#include "daemon/switch/switch_daemon.h"

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "daemon/config/checks.h"
#include "daemon/kernel/kernel_plane.h"
#include "daemon/rpc/scratch.h"
#include "daemon/switch/queries.h"
#include "daemon/switch/simulated_plane.h"

namespace gmpls {
namespace {

std::unique_ptr<ForwardingPlane> make_plane(Loop& loop, const NodeFile& file, Task wake) {
  if (file.node.plane == Plane::kernel) {
    return std::make_unique<kernel::KernelPlane>(loop, file, std::move(wake));
  }
  return std::make_unique<SimulatedPlane>(loop, file, std::move(wake));
}

/// `message` may hold something already.
void send_news(rpc::Stream& daemon, const PlaneNews& news, v1::FromSwitch message = {}) {
  for (const auto& [link, state] : news.links) {
    v1::PortState* port = message.add_ports();
    port->set_port(raw(link));
    port->set_state(api::to_api(state));
  }
  if (news.foreign) {
    api::put(message.mutable_foreign()->mutable_labels(), LabelStack(news.foreign->begin(), news.foreign->end()));
  }
  for (const Tunnelled& item : news.signalling) {
    api::put(message.add_signalling(), item);
  }
  for (const Selection& selection : news.selections) {
    api::put(message.add_selections(), selection);
    if (message.selections_size() == api::page_size) {
      daemon.send(std::exchange(message, {}));
    }
  }
  if (message.ByteSizeLong() > 0) {
    daemon.send(message);
  }
}

}  // namespace

SwitchDaemon::SwitchDaemon(Loop& loop, NodeFile file)
    : file_(std::move(file)),
      found_(loop, file_.link_sources, file_.node.links, host::FoundLinks::Neighbours::all_hosts,
             std::bind_front(&SwitchDaemon::adopt_links, this)),
      transport_([&loop](Task task) { loop.post(std::move(task)); }),
      flush_(loop, [this] { flush(); }),
      plane_(make_plane(loop, file_, [this] { flush_.soon(); })) {
  using Access = rpc::Service::Access;
  service_.add_stream(api::attach_to_switch, Access::own_node, [this](const auto& call) { attach(call); });
  service_.add<v1::ReadTablesRequest>(rpc::control_method("ReadTables"), Access::read,
                                      [this](const auto& request, const auto& call) { readers_.read(request, call); });
  service_.add<v1::TraceRequest>(rpc::control_method("Trace"), Access::read,
                                 [this](const auto& request, const auto& call) {
                                   trace(file_.node, *plane_, request, call);
                                   flush_.soon();
                                 });
  service_.add_raw(rpc::control_method("SetFibre"), Access::own_node,
                   [this](std::string_view request, const auto& call) { set_fibres(request, call); });
  transport_.listen({file_.switch_address}, file_.service.security,
                    [this](const std::string& method, const auto& call) { service_.accept(method, call); });
}

void SwitchDaemon::reload(const std::string& config_path) {
  NodeFile next = read_node_file(config_path);
  next.node.links = found_.links_for(next.link_sources);
  check_reloadable(file_, next, first_limits_);
  auto credentials = rpc::load_credentials(next.service.security);
  adopt(std::move(next));
  transport_.use(std::move(credentials));
  log::configure(file_.service.log);
}

void SwitchDaemon::adopt(NodeFile next) {
  // Its daemon may hear of the change later, and must stop using a lost link now.
  plane_->prepare(next);
  flush();
  file_ = std::move(next);
  plane_->reconfigure();
}

void SwitchDaemon::adopt_links(std::vector<LinkConfig> links) {
  NodeFile next = file_;
  next.node.links = std::move(links);
  adopt(std::move(next));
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
  call->on_message = [this, call, batch = SwitchBatch(),
                      confirmation = v1::FromSwitch()](std::string_view bytes) mutable {
    rpc::guarded(*call, [&] {
      const rpc::Scratch<v1::ToSwitch> part(bytes);
      flush_.soon();
      if (part->signalling_size() > 0) {
        for (const v1::Tunnelled& message : part->signalling()) {
          plane_->send_signalling(api::get(message));
        }
        return;
      }
      batch.generation = part->generation();
      batch.replace = part->replace();
      if (!batch.replace) {
        batch.changes.reserve(part->changes_size());
      }
      for (const v1::TableChange& change : part->changes()) {
        batch.changes.push_back(api::get(change));
      }
      // Only a whole table must wait for its last part. Other batches are applied as they come, so that a long one
      // does not hold up the packets.
      if (call != daemon_ || (part->more() && batch.replace)) {
        return;
      }
      apply(std::exchange(batch, {}), confirmation);
      if (!part->more()) {
        // Whoever waits for the batch must already know which paths it has moved traffic to.
        flush();
        confirmation.set_confirmed(part->generation());
        daemon_->send(std::exchange(confirmation, {}));
      }
    });
  };
  v1::FromSwitch news;
  for (const SwitchChange& item : plane_->bank().contents()) {
    api::put(news.add_contents(), item);
    if (news.contents_size() == api::page_size) {
      call->send(std::exchange(news, {}));
    }
  }
  news.set_node(file_.node.name);
  send_news(*call, plane_->standing(), std::move(news));
}

void SwitchDaemon::apply(SwitchBatch batch, v1::FromSwitch& confirmation) {
  std::vector<SwitchChange> made;
  const SwitchConfirmation result = plane_->apply(std::move(batch), readers_.has_watchers() ? &made : nullptr);
  for (const SwitchRefusal& refusal : result.refusals) {
    v1::SwitchRefusal* item = confirmation.add_refusals();
    const auto* key = std::get_if<EntryKey>(&refusal.subject);
    api::put(item->mutable_change(),
             key != nullptr ? SwitchChange(RemoveEntry{*key}) : RemoveIngress{std::get<std::string>(refusal.subject)});
    item->set_reason(refusal.reason);
  }
  readers_.send_changes(made);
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
      plane_->set_cut(link.id, asked.cut());
      page.clear_error();
    }
  }
  flush();
  call->send(page);
  call->close({});
}

void SwitchDaemon::flush() {
  const PlaneNews news = plane_->advance(clock_now());
  for (const auto& [link, state] : news.links) {
    log::info("link.state", fmt::format("the link to {} is {}", file_.node.link(link).neighbour,
                                        state == LinkState::up ? "up" : "down"));
  }
  if (daemon_) {
    send_news(*daemon_, news);
  }
  flush_.no_later_than(plane_->next_deadline());
}

}  // namespace gmpls
