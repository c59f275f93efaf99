// The TE database: the network as its nodes describe it. A link exists once both of its ends have named each other.
//
// It never changes, so a planner on another thread can keep using one while the PCE moves on to the next. Nodes are in
// order of router id and links in order of address, so ids do not depend on who registered first.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"
#include "lib/plan/plan.h"

namespace gmpls::pce {

class Topology {
 public:
  explicit Topology(std::vector<NodeConfig> nodes);

  const Network& network() const { return network_; }
  const NodeConfig& config(NodeId node) const { return configs_[node]; }
  /// A fibre as the node that sends on it knows it.
  const LinkConfig& port(LinkId link) const { return config(network_.link(link).from).link(ports_[link]); }
  /// How a route names the fibre.
  Interface arrival(LinkId link) const { return config(network_.link(link).from).remote_end(port(link)); }
  std::optional<LinkId> arriving_at(Interface interface) const;

  /// Nothing if a node or a link of the route is not known.
  std::optional<Lsp> lsp_of(const LspSpec& spec) const;
  /// Sets all of `spec` that `lsp` decides.
  void describe(const Lsp& lsp, LspSpec& spec) const;
  /// The names of the ingress and of each known node that the route arrives at.
  std::vector<std::string> nodes_of(const LspSpec& spec) const;
  /// The cause, and the place by name.
  std::string explain(const Fault& fault) const;

 private:
  Network network_;
  IdVector<NodeId, NodeConfig> configs_;
  IdVector<LinkId, LinkId> ports_;
  std::map<Interface, LinkId> arrivals_;
};

/// Why two nodes cannot be in one network, if they cannot.
std::optional<std::string> clash(const NodeConfig& node, const NodeConfig& other);

}  // namespace gmpls::pce
