#include "lib/pce/state.h"

#include <fmt/core.h>

namespace gmpls::pce {

Record* State::find(std::string_view name) {
  const auto found = records.find(name);
  return found == records.end() ? nullptr : &found->second;
}

bool State::is_ready(const std::string& node) const {
  const auto found = peers.find(node);
  return found != peers.end() && found->second.ready;
}

std::string State::absence(const std::string& node) const {
  const auto found = peers.find(node);
  return fmt::format("the node {} is not available: {}", node,
                     found == peers.end() ? Peer().absence : found->second.absence);
}

LinkState State::link_state(LinkId link) const {
  LinkState worst = LinkState::up;
  for (const LinkId fibre : {link, opposite(link)}) {
    const Peer& end = peer(network().link(fibre).from);
    const auto found = end.links.find(topology->port(fibre).id);
    const LinkState state = end.router ? LinkState::up : found == end.links.end() ? LinkState::unknown : found->second;
    worst = worst == LinkState::down || state == LinkState::up ? worst : state;
  }
  return worst;
}

std::vector<LinkId> State::unusable() const {
  IdVector<NodeId, char> present;
  bool all_well = true;
  for (const NodeId node : network().node_ids()) {
    const Peer& known = peer(node);
    present.push_back(known.ready || known.router ? 1 : 0);
    all_well = all_well && present.back() != 0 &&
               std::ranges::none_of(known.links, [](const auto& link) { return link.second == LinkState::down; });
  }
  std::vector<LinkId> links;
  for (const LinkId id : IdRange<LinkId>(all_well ? 0 : network().link_count())) {
    const Link& link = network().link(id);
    if (present[link.from] == 0 || present[link.to] == 0 || link_state(id) == LinkState::down) {
      links.push_back(id);
    }
  }
  return links;
}

void State::send(const std::string& node, control::Command::Body body, OnReply on_reply) {
  if (!is_ready(node)) {
    timers.emplace(now, [on_reply = std::move(on_reply)] { on_reply(std::nullopt); });
    return;
  }
  Peer& to = peers.at(node);
  to.pending.emplace_hint(to.pending.end(), ++last_command, std::move(on_reply));
  to.outbox.push_back({last_command, std::move(body)});
}

void State::log(const std::string& subject, std::string text) {
  if (events.size() == max_events) {
    events.pop_front();
  }
  events.push_back({now, subject, std::move(text)});
  ++events_logged;
}

void State::log(Record& record, std::string text) {
  record.events.add(now, text);
  if (record.events.events().back().count == 1) {
    log(record.spec.name, std::move(text));
    events.back().of_lsp = true;
  }
}

}  // namespace gmpls::pce
