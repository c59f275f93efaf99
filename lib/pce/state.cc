#include "lib/pce/state.h"

#include <utility>

namespace gmpls::pce {
namespace {

/// After a cut, ingresses stop their LSPs one by one. A pass that waits this long for them sees most of what is freed,
/// so that priority decides who gets it.
constexpr std::chrono::milliseconds gathering_time{100};

/// Events go into the next commit, and are not worth one of their own any sooner than this.
constexpr std::chrono::milliseconds events_wait{100};

void add_event(State& state, NetworkEvent event) {
  if (state.events.size() == max_events) {
    state.events.pop_front();
  }
  state.events.push_back(std::move(event));
  ++state.events_logged;
  state.next_store = std::min(state.next_store, std::max(state.now + events_wait, state.events_rest_until));
}

}  // namespace

Record* State::find(std::string_view name) {
  const auto found = records.find(name);
  return found == records.end() ? nullptr : &found->second;
}

LinkState State::link_state(LinkId link) const {
  if (!te.exists(link) || igp.is_withdrawn(te.port(link).local_address, te.port(link).remote_address)) {
    return LinkState::down;
  }
  LinkState worst = LinkState::up;
  for (const LinkId fibre : {link, opposite(link)}) {
    const Peer& end = peer(network().link(fibre).from);
    const auto found = end.links.find(te.port(fibre).id);
    LinkState seen = found == end.links.end() ? LinkState::unknown : found->second;
    const bool outdated =
        end.presence == Peer::Presence::absent && peer(network().link(fibre).to).presence != Peer::Presence::absent;
    if (end.router || (outdated && seen == LinkState::down)) {
      seen = LinkState::up;
    }
    if (seen == LinkState::down) {
      return seen;
    }
    if (seen == LinkState::unknown) {
      worst = seen;
    }
  }
  return worst;
}

std::vector<LinkId> State::unusable() const {
  std::vector<LinkId> links = te.gone();
  for (const auto& [address, fibre] : igp.fibres) {
    const auto link = fibre.withdrawn != never ? te.arriving_at({fibre.link.remote}) : std::nullopt;
    if (link && link_state(*link) == LinkState::down) {
      links.push_back(*link);
    }
  }
  const auto is_dark = [](const auto& port) { return port.second == LinkState::down; };
  for (const NodeId node : network().node_ids()) {
    const Peer& end = peer(node);
    if (end.is_available() && std::ranges::none_of(end.links, is_dark)) {
      continue;
    }
    for (const LinkId link : network().out_links(node)) {
      if (!end.is_available() || link_state(link) == LinkState::down) {
        links.insert(links.end(), {link, opposite(link)});
      }
    }
  }
  return links;
}

void State::log(const std::string& subject, std::string text) {
  changes.note_everything();
  add_event(*this, {now, subject, std::move(text)});
}

void State::log(Record& record, std::string text) {
  changes.note(record.request.name);
  record.events.add(now, text);
  if (record.events.events().back().count == 1) {
    add_event(*this, {now, record.request.name, std::move(text), true});
  }
}

void State::wake(Record& record) {
  if (!std::exchange(record.runnable, true)) {
    runnable.push_back(record.request.name);
  }
}

void State::save(Record& record) {
  if (!std::exchange(record.unsaved, true)) {
    unsaved.lsps.push_back(record.request.name);
  }
}

void State::plan_repairs() {
  if (repairs.review || repairs.bypasses || !repairs.waiting.empty() || !repairs.displaced.empty() ||
      !repairs.misplaced.empty()) {
    repairs.pending = true;
    const TimePoint soonest = stopping > 0 ? now + gathering_time : now;
    repairs.next_pass = std::min(repairs.next_pass, std::max(soonest, repairs.earliest_pass));
  }
}

void State::review_bypasses() {
  if (!protected_lsps.local.empty() || !protected_lsps.bypasses.empty()) {
    repairs.bypasses = true;
    plan_repairs();
  }
}

}  // namespace gmpls::pce
