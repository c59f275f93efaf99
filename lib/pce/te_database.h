// The TE database: the network as its nodes describe it. A link exists once both of its ends have named each other.
//
// It takes one node's description at a time, and does not care who gave it. A node's key is its name, and a fibre's is
// the interface at which it arrives. Ids are only ever added, so whatever holds one stays valid: a link that goes away
// keeps its id and is marked as gone. `tidied` starts afresh, for when nothing holds an id.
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
  /// What a routing protocol says of a fibre, which is laid over what its node says.
  struct Advertised {
    double metric = 1;
    /// Counts if the node gives none.
    std::optional<double> delay;
    /// Counts if it is less than the node's capacity.
    std::optional<Rate> reservable;
    /// Reserved by LSPs that are not in the books, and so taken off the capacity.
    Rate foreign;
  };

  /// Adds the node, or takes the place of what was known of it.
  NodeId update(NodeConfig node);
  /// For a node that has no links left. It keeps its id, and `update` brings it back.
  void forget(NodeId node);
  bool is_forgotten(NodeId node) const { return forgotten_.contains(node); }
  /// For the fibre that arrives there. True if that is a change to the network.
  bool set_advertised(Interface arrival, const std::optional<Advertised>& advertised);
  void set_rules(const Rules& rules) { network_.rules = rules; }
  /// The label rules as they were set, with the rules on distance of the first node by router id that has any.
  Rules reported_rules() const;
  /// The same network without what has gone. Nodes are in order of router id and links in order of address, so ids do
  /// not depend on who came first.
  TeDatabase tidied() const;
  bool is_tidy() const { return tidy_; }
  /// Two databases of one numbering agree on every id that both have.
  std::uint64_t numbering() const { return numbering_; }

  const Network& network() const { return network_; }
  const NodeConfig& config(NodeId node) const { return configs_[node]; }
  bool exists(LinkId link) const { return fibres_[link].exists; }
  const std::vector<LinkId>& gone() const { return gone_; }
  /// A fibre as the node that sends on it knows it.
  const LinkConfig& port(LinkId link) const { return fibres_[link].port; }
  /// How a route names the fibre.
  Interface arrival(LinkId link) const { return fibres_[link].arrival; }
  std::optional<LinkId> arriving_at(Interface interface) const;

  /// Nothing if a node or a link of the route is not known.
  std::optional<Lsp> lsp_of(const LspSpec& spec) const;
  /// Sets what the books and the planner must know of one path's protection. A standby is an LSP of its own there.
  void mark_protection(const Protection& protection, Lsp& lsp) const;
  /// Sets all of `spec` that `lsp` decides.
  void describe(const Lsp& lsp, LspSpec& spec) const;
  /// The ingress and each known node that the route arrives at, once each.
  std::vector<NodeId> nodes_of(const LspSpec& spec) const;
  /// With the place by name.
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
