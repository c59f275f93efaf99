#include "plugins/stacking/candidates.h"

#include <algorithm>
#include <map>
#include <utility>

#include "plugins/stacking/segment_trie.h"

namespace gmpls {
namespace {

using Id = SegmentTrie::Id;

/// Every stretch of every route, and how many routes share it.
class Stretches {
 public:
  explicit Stretches(std::span<const Route> routes) {
    std::vector<Id> ending_before;
    std::vector<Id> ending_here;
    for (const Route& route : routes) {
      ending_before.assign(1, SegmentTrie::empty);
      for (std::size_t last = 0; last < route.size(); ++last) {
        ending_here.assign(1, SegmentTrie::empty);
        for (std::size_t length = 1; length <= last + 1; ++length) {
          const Id id = trie.add(raw(route[last + 1 - length]), ending_here.back());
          facts.resize(trie.size());
          facts[id] = {facts[id].routes + 1, ending_before[length - 1], route[last]};
          ending_here.push_back(id);
        }
        std::swap(ending_before, ending_here);
      }
    }
  }

  Route links(Id id) const {
    Route route;
    for (; id != SegmentTrie::empty; id = trie.tail(id)) {
      route.push_back(LinkId{trie.symbol(id)});
    }
    return route;
  }

  struct Facts {
    std::uint32_t routes = 0;
    /// The stretch without its last link.
    Id head = SegmentTrie::empty;
    LinkId last{};
  };

  SegmentTrie trie;
  std::vector<Facts> facts{1};
};

/// A shared stretch is the whole intersection of some two routes unless all its routes go on together at one end.
std::vector<Id> primary_tunnels(const Stretches& stretches) {
  std::vector<bool> extends(stretches.trie.size());
  for (Id id = 1; id < stretches.trie.size(); ++id) {
    for (const Id shorter : {stretches.trie.tail(id), stretches.facts[id].head}) {
      extends[shorter] = extends[shorter] || stretches.facts[shorter].routes == stretches.facts[id].routes;
    }
  }
  std::vector<Id> primary;
  for (Id id = 1; id < stretches.trie.size(); ++id) {
    if (stretches.facts[id].routes > 1 && !extends[id]) {
      primary.push_back(id);
    }
  }
  return primary;
}

/// Marks what comes before a link that another primary tunnel joins, and after one that another leaves.
void mark_ends(const Stretches& stretches, const std::vector<Id>& primary, std::vector<bool>& marked) {
  const SegmentTrie& trie = stretches.trie;
  // The primary tunnels on each link, and on each pair of links.
  std::vector<std::uint32_t> crossings(trie.size());
  const auto single = [&](std::uint32_t link) { return *trie.find(link, SegmentTrie::empty); };
  const auto pair = [&](std::uint32_t link, std::uint32_t next) { return *trie.find(link, single(next)); };
  for (const Id tunnel : primary) {
    for (Id rest = tunnel; rest != SegmentTrie::empty; rest = trie.tail(rest)) {
      ++crossings[single(trie.symbol(rest))];
      if (trie.length(rest) > 1) {
        ++crossings[pair(trie.symbol(rest), trie.symbol(trie.tail(rest)))];
      }
    }
  }
  for (const Id tunnel : primary) {
    for (Id rest = tunnel; trie.length(rest) > 1; rest = trie.tail(rest)) {
      if (crossings[single(trie.symbol(rest))] > crossings[pair(trie.symbol(rest), trie.symbol(trie.tail(rest)))]) {
        marked[trie.tail(rest)] = true;
      }
    }
    for (Id start = tunnel; trie.length(start) > 1; start = stretches.facts[start].head) {
      const auto& [routes, head, last] = stretches.facts[start];
      if (crossings[single(raw(last))] > crossings[pair(raw(stretches.facts[head].last), raw(last))]) {
        marked[head] = true;
      }
    }
  }
}

/// Marks what lies between two links that shared stretches join in ways with nothing in common.
void mark_middles(const Stretches& stretches, std::vector<bool>& marked) {
  std::map<std::pair<std::uint32_t, LinkId>, std::vector<Id>> by_ends;
  for (Id id = 1; id < stretches.trie.size(); ++id) {
    if (stretches.facts[id].routes > 1 && stretches.trie.length(id) > 1) {
      by_ends[{stretches.trie.symbol(id), stretches.facts[id].last}].push_back(
          stretches.trie.tail(stretches.facts[id].head));
    }
  }
  for (const auto& [ends, middles] : by_ends) {
    for (const Id middle : middles) {
      const auto avoids = [&](Id other) {
        const Route links = stretches.links(middle);
        return std::ranges::find_first_of(links, stretches.links(other)) == links.end();
      };
      marked[middle] = marked[middle] || (middles.size() > 1 && std::ranges::any_of(middles, avoids));
    }
  }
}

}  // namespace

std::vector<Route> candidate_tunnels(std::span<const Route> routes) {
  const Stretches stretches(routes);
  const std::vector<Id> primary = primary_tunnels(stretches);
  std::vector<bool> marked(stretches.trie.size());
  for (const Id tunnel : primary) {
    marked[tunnel] = true;
  }
  mark_ends(stretches, primary, marked);
  mark_middles(stretches, marked);
  std::vector<Route> tunnels;
  for (Id id = 1; id < stretches.trie.size(); ++id) {
    if (marked[id]) {
      tunnels.push_back(stretches.links(id));
    }
  }
  return tunnels;
}

}  // namespace gmpls
