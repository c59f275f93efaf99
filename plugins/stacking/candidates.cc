#include "plugins/stacking/candidates.h"

#include <algorithm>
#include <ranges>
#include <tuple>
#include <utility>

namespace gmpls {
namespace {

using Id = SegmentTrie::Id;

/// Every stretch of every route, and how many routes share it.
class Stretches {
 public:
  /// Each stretch of a route is the start of one of its ends. The ends are visited depth first, so the starts of an
  /// end's tail are at hand, and each start of the end is one link longer than one of those.
  explicit Stretches(const RouteEnds& routes) {
    const SegmentTrie& ends = routes.trie();
    // By the length of the end that is being visited, and then by their own.
    std::vector<std::vector<Id>> starts{{SegmentTrie::empty}};
    std::vector<Id> pending;
    const auto put_off = [&](Id end) { pending.push_back(end); };
    ends.for_each_longer(SegmentTrie::empty, put_off);
    while (!pending.empty()) {
      const Id end = pending.back();
      pending.pop_back();
      ends.for_each_longer(end, put_off);
      starts.resize(std::max<std::size_t>(starts.size(), ends.length(end) + 1));
      std::vector<Id>& own = starts[ends.length(end)];
      own.assign(1, SegmentTrie::empty);
      for (const Id tail : starts[ends.length(end) - 1]) {
        const Id id = trie.add(ends.symbol(end), tail);
        if (id == facts.size()) {
          facts.push_back({0, own.back(), tail == SegmentTrie::empty ? LinkId{ends.symbol(end)} : facts[tail].last});
        }
        facts[id].routes += routes.routes(end);
        own.push_back(id);
      }
    }
  }

  Route links(Id id) const {
    Route route;
    route.reserve(trie.length(id));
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
  const SegmentTrie& trie = stretches.trie;
  // The first link, the last link and the middle of each shared stretch.
  std::vector<std::tuple<std::uint32_t, LinkId, Id>> shared;
  for (Id id = 1; id < trie.size(); ++id) {
    if (stretches.facts[id].routes > 1 && trie.length(id) > 1) {
      shared.emplace_back(trie.symbol(id), stretches.facts[id].last, trie.tail(stretches.facts[id].head));
    }
  }
  std::ranges::sort(shared);
  const auto ends_of = [](const auto& stretch) { return std::pair(std::get<0>(stretch), std::get<1>(stretch)); };
  for (auto first = shared.begin(), last = first; first != shared.end(); first = last) {
    last = std::find_if(first, shared.end(), [&](const auto& other) { return ends_of(other) != ends_of(*first); });
    if (last - first == 1) {
      continue;
    }
    for (const auto& [first_link, last_link, middle] : std::span(first, last)) {
      Route links = stretches.links(middle);
      std::ranges::sort(links);
      const auto avoids = [&](const auto& other) {
        Id rest = std::get<2>(other);
        while (rest != SegmentTrie::empty && !std::ranges::binary_search(links, LinkId{trie.symbol(rest)})) {
          rest = trie.tail(rest);
        }
        return rest == SegmentTrie::empty;
      };
      marked[middle] = marked[middle] || std::any_of(first, last, avoids);
    }
  }
}

}  // namespace

void RouteEnds::add(std::span<const LinkId> route) {
  Id end = SegmentTrie::empty;
  for (const LinkId link : route | std::views::reverse) {
    end = trie_.add(raw(link), end);
    if (end == routes_.size()) {
      routes_.push_back(0);
    }
    ++routes_[end];
  }
}

void for_each_candidate_tunnel(const RouteEnds& routes, const std::function<void(const Route&)>& visit) {
  const Stretches stretches(routes);
  const std::vector<Id> primary = primary_tunnels(stretches);
  std::vector<bool> marked(stretches.trie.size());
  for (const Id tunnel : primary) {
    marked[tunnel] = true;
  }
  mark_ends(stretches, primary, marked);
  mark_middles(stretches, marked);
  for (Id id = 1; id < stretches.trie.size(); ++id) {
    if (marked[id]) {
      visit(stretches.links(id));
    }
  }
}

std::vector<Route> candidate_tunnels(std::span<const Route> routes) {
  RouteEnds ends;
  for (const Route& route : routes) {
    ends.add(route);
  }
  std::vector<Route> tunnels;
  for_each_candidate_tunnel(ends, [&](const Route& tunnel) { tunnels.push_back(tunnel); });
  return tunnels;
}

}  // namespace gmpls
