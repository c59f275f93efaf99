#include "lib/sim/survey.h"

#include <algorithm>

#include "lib/pce/cover.h"
#include "lib/pce/health.h"

namespace gmpls::sim {
namespace {

audit::RequestedLsp request_of(const pce::State& state, const pce::Record& record) {
  const control::Request& request = record.request;
  const pce::Condition condition = pce::path_condition(state, record);
  audit::RequestedLsp lsp{request.name,    request.ingress, request.bandwidth,
                          request.install, request.options, condition.kind == pce::Condition::Kind::up};
  lsp.reason = condition.reason ? to_string(*condition.reason) : "";
  const auto gap = pce::gap_of(state, record);
  lsp.gap = gap ? to_string(*gap) : "";
  if (condition.instance != nullptr) {
    lsp.bandwidth = condition.instance->spec.bandwidth;
    const auto breach = pce::breach(state, *condition.instance);
    lsp.warning = breach && breach->cause != pce::Cause::drained ? to_string(*breach) : "";
    for (const RouteHop& hop : condition.instance->spec.route) {
      lsp.hops.push_back({to_string(hop.interface), hop.depth});
    }
  }
  return lsp;
}

audit::DaemonAccount account_of(const control::Agent& agent) {
  audit::DaemonAccount account{.labels = agent.resources().forwarding.table().size()};
  for (const rsvp::LspKey& key : agent.engine().keys()) {
    const rsvp::SessionView view = *agent.engine().session(key);
    account.sessions.push_back({view.name, to_string(key.sender.address), view.up, !view.in_link, view.in_stack,
                                view.out_stack, view.reverse_in, view.reverse_out});
  }
  for (const LinkConfig& link : agent.config().links) {
    account.reserved[link.id] = agent.resources().bandwidth.reserved(link.id);
  }
  return account;
}

void read_switch(Cluster& cluster, NodeId id, audit::NodeAccount& account) {
  std::ranges::move(cluster.optical_switch(id)->bank().contents(), std::back_inserter(account.table.emplace()));
  for (const auto& [entry, ingress] : cluster.optical_switch(id)->bank().ingresses()) {
    const std::string name = cluster.optical_switch(id)->selector().probe_for(ingress.entry).name;
    std::vector<std::string> reached;
    for (const NodeId node : cluster.send(id, name)) {
      reached.push_back(cluster.config(node).name);
    }
    // The far end of a bidirectional LSP does not know the name of the node that it sends to.
    const auto& wanted = ingress.entry.egresses;
    const bool delivered = wanted.empty() ? reached.size() == 1 : std::ranges::is_permutation(reached, wanted);
    account.probes.push_back({name, delivered ? "" : "its probe was not delivered"});
  }
}

}  // namespace

audit::Survey survey_of(Cluster& cluster) {
  const pce::State& state = *cluster.pce();
  audit::Survey survey{state.network()};
  for (const LinkId link : survey.network.link_ids()) {
    survey.fibres.push_back({raw(link), state.te.port(link).id, to_string(state.te.arrival(link))});
  }
  for (const NodeId node : survey.network.node_ids()) {
    const pce::Peer& peer = state.peer(node);
    survey.nodes.push_back(
        {to_string(peer.config.router_id), peer.router, peer.is_available() ? "" : peer.absence, true});
  }
  for (const auto& [name, record] : state.records) {
    survey.requests.push_back(request_of(state, record));
  }
  for (const NodeId id : cluster.node_ids()) {
    const std::string& name = cluster.config(id).name;
    const auto node = survey.network.find_node(name);
    if (!node || survey.nodes[*node].router) {
      continue;
    }
    if (cluster.is_working(id, Part::daemon)) {
      survey.nodes[*node].daemon = account_of(*cluster.agent(id));
    } else {
      survey.unanswered.push_back(name + ": its daemon does not answer");
    }
    if (cluster.is_working(id, Part::optical_switch)) {
      read_switch(cluster, id, survey.nodes[*node]);
    } else {
      survey.unanswered.push_back(name + ": its switch does not answer");
    }
  }
  return survey;
}

}  // namespace gmpls::sim
