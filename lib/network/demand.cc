#include "lib/network/demand.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

std::optional<NodeId> repeated(const std::vector<NodeId>& nodes) {
  if (nodes.size() < 2) {
    return std::nullopt;
  }
  std::vector<NodeId> sorted = nodes;
  std::ranges::sort(sorted);
  const auto twice = std::ranges::adjacent_find(sorted);
  return twice == sorted.end() ? std::nullopt : std::optional(*twice);
}

}  // namespace

void check_demand(const Network& network, const Demand& demand) {
  const auto name = [&](NodeId id) -> const std::string& { return network.node(id).name; };
  if (demand.to.empty()) {
    throw InputError(fmt::format("the demand from {} has no destination", name(demand.from)));
  }
  if (std::ranges::find(demand.to, demand.from) != demand.to.end()) {
    throw InputError(fmt::format("the demand starts and ends at {}", name(demand.from)));
  }
  if (const auto leaf = repeated(demand.to)) {
    throw InputError(fmt::format("the demand lists the leaf {} twice", name(*leaf)));
  }
  if (demand.bandwidth < Rate{} || demand.bandwidth > max_rate) {
    throw InputError(fmt::format("the bandwidth must be from 0 to {}", to_string(max_rate)));
  }
  if (demand.max_delay && (std::isnan(*demand.max_delay) || *demand.max_delay < 0)) {
    throw InputError("max_delay must not be negative");
  }
  if (demand.route.empty()) {
    return;
  }
  if (demand.to.size() > 1) {
    throw InputError("a multicast demand cannot have a route");
  }
  if (demand.route.front() != demand.from || demand.route.back() != demand.to.front()) {
    throw InputError(fmt::format("the route must run from {} to {}, not from {} to {}", name(demand.from),
                                 name(demand.to.front()), name(demand.route.front()), name(demand.route.back())));
  }
  if (const auto node = repeated(demand.route)) {
    throw InputError(fmt::format("the route visits {} twice", name(*node)));
  }
  for (std::size_t hop = 1; hop < demand.route.size(); ++hop) {
    if (network.links_between(demand.route[hop - 1], demand.route[hop]).empty()) {
      throw InputError(fmt::format("the route needs a link from {} to {}, and there is none",
                                   name(demand.route[hop - 1]), name(demand.route[hop])));
    }
  }
}

std::vector<Demand> both_ways(const std::vector<Demand>& demands) {
  if (2 * demands.size() > max_demands) {
    throw InputError(fmt::format("both ways, the demands are over the limit of {}", max_demands));
  }
  std::unordered_set<std::string> names;
  for (const Demand& demand : demands) {
    names.insert(demand.name);
  }
  std::vector<Demand> both;
  for (const Demand& demand : demands) {
    both.push_back(demand);
    if (demand.to.size() != 1) {
      continue;
    }
    Demand& back = both.emplace_back(demand);
    std::swap(back.from, back.to.front());
    std::ranges::reverse(back.route);
    while (!back.name.empty() && !names.insert(back.name).second) {
      back.name += "-back";
    }
  }
  total_bandwidth(both);
  return both;
}

Rate total_bandwidth(const std::vector<Demand>& demands) {
  Rate total;
  for (const Demand& demand : demands) {
    total += demand.bandwidth;
    if (total > max_total_rate) {
      throw InputError(fmt::format("the demands add up to more than the limit of {}", to_string(max_total_rate)));
    }
  }
  return total;
}

}  // namespace gmpls
