// A link of the model is a pair of opposite fibres, but many files list each fibre, and not all of them say so.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "lib/formats/source.h"
#include "lib/network/network.h"

namespace gmpls {

struct Listing {
  /// The pairs of a link and one that is listed the other way, and the links that are left.
  std::size_t both_ways = 0;
  std::size_t one_way = 0;

  bool is_mostly_both_ways() const { return both_ways > one_way; }
};

Listing count_directions(std::vector<std::pair<NodeId, NodeId>> ends);

/// Says that the links which are listed both ways were kept as parallel ones, and how to have them paired.
void warn_of_doubled_links(Source& source, const Listing& listing);

/// Adds links to a network. It drops self-loops, and pairs opposite directions in the order in which they come.
class LinkPairer {
 public:
  LinkPairer(Source& source, Network& network) : source_(source), network_(network) {}

  /// The fibre that `link` became, unless it was dropped.
  std::optional<LinkId> add(std::size_t line, const Link& link, bool directed);
  /// Warns of the directions that were never listed.
  void finish();

 private:
  Source& source_;
  Network& network_;
  /// The fibres that were made up as the opposite of a listed direction, by their ends, with that direction's line.
  std::multimap<std::pair<NodeId, NodeId>, std::pair<LinkId, std::size_t>> unlisted_;
};

}  // namespace gmpls
