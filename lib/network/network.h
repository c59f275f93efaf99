// The network as a planner sees it: named nodes, joined by pairs of opposite fibres. The readers of lib/formats and the
// PCE's TE database both build one, so the same planning code serves files and live networks.
//
// A Network holds capacities, metrics, delays and label budgets, and the Rules that all nodes share (rules.h), such as
// the stack limit. It does not hold LSPs or what they use. Traffic to be carried is a list of Demands (demand.h). The
// rest of this library answers questions about the graph: the shortest route (shortest_route.h), how long a detour may
// be (route_bounds.h), what fails together (risks.h), and two routes that do not (disjoint_routes.h).
//
// It keeps these true:
// - Node names are unique.
// - A LinkId names one fibre. Fibres 2k and 2k+1 are the two directions of one link.
// - Parallel links stay apart, and no fibre joins a node to itself.
// - A limit that is absent is no limit.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lib/network/ids.h"
#include "lib/network/rate.h"
#include "lib/network/rules.h"

namespace gmpls {

struct Position {
  double lon = 0;
  double lat = 0;
  bool operator==(const Position&) const = default;
};

struct Node {
  std::string name;
  std::optional<std::uint32_t> max_labels;
  std::optional<std::uint32_t> converters;
  std::optional<Position> position;
  bool operator==(const Node&) const = default;
};

/// One fibre.
struct Link {
  NodeId from{};
  NodeId to{};
  std::optional<Rate> capacity;
  double metric = 1;
  std::optional<std::uint32_t> wavelengths;
  /// The labels that `to` can recognise on this fibre, in a per-fibre space.
  std::optional<std::uint32_t> max_labels;
  /// In km and ms, where they were given. Network::length and Network::delay also work out those that were not.
  std::optional<double> length;
  std::optional<double> delay;
  /// The shared risk link groups that it is in.
  std::vector<std::uint32_t> srlgs;
  bool operator==(const Link&) const = default;
};

/// Whether the numbers could be a longitude and a latitude.
bool is_on_earth(Position position);

/// The fibre that runs the other way.
constexpr LinkId opposite(LinkId link) { return LinkId{raw(link) ^ 1U}; }

class Network {
 public:
  std::string name;
  Rules rules;
  /// False if the nodes' positions are those of a drawing, and so say nothing of lengths.
  bool geographic = true;

  /// Throws InputError if the name is empty or taken.
  NodeId add_node(Node node);
  /// Adds `link` and its mirror image, and returns the id of `link`. Throws InputError for a self-loop.
  LinkId add_link_pair(const Link& link);

  std::size_t node_count() const { return nodes_.size(); }
  /// Counts fibres: twice the links of a network file.
  std::size_t link_count() const { return links_.size(); }
  IdRange<NodeId> node_ids() const { return IdRange<NodeId>(nodes_.size()); }
  IdRange<LinkId> link_ids() const { return IdRange<LinkId>(links_.size()); }

  const Node& node(NodeId id) const { return nodes_[id]; }
  const Link& link(LinkId id) const { return links_[id]; }
  /// For changing limits. A node's name and a link's ends must stay as they are.
  Node& node(NodeId id) { return nodes_[id]; }
  Link& link(LinkId id) { return links_[id]; }

  /// In km: as given, or else the great circle between the ends.
  std::optional<double> length(LinkId id) const;
  /// In ms: as given, or else 5 microseconds for each km.
  std::optional<double> delay(LinkId id) const;
  /// What the link adds to a route under `rules.metric`. One of unknown length counts as the longest on earth.
  double metric(LinkId id) const;

  /// The fibres that leave a node, in order of id. Their opposites are the ones that enter it.
  std::span<const LinkId> out_links(NodeId id) const { return out_links_[id]; }
  std::vector<LinkId> links_between(NodeId from, NodeId to) const;

  std::optional<NodeId> find_node(std::string_view node_name) const;
  /// Throws InputError, with the nearest valid name.
  NodeId node_named(std::string_view node_name) const;
  /// "A>B".
  std::string describe(LinkId id) const;

  bool operator==(const Network&) const = default;

 private:
  struct NameHash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  IdVector<NodeId, Node> nodes_;
  IdVector<LinkId, Link> links_;
  IdVector<NodeId, std::vector<LinkId>> out_links_;
  std::unordered_map<std::string, NodeId, NameHash, std::equal_to<>> ids_by_name_;
};

}  // namespace gmpls
