#include "lib/sim/cluster.h"

#include <stdexcept>
#include <utility>

namespace gmpls::sim {

Cluster::Cluster(std::vector<NodeConfig> configs, std::uint64_t seed) : random_(seed) {
  std::map<Interface, std::pair<NodeId, PortId>> ends;
  for (NodeConfig& config : configs) {
    const NodeId id{static_cast<std::uint32_t>(nodes_.size())};
    ids_[config.name] = id;
    for (const LinkConfig& link : config.links) {
      ends[config.local_end(link)] = {id, link.id};
    }
    nodes_.push_back(std::make_unique<Node>(std::move(config)));
  }
  for (const NodeId id : node_ids()) {
    for (const LinkConfig& link : config(id).links) {
      if (const auto far = ends.find(config(id).remote_end(link)); far != ends.end()) {
        nodes_[id]->far_ends[link.id] = far->second;
      }
    }
    start_switch(id);
    start_daemon(id);
  }
}

void Cluster::at(TimePoint time, std::function<void()> action) { events_.emplace(time, std::move(action)); }

void Cluster::give(Process& to, std::function<void()> action) {
  if (to.frozen) {
    to.held.push_back(std::move(action));
  } else {
    action();
  }
}

void Cluster::set_frozen(Process& process, bool frozen) {
  process.frozen = frozen;
  if (!frozen) {
    for (const auto& action : std::exchange(process.held, {})) {
      action();
    }
  }
}

void Cluster::stream(const Process& from, Process& to, std::function<void()> action) {
  at(now_ + conditions.stream_delay,
     [&from, &to, lives = std::pair(from.life, to.life), action = std::move(action)]() mutable {
       if (lives == std::pair(from.life, to.life)) {
         give(to, std::move(action));
       }
     });
}

void Cluster::freeze(NodeId id, Part part, bool frozen) {
  Node& node = *nodes_[id];
  if (part == Part::daemon ? node.agent != nullptr : node.optical != nullptr) {
    set_frozen(part == Part::daemon ? node.daemon : node.switch_process, frozen);
  }
}

void Cluster::freeze_pce(bool frozen) { set_frozen(pce_process_, frozen && pce_); }

bool Cluster::is_working(NodeId id, Part part) const {
  const Node& node = *nodes_[id];
  return part == Part::daemon ? node.agent && !node.daemon.frozen : node.optical && !node.switch_process.frozen;
}

void Cluster::reconfigure(NodeId id, NodeConfig config) {
  nodes_[id]->config = config;
  ask(id).reconfigure(std::move(config));
}

bool Cluster::chance(double probability) {
  return probability > 0 && static_cast<double>(random_() >> 11U) < probability * static_cast<double>(1ULL << 53U);
}

bool Cluster::run_until(const std::function<bool()>& done, Duration limit) {
  const TimePoint end = now_ + limit;
  while (!done()) {
    if (events_.empty() || events_.begin()->first > end) {
      now_ = end;
      return false;
    }
    const auto event = events_.extract(events_.begin());
    now_ = event.key();
    event.mapped()();
  }
  return true;
}

void Cluster::run_for(Duration duration) {
  run_until([] { return false; }, duration);
}

void Cluster::plan_turn(Process& process, TimePoint time, std::function<void()> turn) {
  time = std::max(time, now_);
  if (time < process.next_turn) {
    process.next_turn = time;
    at(time, [this, &process, life = process.life, turn = std::move(turn)] {
      if (process.life == life && process.next_turn == now_) {
        give(process, [&process, turn] {
          process.next_turn = never;
          turn();
        });
      }
    });
  }
}

void Cluster::turn_daemon(NodeId id, TimePoint time) {
  plan_turn(nodes_[id]->daemon, time, [this, id] { run_daemon(id); });
}

void Cluster::run_daemon(NodeId id) {
  Node& node = *nodes_[id];
  control::Agent& agent = *node.agent;
  agent.advance(now_);
  for (rsvp::Datagram& datagram : agent.engine().take_datagrams(now_)) {
    carry(id, std::move(datagram));
  }
  agent.engine().outbox().complaints.clear();
  if (auto messages = std::exchange(agent.engine().outbox().tunnelled, {}); !messages.empty() && node.optical) {
    stream(node.daemon, node.switch_process, [this, id, &node, messages = std::move(messages)] {
      for (const Tunnelled& message : messages) {
        node.optical->send_signalling(message);
      }
      turn_switch(id, now_);
    });
  }
  if (auto batch = agent.take_batch(); batch && node.optical) {
    stream(node.daemon, node.switch_process,
           [this, id, &node, life = node.daemon.life, batch = std::move(*batch)]() mutable {
             if (conditions.on_batch) {
               conditions.on_batch(id, batch);
             }
             const SwitchConfirmation confirmation = node.optical->bank().apply(batch);
             turn_switch(id, node.optical->outbox().selections.empty() ? node.optical->next_deadline() : now_);
             if (node.daemon.life == life) {
               stream(node.switch_process, node.daemon,
                      [this, id, confirmation] { ask(id).switch_confirmed(confirmation); });
             }
             if (conditions.on_tables_changed) {
               conditions.on_tables_changed();
             }
           });
  }
  send_reports(id);
  turn_daemon(id, agent.next_deadline());
}

void Cluster::send_reports(NodeId id) {
  Node& node = *nodes_[id];
  std::deque<control::Report> reports = node.agent->take_reports();
  if (conditions.on_report) {
    std::erase_if(reports, [&](const control::Report& report) { return !conditions.on_report(id, report); });
  }
  if (reports.empty() || !node.attached_to_pce) {
    return;
  }
  stream(node.daemon, pce_process_, [this, &node, life = node.daemon.life, reports = std::move(reports)]() mutable {
    node.life_at_pce = life;
    for (control::Report& report : reports) {
      if (const auto refusal = pce_->receive(node.config.name, std::move(report), now_)) {
        throw std::invalid_argument(node.config.name + " is refused: " + *refusal);
      }
    }
    turn_pce(now_);
  });
}

void Cluster::carry(NodeId from, rsvp::Datagram datagram) {
  const auto far = nodes_[from]->far_ends.find(datagram.link);
  if ((conditions.on_datagram && !conditions.on_datagram(from, datagram)) || far == nodes_[from]->far_ends.end()) {
    return;
  }
  for (int copies = (chance(conditions.loss) ? 0 : 1) + (chance(conditions.duplication) ? 1 : 0); copies > 0;
       --copies) {
    const Duration extra(conditions.jitter.count() > 0 ? random_() % conditions.jitter.count() : 0);
    at(now_ + conditions.link_delay + extra,
       [this, to = far->second, bytes = copies > 1 ? datagram.bytes : std::move(datagram.bytes)] {
         give(nodes_[to.first]->daemon, [this, to, bytes] {
           if (agent(to.first) != nullptr && agent(to.first)->started()) {
             ask(to.first).engine().receive(to.second, bytes, now_);
           }
         });
       });
  }
}

void Cluster::turn_switch(NodeId id, TimePoint time) {
  Node& node = *nodes_[id];
  plan_turn(node.switch_process, time, [this, id, &node] {
    node.optical->advance(now_);
    aols::Switch::Outbox outbox = std::exchange(node.optical->outbox(), {});
    for (auto& [link, bytes] : outbox.packets) {
      if (const auto far = node.far_ends.find(link); far != node.far_ends.end()) {
        at(now_ + conditions.link_delay, [this, to = far->second, packet = std::move(bytes)] {
          if (is_working(to.first, Part::optical_switch)) {
            nodes_[to.first]->optical->receive(to.second, packet);
            turn_switch(to.first, now_);
          }
        });
      }
    }
    outbox.packets.clear();
    if (node.attached_to_switch &&
        (!outbox.link_changes.empty() || !outbox.selections.empty() || !outbox.signalling.empty())) {
      stream(node.switch_process, node.daemon, [this, id, news = std::move(outbox)] { tell_daemon(id, news); });
    }
    turn_switch(id, node.optical->next_deadline());
  });
}

void Cluster::tell_daemon(NodeId id, const aols::Switch::Outbox& news) {
  for (const auto& [link, state] : news.link_changes) {
    ask(id).link_changed(link, state, now_);
  }
  for (const Selection& selection : news.selections) {
    ask(id).selection_changed(selection, now_);
  }
  for (const Tunnelled& message : agent(id)->started() ? std::span(news.signalling) : std::span<const Tunnelled>()) {
    ask(id).engine().receive(message, now_);
  }
}

void Cluster::turn_pce(TimePoint time) {
  plan_turn(pce_process_, time, [this] {
    pce_->advance(now_);
    for (auto& [name, commands] : pce_->take_commands()) {
      const NodeId id = ids_.at(name);
      if (nodes_[id]->life_at_pce != nodes_[id]->daemon.life) {
        continue;
      }
      stream(pce_process_, nodes_[id]->daemon, [this, id, batch = std::move(commands)]() mutable {
        for (control::Command& command : batch) {
          ask(id).receive(std::move(command), now_);
        }
      });
    }
    turn_pce(pce_->next_deadline());
  });
}

void Cluster::use_preferences(const PreferenceRegistry& registry) {
  preferences_ = &registry;
  for (const auto& node : nodes_) {
    if (node->agent) {
      node->agent->use_preferences(preferences_);
    }
  }
}

control::Agent& Cluster::ask(NodeId id) {
  turn_daemon(id, now_);
  return *nodes_[id]->agent;
}

pce::State& Cluster::ask_pce() {
  turn_pce(now_);
  return pce_->at(now_);
}

void Cluster::attach_to_switch(NodeId id) {
  Node& node = *nodes_[id];
  if (!node.agent || !node.optical) {
    return;
  }
  // The switch says what it holds only once it runs, after any batch that an earlier daemon left on its way.
  give(node.switch_process, [this, id, &node, life = node.daemon.life] {
    if (node.daemon.life != life) {
      return;
    }
    node.attached_to_switch = true;
    stream(node.switch_process, node.daemon,
           [this, id, contents = node.optical->bank().contents(), ports = node.optical->ports(),
            selections = node.optical->selector().on_standby()] {
             ask(id).switch_connected(contents, now_);
             for (const auto& [link, port] : ports) {
               ask(id).link_changed(link, port.state, now_);
             }
             tell_daemon(id, {.selections = selections});
           });
  });
}

void Cluster::attach_to_pce(NodeId id) {
  Node& node = *nodes_[id];
  if (node.agent && pce_ && std::ranges::count(pce()->settings.routers, node.config.name, &NodeConfig::name) == 0) {
    stream(pce_process_, node.daemon, [this, id, &node, life = pce_process_.life] {
      if (pce_process_.life == life) {
        node.attached_to_pce = true;
        ask(id).pce_connected();
      }
    });
  }
}

void Cluster::start_pce(const Registry& registry, pce::Settings settings) {
  if (!pce_) {
    pce_ = std::make_unique<pce::Controller>(registry, std::move(settings), pce_store_, pce_store_.load(), now_);
    turn_pce(now_);
    for (const NodeId id : node_ids()) {
      attach_to_pce(id);
    }
  }
}

void Cluster::kill_pce() {
  pce_.reset();
  pce_process_ = {pce_process_.life + 1};
  for (const NodeId id : node_ids()) {
    if (std::exchange(nodes_[id]->attached_to_pce, false)) {
      give(nodes_[id]->daemon, [this, id] { ask(id).pce_lost(); });
    }
  }
}

void Cluster::start_daemon(NodeId id) {
  Node& node = *nodes_[id];
  if (!node.agent) {
    const std::uint64_t seed = ++daemons_started_ << 44U | random_() >> 32U;
    node.agent = std::make_unique<control::Agent>(node.config, node.store, node.store.load(), seed);
    node.agent->use_preferences(preferences_);
    attach_to_switch(id);
    attach_to_pce(id);
  }
}

void Cluster::kill_daemon(NodeId id) {
  Node& node = *nodes_[id];
  node.agent.reset();
  node.daemon = {node.daemon.life + 1};
  node.attached_to_switch = false;
  if (std::exchange(node.attached_to_pce, false)) {
    give(pce_process_, [this, &node] {
      pce_->disconnected(node.config.name, now_);
      turn_pce(now_);
    });
  }
}

void Cluster::power_off(NodeId id) {
  nodes_[id]->attached_to_pce = false;
  kill_daemon(id);
  kill_switch(id);
}

void Cluster::start_switch(NodeId id) {
  Node& node = *nodes_[id];
  if (!node.optical) {
    node.optical = std::make_unique<aols::Switch>(node.config);
    turn_switch(id, now_);
    attach_to_switch(id);
  }
}

void Cluster::kill_switch(NodeId id) {
  Node& node = *nodes_[id];
  node.optical.reset();
  node.switch_process = {node.switch_process.life + 1};
  if (std::exchange(node.attached_to_switch, false)) {
    give(node.daemon, [this, id] { ask(id).switch_lost(); });
  }
}

void Cluster::set_cut(NodeId id, PortId link, bool cut) {
  const auto far = nodes_[id]->far_ends.find(link);
  const std::pair near(id, link);
  for (const auto& [end, port] : {near, far != nodes_[id]->far_ends.end() ? far->second : near}) {
    if (aols::Switch* optical = nodes_[end]->optical.get()) {
      optical->set_cut(port, cut);
      turn_switch(end, now_);
    }
  }
}

std::vector<NodeId> Cluster::send(NodeId ingress, const std::string& lsp) {
  std::vector<NodeId> delivered;
  const std::function<void(NodeId, const std::function<void(aols::Switch&)>&)> pass = [&](NodeId id, const auto& act) {
    aols::Switch* optical = nodes_[id]->optical.get();
    if (!is_working(id, Part::optical_switch)) {
      return;
    }
    aols::Switch::Outbox outbox = std::exchange(optical->outbox(), {});
    act(*optical);
    std::swap(outbox, optical->outbox());
    delivered.insert(delivered.end(), outbox.delivered.size(), id);
    for (const auto& packet : outbox.packets) {
      if (const auto far = nodes_[id]->far_ends.find(packet.first); far != nodes_[id]->far_ends.end()) {
        pass(far->second.first, [&](aols::Switch& next) { next.receive(far->second.second, packet.second); });
      }
    }
  };
  pass(ingress, [&](aols::Switch& first) { first.send(lsp, as_bytes("Echo")); });
  return delivered;
}

}  // namespace gmpls::sim
