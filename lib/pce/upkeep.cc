#include "lib/pce/upkeep.h"

#include <fmt/format.h>

#include "lib/network/input_error.h"
#include "lib/pce/companions.h"
#include "lib/pce/debts.h"
#include "lib/pce/health.h"
#include "lib/pce/peers.h"
#include "lib/pce/placing.h"
#include "lib/pce/registration.h"

namespace gmpls::pce {
namespace {

bool is_on(const State& state, const Resource& resource, const Record& record) {
  const Network& network = state.network();
  const auto crosses = [&](const Hop& hop) {
    const std::string& from = network.node(network.link(hop.link).from).name;
    const std::string& to = network.node(network.link(hop.link).to).name;
    return resource.is_node() ? from == resource.one || to == resource.one : resource == Resource::link(from, to);
  };
  return std::ranges::any_of(record.working.instances, [&](const auto& instance) {
    return instance->booking && std::ranges::any_of(instance->booking->lsp().hops, crosses);
  });
}

bool ends_at(const Request& request, const std::string& node) {
  return request.ingress == node || std::ranges::count(request.egresses, node) > 0;
}

Failure why_it_stays(State& state, const Resource& resource, const Record& record) {
  const Request& request = record.request;
  if (resource.is_node() && ends_at(request, resource.one)) {
    return {Cause::ends_there, resource.one};
  }
  if (!request.route.empty()) {
    return {Cause::pinned};
  }
  const Placing placed = place_anew(state, request, record.working, Leaves::all);
  return placed ? Failure{Cause::timed_out, "", "its move"} : placed.error();
}

void announce_at_ends(State& state, const Resource& resource) {
  for (const std::string& node : {resource.one, resource.other}) {
    if (const auto peer = state.peers.find(node); peer != state.peers.end()) {
      announce_drains(state, peer->second);
    }
  }
}

/// Calls `done` with the result of the next commit.
void when_stored(State& state, OnResult done) {
  state.unsaved.drains = true;
  state.after_store.emplace_back(
      [&state, done = std::move(done)](const auto&) {
        done(state.store_fault ? std::optional(Failure{Cause::store_failed, "", *state.store_fault}) : std::nullopt);
      },
      std::nullopt);
}

class Draining {
 public:
  Draining(State& state, Resource resource, std::function<void(const BatchResult&)> done)
      : state_(state), resource_(std::move(resource)), done_(std::move(done)) {
    for (const auto& [name, record] : state.records) {
      // A bypass of a link of the node is of no use without the node.
      const bool goes_with_it = protection_of(record).role == Protection::Role::bypass && resource_.is_node() &&
                                ends_at(record.request, resource_.one);
      if (is_on(state, resource_, record) && !goes_with_it) {
        names_.push_back(name);
      }
    }
  }

  /// Returns true when the drain is over and its user has been answered.
  bool operator()() {
    const auto is_moving = [&](const std::string& name) {
      const Record* record = state_.find(name);
      return record != nullptr && state_.peers.at(record->request.ingress).is_available() &&
             record->working.find([](Phase phase) { return phase != Phase::carrying; }) != nullptr;
    };
    if (state_.now < deadline_ && (state_.repairs.pending || std::ranges::any_of(names_, is_moving))) {
      return false;
    }
    BatchResult result{names_.size()};
    for (const std::string& name : names_) {
      const Record* record = state_.find(name);
      const bool stays = record != nullptr && is_on(state_, resource_, *record);
      result.count(name, stays ? std::optional(why_it_stays(state_, resource_, *record)) : std::nullopt);
    }
    if (state_.store_fault) {
      ++result.total;
      result.count("", Failure{Cause::store_failed, "", *state_.store_fault});
    }
    // Our own LSPs have moved by now, so the reroute requests reach only other vendors' head ends.
    announce_at_ends(state_, resource_);
    done_(result);
    return true;
  }

