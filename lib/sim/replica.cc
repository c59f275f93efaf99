#include "lib/sim/replica.h"

#include <algorithm>
#include <stdexcept>

#include "lib/pce/batch.h"
#include "lib/pce/companions.h"
#include "lib/sim/configs.h"

namespace gmpls::sim {
namespace {

using namespace std::chrono_literals;

/// Longer than the PCE's longest pause between two tries of an LSP that is down.
constexpr Duration quiet_time = 4s;
constexpr Duration longest_settling = 120s;

/// Without what only a real wire needs.
NodeConfig simulated(NodeConfig config, bool is_router) {
  config.rsvp = {.explicit_null = config.rsvp.explicit_null};
  config.keepalive = NodeConfig().keepalive;
  for (LinkConfig& link : config.links) {
    link.keys.clear();
    link.control.reset();
    link.abilities = is_router ? Abilities::ordinary_router() : link.abilities;
    link.abilities.keepalives = true;
  }
  return config;
}

pce::StoredLsp at_rest(const pce::Record& record) {
  pce::StoredLsp stored{.request = record.request, .home = record.working.home.unboxed(), .origin = record.origin};
  if (const pce::Instance* live = pce::live_instance(record.working)) {
    stored.instances.push_back(live->spec);
  }
  return stored;
}

void renumber(Lsp& lsp, const Network& from, const std::vector<NodeConfig>& configs, const pce::TeDatabase& to) {
  const auto node = [&](NodeId& id) { id = to.network().node_named(from.node(id).name); };
  const auto link = [&](LinkId& id) {
    const NodeConfig& sender = configs.at(raw(from.link(id).from));
    id = to.arriving_at(sender.remote_end(sender.link(id))).value();
  };
  node(lsp.from);
  std::ranges::for_each(lsp.to, node);
  std::ranges::for_each(lsp.hops, link, &Hop::link);
  std::ranges::for_each(lsp.standby, link, &Hop::link);
  if (lsp.bypass_of) {
    link(*lsp.bypass_of);
  }
}

}  // namespace

Blueprint blueprint_of(const pce::State& state) {
  Blueprint blueprint{.memory = {.last_instance = state.last_instance, .drained = state.drained},
                      .settings = state.settings};
  const Network& network = state.network();
  for (const NodeId node : network.node_ids()) {
    const pce::Peer& peer = state.peer(node);
    if (state.te.is_forgotten(node)) {
      continue;
    }
    blueprint.nodes.push_back(simulated(peer.config, peer.router));
    blueprint.nodes.back().rules = peer.router ? network.rules : peer.config.rules;
    if (!peer.is_available()) {
      blueprint.away.insert(peer.config.name);
    }
  }
  for (const LinkId link : network.link_ids()) {
    if (state.te.exists(link) && state.link_state(link) == LinkState::down) {
      blueprint.dark.insert(state.te.arrival(link));
    }
  }
  for (const auto& [name, record] : state.records) {
    if (record.standing != pce::Record::Standing::deleting) {
      blueprint.memory.lsps.push_back(at_rest(record));
    }
  }
  return blueprint;
}

Blueprint blueprint_of(const Registry& registry, const Network& network, Plan plan, pce::Settings settings,
                       const std::string& method) {
  const std::vector<NodeConfig> configs = configs_for(network);
  Cluster cluster(configs, 1);
  cluster.start_pce(registry, std::move(settings));
  cluster.run_for(1s);
  pce::State& state = cluster.ask_pce();
  for (std::vector<Lsp>* list : {&plan.lsps, &plan.bypasses}) {
    for (Lsp& lsp : *list) {
      renumber(lsp, network, configs, state.te);
    }
  }
  const auto result = std::make_shared<std::optional<pce::BatchResult>>();
  pce::install_plan(state, pce::take_snapshot(state), std::move(plan), {.method = method}, 0, true,
                    [result](const pce::BatchResult& so_far) {
                      if (so_far.complete()) {
                        *result = so_far;
                      }
                    });
  if (!cluster.run_until([&] { return result->has_value(); }, longest_settling)) {
    throw std::runtime_error("the plan was not set up in time");
  }
  if (const auto& failures = result->value().failures; !failures.empty()) {
    throw std::runtime_error("'" + failures.front().first +
                             "' cannot be set up: " + to_string(failures.front().second));
  }
  return blueprint_of(state);
}

Blueprint without_label_limits(Blueprint blueprint) {
  for (NodeConfig& node : blueprint.nodes) {
    node.max_labels.reset();
    for (LinkConfig& link : node.links) {
      link.max_labels.reset();
    }
  }
  return blueprint;
}

Replica::Replica(const Blueprint& blueprint, const Registry& registry, const PreferenceRegistry& preferences)
    : Cluster(blueprint.nodes, 1) {
  use_preferences(preferences);
  pce::Memory memory = blueprint.memory;
  std::ranges::copy_if(blueprint.nodes, std::back_inserter(memory.nodes), [&](const NodeConfig& it) {
    return std::ranges::count(blueprint.settings.routers, it.name, &NodeConfig::name) == 0;
  });
  pce_store() = PceStore(std::move(memory));
  pce::Settings settings = blueprint.settings;
  settings.node_timeout = pce::Settings().node_timeout;
  settings.install_timeout = pce::Settings().install_timeout;
  for (const NodeId id : node_ids()) {
    for (const LinkConfig& link : config(id).links) {
      if (blueprint.dark.contains(config(id).remote_end(link))) {
        set_cut(id, link.id, true);
      }
    }
  }
  run_for(1s);
  start_pce(registry, std::move(settings));
  settle([] {});
  // Their switches keep what they hold.
  for (const std::string& node : blueprint.away) {
    kill_daemon(id_of(node));
  }
  run_for(100ms);
}

NodeId Replica::id_of(const std::string& node) const {
  for (const NodeId id : node_ids()) {
    if (config(id).name == node) {
      return id;
    }
  }
  throw std::logic_error("the replica lacks " + node);
}

void Replica::cut(LinkId fibre) {
  const Network& network = pce()->network();
  set_cut(id_of(network.node(network.link(fibre).from).name), pce()->te.port(fibre).id, true);
}

bool Replica::delivers(const control::Request& request) {
  return send(id_of(request.ingress), request.name).size() == request.egresses.size();
}

void Replica::settle(const std::function<void()>& watch) {
  const TimePoint end = now() + longest_settling;
  const auto is_in_place = [](const auto& it) {
    return it.second.working.is_at_rest() && it.second.working.current() != nullptr;
  };
  for (TimePoint changed = now(); now() < end;) {
    const InstanceId last = pce()->last_instance;
    run_until([&] { return watch(), false; }, 250ms);
    const pce::State& state = *pce();
    changed = state.last_instance != last ? now() : changed;
    const bool is_done =
        !state.repairs.pending && state.repairs.misplaced.empty() && std::ranges::all_of(state.records, is_in_place);
    if (is_done || now() - changed >= quiet_time) {
      return;
    }
  }
}

}  // namespace gmpls::sim
