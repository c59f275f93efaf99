#include "lib/formats/directions.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/formats/limits.h"

namespace gmpls {

Listing count_directions(std::vector<std::pair<NodeId, NodeId>> ends) {
  std::erase_if(ends, [](const auto& link) { return link.first == link.second; });
  const auto backward =
      std::partition(ends.begin(), ends.end(), [](const auto& link) { return link.first < link.second; });
  std::for_each(backward, ends.end(), [](auto& link) { std::swap(link.first, link.second); });
  std::sort(ends.begin(), backward);
  std::sort(backward, ends.end());
  std::vector<std::pair<NodeId, NodeId>> paired;
  std::set_intersection(ends.begin(), backward, backward, ends.end(), std::back_inserter(paired));
  return {paired.size(), ends.size() - 2 * paired.size()};
}

void warn_of_doubled_links(Source& source, const Listing& listing) {
  source.warn(0, fmt::format("links that are listed both ways ({} in all) were read as two parallel links each; "
                             "--links directed reads each such pair as one",
                             listing.both_ways));
}

std::optional<LinkId> LinkPairer::add(std::size_t line, const Link& link, bool directed) {
  if (link.from == link.to) {
    source_.warn(line, fmt::format("dropped the link from '{}' to itself", network_.node(link.from).name));
    return std::nullopt;
  }
  const auto waiting = unlisted_.lower_bound({link.from, link.to});
  if (directed && waiting != unlisted_.end() && waiting->first == std::pair(link.from, link.to)) {
    const LinkId id = waiting->second.first;
    network_.link(id) = link;
    unlisted_.erase(waiting);
    return id;
  }
  source_.check_limit(line, network_.link_count() / 2 + 1, limits::links, "links");
  const LinkId id = network_.add_link_pair(link);
  if (directed) {
    unlisted_.insert({{link.to, link.from}, {opposite(id), line}});
  }
  return id;
}

void LinkPairer::finish() {
  if (unlisted_.empty()) {
    return;
  }
  const auto [id, line] = std::ranges::min_element(unlisted_, {}, [](const auto& one) { return one.second; })->second;
  source_.warn(line, fmt::format("links are two-way, so the missing direction was added to {}: {} ({} in all)",
                                 network_.describe(opposite(id)), network_.describe(id), unlisted_.size()));
}

}  // namespace gmpls