 private:
  State& state_;
  Resource resource_;
  std::function<void(const BatchResult&)> done_;
  std::vector<std::string> names_;
  TimePoint deadline_ = state_.now + 2 * state_.settings.install_timeout;
};

}  // namespace

Resource resource_named(const State& state, const std::vector<std::string>& nodes) {
  if (nodes.empty() || nodes.size() > 2) {
    throw InputError("name one node, or the two ends of a link");
  }
  Resource resource = nodes.size() == 1 ? Resource{nodes[0]} : Resource::link(nodes[0], nodes[1]);
  // A link may have gone since it was drained.
  if (state.drained.contains(resource)) {
    return resource;
  }
  const Network& network = state.network();
  const NodeId first = network.node_named(nodes.front());
  if (state.te.is_forgotten(first)) {
    throw InputError(fmt::format("the node {} has been forgotten", nodes.front()));
  }
  if (!resource.is_node() && std::ranges::none_of(network.links_between(first, network.node_named(nodes.back())),
                                                  [&](LinkId link) { return state.te.exists(link); })) {
    throw InputError(fmt::format("there is no link between {} and {}", nodes.front(), nodes.back()));
  }
  return resource;
}

void drain(State& state, const Resource& resource, std::function<void(const BatchResult&)> done) {
  if (state.drained.insert(resource).second) {
    state.log(to_string(resource), "drained");
  }
  state.unsaved.drains = true;
  state.repairs.review = true;
  state.plan_repairs();
  state.watchers.emplace_back(Draining(state, resource, std::move(done)));
}

void undrain(State& state, const Resource& resource, OnResult done) {
  if (state.drained.erase(resource) > 0) {
    state.log(to_string(resource), "no longer drained");
  }
  announce_at_ends(state, resource);
  state.plan_repairs();
  when_stored(state, std::move(done));
}

void announce_drains(State& state, Peer& peer) {
  if (peer.revision < control::Revision::instances) {
    return;
  }
  control::SetMaintenance command{state.drained.contains({peer.config.name})};
  for (const LinkConfig& link : peer.config.links) {
    // A node that has found a neighbour by itself knows it only by its address.
    const auto fibre = state.te.arriving_at(peer.config.remote_end(link));
    const std::string& name = fibre ? state.network().node(state.network().link(*fibre).to).name : link.neighbour;
    // An ordinary router takes no commands, so its neighbours announce the drain for their links to it.
    const auto neighbour = state.peers.find(name);
    const bool is_drained_router =
        neighbour != state.peers.end() && neighbour->second.router && state.drained.contains({name});
    if (is_drained_router || state.drained.contains(Resource::link(peer.config.name, name))) {
      command.ports.push_back(link.id);
    }
  }
  send(state, peer, std::move(command), {Ticket::Kind::maintenance, nullptr});
}

void forget_node(State& state, const std::string& node, OnResult done) {
  resource_named(state, {node});
  Peer& peer = state.peers.at(node);
  if (peer.router) {
    throw InputError(fmt::format("{} is an ordinary router; take it out of the PCE's config, or out of the IGP", node));
  }
  std::vector<std::string> users;
  for (const auto& [name, record] : state.records) {
    if (ends_at(record.request, node) && !is_companion(record)) {
      users.push_back(name);
    }
  }
  if (peer.presence == Peer::Presence::ready || peer.presence == Peer::Presence::registering) {
    done(Failure{Cause::still_connected, node});
    return;
  }
  if (!users.empty()) {
    const std::size_t count = users.size();
    users.resize(std::min<std::size_t>(count, 3));
    done(Failure{Cause::still_in_use, node, fmt::format("{}, such as {}", count, fmt::join(users, ", "))});
    return;
  }
  node_lost(state, peer, "it has been forgotten");
  while (!peer.debts.empty()) {
    debt_paid(state, peer, peer.debts.begin()->first, {});
  }
  std::erase_if(state.drained, [&](const Resource& it) { return it.one == node || it.other == node; });
  learn_node(state, {.name = node});
  state.te.forget(state.network().node_named(node));
  state.unsaved.nodes.insert(node);
  state.log(node, "forgotten");
  when_stored(state, std::move(done));
}

}  // namespace gmpls::pce
