#include "daemon/api/values.h"
#include "daemon/rpc/scratch.h"
#include "daemon/survey/survey.h"

namespace gmpls::survey {
namespace {

using audit::NodeAccount;

/// Asks the nodes that `wanted` picks, and returns those of them that did not answer in full.
template <typename Page>
std::vector<NodeAccount*> ask_each(audit::Survey& survey, const AskNodes& ask, std::string_view method,
                                   const std::function<bool(const NodeAccount&)>& wanted,
                                   const std::function<void(NodeAccount&, const Page&)>& read) {
  v1::NodesRequest request;
  for (const NodeId node : survey.network.node_ids()) {
    if (!survey.nodes[node].router && wanted(survey.nodes[node])) {
      request.add_nodes(survey.network.node(node).name);
    }
  }
  std::vector<NodeAccount*> silent;
  if (request.nodes().empty()) {
    return silent;
  }
  const auto account_of = [&](const std::string& name) { return &survey.nodes[survey.network.node_named(name)]; };
  for (const v1::NodePage& failed : ask(method, request.SerializeAsString(), [&](std::string_view bytes) {
         const rpc::Scratch<Page> page(bytes);
         read(*account_of(page->node()), *page);
       })) {
    silent.push_back(account_of(failed.node()));
    const std::string line = failed.node() + ": " + failed.error();
    if (std::ranges::count(survey.unanswered, line) == 0) {
      survey.unanswered.insert(std::ranges::upper_bound(survey.unanswered, line), line);
    }
  }
  return silent;
}

void read_sessions(NodeAccount& node, const v1::SessionPage& page) {
  for (const v1::Session& session : page.sessions()) {
    node.daemon->sessions.push_back({session.name(), session.sender(), session.up(), !session.has_previous(),
                                     api::get_stack(session.in_stack()), api::get_stack(session.out_stack()),
                                     api::if_set(session.has_reverse_in(), Label{session.reverse_in()}),
                                     api::if_set(session.has_reverse_out(), Label{session.reverse_out()})});
  }
}

void read_status(NodeAccount& node, const v1::NodeStatus& status) {
  audit::DaemonAccount& daemon = node.daemon.emplace();
  daemon.labels = status.labels();
  for (const v1::Neighbour& neighbour : status.neighbours()) {
    daemon.reserved[PortId{neighbour.port()}] = {neighbour.reserved()};
  }
}

void read_table(NodeAccount& node, const v1::TablePage& page) {
  std::deque<SwitchChange>& table = node.table ? *node.table : node.table.emplace();
  for (const v1::TableChange& change : page.changes()) {
    table.push_back(api::get(change));
  }
}

void read_probes(NodeAccount& node, const v1::TracePage& page) {
  for (const v1::Trace& trace : page.traces()) {
    node.probes.push_back({trace.name(), trace.error()});
  }
}

bool any_node(const NodeAccount& /*node*/) { return true; }

}  // namespace

audit::Survey begin(const v1::Network& view) {
  audit::Survey survey{network_of(view)};
  for (const v1::Node& node : view.nodes()) {
    survey.nodes.push_back({node.router_id(), node.router(), node.reason(), true});
  }
  for (const v1::Link& link : view.links()) {
    if (!link.gone()) {
      survey.fibres.push_back({link.id(), PortId{link.from_port()}, link.address()});
    }
  }
  return survey;
}

v1::ListLspsRequest every_path() {
  v1::ListLspsRequest request;
  request.set_companions(true);
  return request;
}

void add_requests(audit::Survey& survey, const v1::LspPage& page) {
  for (const v1::Lsp& lsp : page.lsps()) {
    audit::RequestedLsp& requested = survey.requests.emplace_back(audit::RequestedLsp{lsp.name(),
                                                                                      lsp.from(),
                                                                                      {lsp.bandwidth()},
                                                                                      api::get(lsp.install()),
                                                                                      api::get(lsp.options()),
                                                                                      lsp.state() == v1::LSP_STATE_UP,
                                                                                      lsp.reason(),
                                                                                      lsp.warning()});
    requested.gap = lsp.protection().gap();
    // An operator who drains something is told what cannot move, and nothing is amiss with it.
    if (lsp.warning_cause() == to_string(control::Cause::drained)) {
      requested.warning.clear();
    }
    // One that is down shows the route that it was given, and holds nothing there.
    if (requested.up || !lsp.instances().empty()) {
      for (const v1::Hop& hop : lsp.hops()) {
        requested.hops.push_back({hop.address(), api::get_depth(hop.depth())});
      }
    }
  }
}

void read_switches(audit::Survey& survey, const AskNodes& ask) {
  for (NodeAccount* node : ask_each<v1::TablePage>(survey, ask, "ReadTables", any_node, read_table)) {
    node->table.reset();
  }
}

void read_daemons_and_probe(audit::Survey& survey, const AskNodes& ask) {
  // A node that hangs is waited for only once.
  const auto has_daemon = [](const NodeAccount& node) { return node.daemon.has_value(); };
  const auto has_switch = [](const NodeAccount& node) { return node.table.has_value(); };
  for (NodeAccount* node : ask_each<v1::NodeStatus>(survey, ask, "GetStatus", any_node, read_status)) {
    node->daemon.reset();
  }
  for (NodeAccount* node : ask_each<v1::SessionPage>(survey, ask, "ListSessions", has_daemon, read_sessions)) {
    node->daemon.reset();
  }
  ask_each<v1::TracePage>(survey, ask, "Trace", has_switch, read_probes);
}

}  // namespace gmpls::survey
