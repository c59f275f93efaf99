#include "lib/pce/igp.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include <fmt/core.h>

#include "lib/pce/advertised.h"
#include "lib/pce/peers.h"
#include "lib/pce/registration.h"

namespace gmpls::pce {
namespace {

/// OSPF waits 40 seconds on a LAN before it forms adjacencies.
constexpr std::chrono::seconds refill_time{60};
constexpr std::chrono::hours withdrawn_link_memory{1};

void report_igp_link(State& state, const igp::TeLink& link, std::string text) {
  if (const auto fibre = state.te.arriving_at({link.remote})) {
    state.log(state.network().describe(*fibre), std::move(text));
    link_state_changed(state, {link.local}, {link.remote});
  }
}

void take_advertised_fibres(State& state, const igp::Database& database) {
  IgpView& view = state.igp;
  std::set<Ipv4> advertised;
  std::vector<igp::TeLink> restored;
  for (const igp::TeRouter& router : database) {
    for (const igp::TeLink& link : router.links) {
      advertised.insert(link.local);
      IgpView::Fibre& fibre = view.fibres[link.local];
      fibre.router_id = router.router_id;
      fibre.link = link;
      if (std::exchange(fibre.withdrawn, never) != never) {
        restored.push_back(link);
      }
    }
  }
  std::vector<IgpView::Fibre*> missing;
  for (auto& [address, fibre] : view.fibres) {
    if (fibre.withdrawn == never && !advertised.contains(address)) {
      missing.push_back(&fibre);
    }
  }
  if (missing.empty()) {
    view.refilled_by = {};
  } else if (state.now < view.refilled_by) {
    missing.clear();
  }
  for (IgpView::Fibre* fibre : missing) {
    fibre->withdrawn = state.now;
    report_igp_link(state, fibre->link, "link down: the IGP has withdrawn it");
  }
  for (const igp::TeLink& link : restored) {
    report_igp_link(state, link, "the IGP advertises it again");
  }
}

void forget_old_fibres(State& state) {
  std::erase_if(state.igp.fibres, [&](const auto& item) {
    const IgpView::Fibre& fibre = item.second;
    const bool old = fibre.withdrawn != never && state.now - fibre.withdrawn >= withdrawn_link_memory;
    if (old) {
      state.te.set_advertised({fibre.link.remote}, std::nullopt);
      state.te_changed = true;
    }
    return old;
  });
}

bool is_in_use(const State& state, const std::string& name) {
  const auto node = state.network().find_node(name);
  return node && !state.te.is_forgotten(*node);
}

/// Any router can flood any hostname, so it is used as a name only if its characters are harmless.
std::string name_for(const State& state, const igp::TeRouter& router) {
  const auto is_plain = [](unsigned char it) { return std::isalnum(it) != 0 || it == '-' || it == '_' || it == '.'; };
  const std::string& name = router.hostname;
  const bool usable = !name.empty() && std::ranges::all_of(name, is_plain) && !parse_ipv4(name);
  return usable && !is_in_use(state, name) ? name : to_string(router.router_id);
}

/// The nodes and the listed routers, by each of their addresses.
std::map<Ipv4, const Peer*> described_peers(const State& state) {
  std::map<Ipv4, const Peer*> peers;
  for (const auto& [name, peer] : state.peers) {
    if (!peer.router || is_listed_router(state, name)) {
      peers[peer.config.router_id] = &peer;
      for (const LinkConfig& link : peer.config.links) {
        peers[link.local_address] = &peer;
      }
    }
  }
  return peers;
}

/// Returns the name of every router of the database, whoever describes it.
std::map<Ipv4, std::string> enter_new_routers(State& state, const igp::Database& database) {
  const auto described = described_peers(state);
  std::map<Ipv4, std::string> names = state.igp.routers;
  for (const igp::TeRouter& router : database) {
    if (names.contains(router.router_id)) {
      continue;
    }
    auto known = described.find(router.router_id);
    for (auto link = router.links.begin(); known == described.end() && link != router.links.end(); ++link) {
      known = described.find(link->local);
    }
    if (known != described.end()) {
      const Peer& peer = *known->second;
      names[router.router_id] = peer.config.name;
      // The config may list a router only to give it a name and a position.
      if (peer.router && peer.config.links.empty()) {
        state.igp.routers[router.router_id] = peer.config.name;
      }
    } else if (const std::string name = name_for(state, router); !is_in_use(state, name)) {
      Peer& peer = learn_node(state, {.name = name, .router_id = router.router_id});
      peer.router = true;
      peer.absence = "it is an ordinary router";
      names[router.router_id] = state.igp.routers[router.router_id] = name;
      state.log(name, "an ordinary router, learnt from the IGP");
    }
  }
  return names;
}

/// Its Peer stays marked as an ordinary router, so that no removal command is queued for it when an LSP through it
/// goes.
void forget_router(State& state, const std::string& name, std::string why) {
  learn_node(state, {.name = name});
  state.te.forget(state.network().node_named(name));
  state.log(name, std::move(why));
}

/// Takes the LSPs that cross the router out of the books. They are booked again on the links of the node that replaces
/// it.
void unbook_lsps_through(State& state, const Peer& router) {
  for (auto& [name, record] : state.records) {
    for (const auto& instance : record.working.instances) {
      if (touches(*instance, router) && std::ranges::count(instance->spec.egresses, router.config.name) == 0) {
        instance->booking.reset();
      }
    }
  }
}

void describe_routers(State& state, const std::map<Ipv4, std::string>& names) {
  std::map<Ipv4, std::vector<LinkConfig>> links;
  for (const auto& [address, fibre] : state.igp.fibres) {
    const igp::TeLink& link = fibre.link;
    const auto neighbour = names.find(link.remote_router_id);
    std::vector<LinkConfig>& own = links[fibre.router_id];
    own.push_back({.id = PortId{static_cast<std::uint32_t>(own.size() + 1)},
                   .neighbour = neighbour != names.end() ? neighbour->second : to_string(link.remote_router_id),
                   .local_address = link.local,
                   .remote_address = link.remote,
                   .remote_router_id = link.remote_router_id,
                   .capacity = link.reservable,
                   .metric = static_cast<double>(link.metric),
                   .groups = link.groups,
                   .abilities = Abilities::ordinary_router(),
                   .delay = link.delay});
  }
  for (const auto& [router_id, name] : std::map(state.igp.routers)) {
    NodeConfig config = state.peers.at(name).config;
    if (!links.contains(router_id) && !is_listed_router(state, name)) {
      forget_router(state, name, "forgotten: the IGP no longer has it");
      state.igp.routers.erase(router_id);
    } else if (config.links != links[router_id]) {
      config.links = std::move(links[router_id]);
      learn_node(state, std::move(config));
    }
  }
}

}  // namespace

void follow_igp(State& state, const igp::Database& database) {
  // A database that empties all at once has been cleared: not every link fails in the same second.
  const bool cleared = !std::exchange(state.igp.empty, database.empty()) && database.empty();
  if (std::exchange(state.igp.interrupted, false) || cleared) {
    state.igp.refilled_by = state.now + refill_time;
  }
  take_advertised_fibres(state, database);
  forget_old_fibres(state);
  describe_routers(state, enter_new_routers(state, database));
  // Book the LSPs that cross new routers first, or their bandwidth would be counted as that of other routers' LSPs.
  follow_te_database(state);
  follow_advertised_links(state);
  follow_te_database(state);
}

void igp_interrupted(State& state) { state.igp.interrupted = true; }

void replace_igp_router(State& state, const NodeConfig& node) {
  std::erase_if(state.igp.routers, [&](const auto& item) {
    const auto& [router_id, name] = item;
    const auto is_its = [&](const LinkConfig& link) { return node.has_address(link.local_address); };
    const bool same = node.has_address(router_id) || std::ranges::any_of(state.peers.at(name).config.links, is_its);
    if (is_listed_router(state, name) || (!same && name != node.name)) {
      return false;
    }
    if (name != node.name) {
      unbook_lsps_through(state, state.peers.at(name));
      forget_router(state, name, fmt::format("it has registered as the node {}", node.name));
    }
    return true;
  });
  if (const auto namesake = state.peers.find(node.name); namesake != state.peers.end()) {
    namesake->second.router = false;
  }
}

bool is_listed_router(const State& state, const std::string& name) {
  return std::ranges::count(state.settings.routers, name, &NodeConfig::name) > 0;
}

}  // namespace gmpls::pce
