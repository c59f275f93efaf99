#include "daemon/node/switch_link.h"

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "daemon/rpc/scratch.h"

namespace gmpls {

SwitchLink::SwitchLink(Loop& loop, rpc::Transport& transport, const NodeFile& file, control::Agent& agent,
                       Alarm& changed)
    : agent_(agent),
      changed_(changed),
      session_(loop, transport, file.switch_address, file.service.security, api::attach_to_switch,
               {.connected =
                    [this] {
                      contents_.clear();
                      link_states_.clear();
                    },
                .message = [this](std::string_view bytes) { receive(bytes); },
                .lost =
                    [this](const rpc::Status& status) {
                      log::warn("switch.lost", fmt::format("no switch at {}: {}", session_.address(), status.message));
                      agent_.switch_lost();
                      changed_.soon();
                    }}) {}

void SwitchLink::receive(std::string_view bytes) {
  v1::FromSwitch news;
  if (!news.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) ||
      (news.has_node() && news.node() != agent_.config().name)) {
    session_.stream().abort({rpc::Code::failed_precondition, "it is not the switch of " + agent_.config().name});
    return;
  }
  for (const v1::TableChange& item : news.contents()) {
    contents_.push_back(api::get(item));
  }
  const TimePoint now = clock_now();
  if (news.has_node()) {
    log::info("switch.connected", fmt::format("the switch holds {} entries", contents_.size()));
    agent_.switch_connected(std::exchange(contents_, {}), now);
  }
  if (news.has_foreign()) {
    const LabelStack labels = api::get_stack(news.foreign().labels());
    agent_.foreign_labels_changed({labels.begin(), labels.end()});
  }

  SwitchConfirmation confirmation{news.confirmed()};
  for (const v1::SwitchRefusal& refusal : news.refusals()) {
    const SwitchChange change = api::get(refusal.change());
    SwitchRefusal& item = confirmation.refusals.emplace_back(refusal.change().removed_ingress(), refusal.reason());
    if (const auto* entry = std::get_if<RemoveEntry>(&change)) {
      item.subject = entry->key;
    }
    log::warn("switch.refused", refusal.reason());
  }
  agent_.switch_confirmed(confirmation);
  for (const v1::PortState& port : news.ports()) {
    link_states_[PortId{port.port()}] = api::get(port.state());
    agent_.link_changed(PortId{port.port()}, api::get(port.state()), now);
  }
  for (const v1::Selection& selection : news.selections()) {
    agent_.selection_changed({selection.traffic(), selection.on_standby()}, now);
  }
  for (const v1::Tunnelled& message : news.signalling()) {
    agent_.engine().receive(api::get(message), now);
  }
  changed_.soon();
}

void SwitchLink::repeat_link_states() {
  for (const auto& [link, state] : link_states_) {
    agent_.link_changed(link, state, clock_now());
  }
}

void SwitchLink::send_signalling() {
  signalling_.add(std::exchange(agent_.engine().outbox().tunnelled, {}));
  if (!agent_.has_switch()) {
    signalling_.clear();
  }
  if (const std::vector<Tunnelled> burst = signalling_.take(clock_now()); !burst.empty()) {
    v1::ToSwitch message;
    for (const Tunnelled& item : burst) {
      api::put(message.add_signalling(), item);
    }
    session_.stream().send(message);
  }
  changed_.no_later_than(signalling_.next_deadline());
}

void SwitchLink::flush() {
  send_signalling();
  const auto batch = agent_.take_batch();
  if (!batch) {
    return;
  }
  rpc::Scratch<v1::ToSwitch> message;
  const auto send = [&](bool more) {
    message->set_generation(batch->generation);
    message->set_replace(batch->replace);
    message->set_more(more);
    session_.stream().write(message.take_bytes());
  };
  for (const SwitchChange& change : batch->changes) {
    if (message->changes_size() == api::page_size) {
      send(true);
    }
    api::put(message->add_changes(), change);
  }
  send(false);
}

}  // namespace gmpls
