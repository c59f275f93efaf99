// A network drawn as SVG, with a value on each node and link.
#pragma once

#include <string>
#include <vector>

#include "lib/plan/plan.h"

namespace gmpls {

/// Where each node is drawn, with x to the right and y upwards.
using Layout = IdVector<NodeId, Position>;

/// Nodes keep their own positions, and those that have none are placed by their distances in hops. Always the same.
Layout lay_out(const Network& network);

struct MapRoute {
  std::string name;
  std::vector<Hop> hops;
};

struct MapValues {
  std::string title;
  /// Shown by a node's size and shade. Empty for none.
  std::string node_title;
  IdVector<NodeId, double> node_values;
  /// For each fibre. The greater of a link's two is shown by its width. Empty for none.
  std::string link_title;
  IdVector<LinkId, double> link_values;
  /// For one scale across several maps. Each is raised to this map's greatest value.
  double node_scale = 0;
  double link_scale = 0;
  /// For Page::route_chooser, which shows one at a time.
  std::vector<MapRoute> routes;
  std::size_t first_shown = 0;
};

std::string network_map(const Network& network, const Layout& layout, const MapValues& values);

}  // namespace gmpls
