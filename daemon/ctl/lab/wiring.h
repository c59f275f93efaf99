// The links of a running lab, as its nodes' configs have them, and changes to them.
#pragma once

#include "daemon/config/config.h"
#include "daemon/ctl/lab/layout.h"

namespace gmpls::ctl {

/// Changes are gathered, and `commit` makes them. Nodes are given by their position in the lab.
class Wiring {
 public:
  /// The lab must be locked, and outlive it.
  explicit Wiring(Lab& lab);

  const NodeConfig& config(std::size_t node) const { return nodes_[node].config; }
  /// The router id for a new node: the one that a node of this name had before, or else one that no node has had.
  Ipv4 router_id_for(const std::string& name) const;

  /// `link` has the limits that both ends get. Returns the first node's end.
  LinkConfig add_link(std::size_t one, std::size_t other, const LinkConfig& link);
  /// Removes every link between the two, and returns how many there were.
  std::size_t remove_links(std::size_t one, std::size_t other);
  /// Rewrites the configs, and reloads the processes that run. If one refuses, all is put back and it throws.
  void commit();

 private:
  struct Member {
    NodeConfig config;
    /// The file as it was found.
    std::string text;
    /// The line of each of `config.links`.
    std::vector<std::string> lines;
    bool rewired = false;
  };

  Ipv4 base() const { return {nodes_.front().config.router_id.value & 0xffff0000U}; }
  LinkConfig new_end(std::size_t node, std::size_t neighbour, LinkConfig link) const;
  Ipv4 unused_address() const;
  void update_reaches();
  /// Writes the node's config and reloads its processes. Returns the first error.
  std::string install(std::size_t node, const std::string& text) const;

  Lab& lab_;
  std::vector<Member> nodes_;
  std::vector<RemovedEnd> removed_ends_;
  /// The devices that are to go once no daemon uses them, and those that were made for this change.
  std::vector<std::pair<std::size_t, PortId>> old_devices_;
  std::vector<std::pair<std::size_t, PortId>> new_devices_;
};

}  // namespace gmpls::ctl
