#include "tests/protocol/scenario.h"

#include <fmt/core.h>

#include "lib/rsvp/wire/neighbour_messages.h"
#include "lib/sim/configs.h"
#include "plugins/builtin.h"

namespace gmpls::test {
namespace {

std::vector<NodeConfig> tweaked(const Network& network, const Scenario::Tweak& tweak) {
  std::vector<NodeConfig> configs = sim::configs_for(network);
  if (tweak) {
    std::ranges::for_each(configs, tweak);
  }
  return configs;
}

/// The cause of a failure, once there is an answer.
using Answer = std::shared_ptr<std::optional<std::string>>;

std::string await(sim::Cluster& cluster, const Answer& answer) {
  return cluster.run_until([&] { return answer->has_value(); }, 300s) ? **answer : "no answer";
}

}  // namespace

const Registry& methods() {
  static const Registry registry = builtin_registry();
  return registry;
}

Network network_of(std::string_view links) {
  Network network;
  for (char name = 'A'; name <= std::ranges::max(links); ++name) {
    network.add_node({std::string(1, name)});
  }
  for (std::size_t at = 0; at < links.size(); at += 3) {
    network.add_link_pair({Scenario::id(links[at]), Scenario::id(links[at + 1]), mbps(1000)});
  }
  return network;
}

void Scenario::plain_rsvp(NodeConfig& config) {
  for (LinkConfig& link : config.links) {
    link.abilities.hello = link.abilities.refresh_reduction = false;
  }
}

Scenario::Scenario(const Network& network, const Tweak& tweak) : Cluster(tweaked(network, tweak), 1) {
  conditions.on_datagram = [this](NodeId from, const rsvp::Datagram& datagram) {
    bool lost = false;
    for (const ByteView bytes : rsvp::is_bundle(datagram.bytes) ? *rsvp::split_bundle(datagram.bytes)
                                                                : std::vector<ByteView>{datagram.bytes}) {
      sent.push_back(
          {static_cast<char>('A' + raw(from)), rsvp::MessageType{bytes[1]}, {bytes.begin(), bytes.end()}, now()});
      lost = (drop && drop(sent.back())) || lost;
    }
    return !lost;
  };
  run_for(50ms);
}

const LinkConfig& Scenario::link(char from, char to) const {
  return *std::ranges::find(config(id(from)).links, config(id(to)).name, &LinkConfig::neighbour);
}

LspSpec Scenario::spec(const std::string& name, std::string_view route, Rate bandwidth,
                       const std::vector<Depth>& depths) const {
  const NodeConfig& egress = config(id(route.back()));
  LspSpec made{name, config(id(route.front())).name, {egress.name}, egress.router_id, bandwidth};
  for (std::size_t hop = 0; hop + 1 < route.size(); ++hop) {
    const Depth plain = hop + 2 == route.size() ? egress.rules.last_hop_depth() : 1;
    made.route.push_back(
        {config(id(route[hop])).remote_end(link(route[hop], route[hop + 1])), depths.empty() ? plain : depths[hop]});
  }
  return made;
}

std::string Scenario::signal(const LspSpec& spec) {
  const Answer answer = std::make_shared<Answer::element_type>();
  ask(id(spec.ingress.front())).set_lsp(spec, now(), [answer](const control::Reply& reply) {
    *answer = reply.fault ? to_string(*reply.fault) : "";
  });
  return await(*this, answer);
}

std::string Scenario::remove(char ingress, const std::string& name) {
  const Answer answer = std::make_shared<Answer::element_type>();
  ask(id(ingress)).delete_lsp(name, false, now(), [answer](const control::Reply& reply) {
    *answer = reply.fault ? to_string(*reply.fault) : "";
  });
  return await(*this, answer);
}

std::string Scenario::request(const std::function<void(pce::State&, pce::Completion)>& ask) {
  const Answer answer = std::make_shared<Answer::element_type>();
  ask(ask_pce(), {[answer](const auto& failure) { *answer = failure ? to_string(*failure) : ""; }});
  return await(*this, answer);
}

std::string Scenario::add(const std::string& name, std::string_view route_or_ends, Rate bandwidth,
                          const std::function<void(control::Addition&)>& adjust) {
  control::Addition asked{{name, {route_or_ends.front()}, {{route_or_ends.back()}}, bandwidth}};
  for (const char node : route_or_ends.size() > 2 ? route_or_ends : "") {
    asked.route.items.push_back({node});
  }
  if (adjust) {
    adjust(asked);
  }
  return request([&](pce::State& state, pce::Completion done) { pce::add_lsp(state, asked, std::move(done)); });
}

std::string Scenario::del(const std::string& name) {
  return request([&](pce::State& state, pce::Completion done) { pce::delete_lsp(state, name, std::move(done)); });
}

void Scenario::run_pce(std::vector<NodeConfig> routers) {
  start_pce(methods(), {"mp2p", std::move(routers)});
  run_for(10ms);
}

void Scenario::inject(char from, char to, const rsvp::Message& message) {
  inject(from, to, *rsvp::encode(message, enterprise));
}

void Scenario::inject(char from, char to, const Bytes& bytes) {
  ask(id(to)).engine().receive(link(to, from).id, bytes, now());
  run_for(20ms);
}

std::string Scenario::delivers(char ingress, const std::string& name) {
  std::string nodes;
  for (const NodeId node : send(id(ingress), name)) {
    nodes += config(node).name;
  }
  std::ranges::sort(nodes);
  return nodes;
}

std::size_t Scenario::labels() const {
  std::size_t total = 0;
  for (const NodeId node : node_ids()) {
    total += optical_switch(node)->bank().correlators().size();
  }
  return total;
}

std::size_t Scenario::count_sent(char node, rsvp::MessageType type) const {
  return std::ranges::count_if(sent, [&](const Sent& item) { return item.from == node && item.type == type; });
}

std::string Scenario::tables() const {
  std::string text;
  for (const NodeId node : node_ids()) {
    for (const SwitchChange& item : optical_switch(node)->bank().contents()) {
      const auto* entry = std::get_if<AddEntry>(&item);
      text += entry != nullptr ? fmt::format("\n{} {} {}:", config(node).name,
                                             raw(entry->key.in_link.value_or(LinkId{})), raw(entry->key.label))
                               : "\n" + std::get<IngressEntry>(item).name;
      for (const Output& output : entry != nullptr ? entry->action.out : std::get<IngressEntry>(item).out) {
        text += fmt::format(" {} on {}", to_string(output.push), raw(output.link));
      }
    }
  }
  return text;
}

std::string Scenario::leftovers() {
  run_for(50ms);
  return leftovers_in(*this);
}

std::string leftovers_in(sim::Cluster& cluster) {
  std::string found;
  const auto note = [&](bool held, std::string_view where, std::string_view what) {
    found += held ? fmt::format("{} at {}; ", what, where) : "";
  };
  for (const NodeId node : cluster.node_ids()) {
    const control::Agent& agent = *cluster.agent(node);
    const std::string& name = agent.config().name;
    note(!cluster.optical_switch(node)->bank().contents().empty(), name, "switch entries");
    note(agent.resources().forwarding.table().size() > 0, name, "labels");
    note(agent.engine().session_count() > 0 || !agent.names().empty(), name, "RSVP state");
    note(!agent.pushed().parts().empty() || !agent.pushed().withheld().empty(), name, "pushed hops");
    note(!cluster.store(node).empty(), name, "stored LSPs");
    for (const LinkConfig& link : agent.config().links) {
      note(agent.resources().bandwidth.reserved(link.id) != Rate{}, name, "bandwidth");
    }
  }
  if (const pce::State* pce = cluster.pce()) {
    note(!pce->records.empty() || !cluster.pce_store().empty(), "the PCE", "records");
    note(pce->books->packets.labels() > 0, "the PCE", "booked labels");
  }
  return found;
}

}  // namespace gmpls::test
