// The TE database: the network as its nodes describe it. A link exists once both of its ends have named each other.
//
// It is updated with one node's description at a time, which may come from the node, the PCE's config or the IGP. Nodes
// are matched by name, and fibres by the interface at which they arrive. Ids are never reused, so any that other code
// holds stays valid: a link that goes away keeps its id and is marked as gone. `tidied` renumbers everything, and is
// for when no LSP holds an id.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "lib/control/failure.h"
#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"
#include "lib/plan/plan.h"

namespace gmpls::pce {

class TeDatabase {
 public:
  /// What a routing protocol says of a fibre. It is applied on top of the node's own description.
  struct Advertised {
    double metric = 1;
    /// Used only if the node gives no delay.
    std::optional<double> delay;
    /// Used only if it is less than the node's capacity.
    std::optional<Rate> reservable;
    /// Reserved by LSPs that are not in the books, and so taken off the capacity.
    Rate foreign;
  };

  /// Adds the node, or replaces its earlier description.
  NodeId update(NodeConfig node);
  /// For a node that has no links left. It keeps its id, and `update` brings it back.
  void forget(NodeId node);
  bool is_forgotten(NodeId node) const { return forgotten_.contains(node); }
  /// Sets it for the fibre that arrives at `arrival`. True if the network has changed.
  bool set_advertised(Interface arrival, const std::optional<Advertised>& advertised);
  void set_rules(const Rules& rules) { network_.rules = rules; }
  /// The label rules as they were set, with the rules on distance of the first node by router id that has any.
  Rules reported_rules() const;
  /// The same network without what has gone. Nodes are in order of router id and links in order of address, so ids do
  /// not depend on who came first.
  TeDatabase tidied() const;
  bool is_tidy() const { return tidy_; }
  /// Changes when ids are renumbered. Two copies with the same value agree on every id that both have.
  std::uint64_t numbering() const { return numbering_; }

  const Network& network() const { return network_; }
  const NodeConfig& config(NodeId node) const { return configs_[node]; }
  bool exists(LinkId link) const { return fibres_[link].exists; }
  const std::vector<LinkId>& gone() const { return gone_; }
  /// A fibre as the node that sends on it knows it.
  const LinkConfig& port(LinkId link) const { return fibres_[link].port; }
  /// The interface at the fibre's far end, by which an explicit route names it.
  Interface arrival(LinkId link) const { return fibres_[link].arrival; }
  std::optional<LinkId> arriving_at(Interface interface) const;

  /// Nothing if a node or a link of the route is not known.
  std::optional<Lsp> lsp_of(const LspSpec& spec) const;
  /// Sets what the books and the planner must know of one path's protection. A standby is an LSP of its own there.
  void mark_protection(const Protection& protection, Lsp& lsp) const;
  /// Writes the ends, route and depths of `lsp` into `spec`, as names and addresses.
  void describe(const Lsp& lsp, LspSpec& spec) const;
  /// The ingress and each known node that the route arrives at, once each.
  std::vector<NodeId> nodes_of(const LspSpec& spec) const;
  /// Turns a node's fault into a Failure, with the name of the place instead of its address.
  control::Failure explain(const Fault& fault) const;

 private:
  struct Fibre {
    LinkConfig port;
    Interface arrival;
    bool exists = false;
  };

  struct End {
    NodeId node{};
    /// Among the node's links.
    std::size_t position = 0;
  };

  NodeId set_node(NodeConfig node);
  void join(End near);
  void apply_advertised(LinkId link);
  void set_fibre(LinkId link, End from, End to);
  const LinkConfig& link_at(End end) const { return configs_[end.node].links[end.position]; }

  Network network_;
  IdVector<NodeId, NodeConfig> configs_;
  IdVector<LinkId, Fibre> fibres_;
  std::map<Interface, End> ends_;
  std::map<Interface, LinkId> arrivals_;
  std::map<Interface, Advertised> advertised_;
  std::vector<LinkId> gone_;
  std::set<NodeId> forgotten_;
  std::uint64_t numbering_ = 0;
  bool tidy_ = true;
};

bool counts_labels_alike(const Rules& one, const Rules& other);
/// Why two nodes cannot be in one network, if they cannot.
std::optional<std::string> clash(const NodeConfig& node, const NodeConfig& other);

}  // namespace gmpls::pce
