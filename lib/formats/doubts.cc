#include "lib/formats/doubts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

bool is_whole(Position place) { return place.lon == std::round(place.lon) && place.lat == std::round(place.lat); }

/// Layout programs scale their drawings to the unit square.
bool is_near_origin(Position place) { return std::abs(place.lon) <= 2 && std::abs(place.lat) <= 2; }

struct DemandPairs {
  std::size_t pairs = 0;
  std::size_t ends = 0;
  bool any_runs_back = false;
};

/// It stops at the first demand that runs against an earlier one.
DemandPairs count_pairs(const std::vector<Demand>& demands) {
  std::unordered_set<std::uint64_t> pairs;
  std::unordered_set<NodeId> ends;
  const auto key = [](NodeId from, NodeId to) { return std::uint64_t{raw(from)} << 32U | raw(to); };
  for (const Demand& demand : demands) {
    if (demand.to.size() != 1) {
      continue;
    }
    if (pairs.contains(key(demand.to.front(), demand.from))) {
      return {.any_runs_back = true};
    }
    pairs.insert(key(demand.from, demand.to.front()));
    ends.insert({demand.from, demand.to.front()});
  }
  return {pairs.size(), ends.size()};
}

/// Whether each demand probably stands for both directions. The sign is that every pair of nodes has a demand one way
/// only, or that so many do that a random list would have had several pairs with both.
bool looks_two_way(const DemandPairs& found) {
  constexpr std::size_t beyond_chance = 8;
  const std::size_t ordered_pairs = found.ends * (found.ends - 1);
  return found.pairs > 3 &&
         (2 * found.pairs == ordered_pairs || found.pairs * found.pairs >= beyond_chance * ordered_pairs);
}

}  // namespace

void settle_coordinates(Reading& reading) {
  Network& network = reading.file.network;
  std::vector<Position> places;
  for (const NodeId id : network.node_ids()) {
    if (const auto& place = network.node(id).position) {
      places.push_back(*place);
    }
  }
  if (places.empty()) {
    return;
  }
  const bool all_unset = places.size() > 1 && std::ranges::count(places, Position()) == std::ssize(places);
  const bool could_be_drawn = std::ranges::all_of(places, is_whole) || std::ranges::all_of(places, is_near_origin);
  network.geographic = network.geographic && !all_unset && std::ranges::all_of(places, is_on_earth) &&
                       (reading.coordinates == Coordinates::longitude_and_latitude ||
                        (reading.coordinates == Coordinates::unspecified && !could_be_drawn));
  if (!network.geographic || could_be_drawn || reading.file.format == "yaml") {
    return;
  }
  // Where a format requires a position for every node, files write 0, 0 for one that is not known.
  for (const NodeId id : network.node_ids()) {
    if (Node& node = network.node(id); node.position == Position()) {
      node.position.reset();
      reading.source.warn(0, fmt::format("the node '{}' is at 0, 0, which was read as no position", node.name));
    }
  }
}

void warn_of_unlikely_distances(Reading& reading) {
  constexpr double round_the_earth_km = 40'000;
  constexpr double slowest_ms = 1000;
  const Network& network = reading.file.network;
  double longest = 0;
  double slowest = 0;
  for (const LinkId id : network.link_ids()) {
    longest = std::max(longest, network.link(id).length.value_or(0));
    slowest = std::max(slowest, network.link(id).delay.value_or(0));
  }
  if (longest > round_the_earth_km && !reading.options.length_unit) {
    reading.source.warn(
        0, fmt::format("a link of {:g} km is unlikely; --length-unit names the unit of bare lengths", longest));
  }
  if (slowest > slowest_ms && !reading.options.delay_unit) {
    reading.source.warn(
        0, fmt::format("a link of {:g} ms is unlikely; --delay-unit names the unit of bare delays", slowest));
  }
}

void settle_demand_directions(Reading& reading) {
  std::vector<Demand>& demands = reading.file.demands;
  const DemandPairs found = count_pairs(demands);
  if (reading.options.both_ways) {
    if (found.any_runs_back) {
      reading.source.warn(0, "some demands already run both ways, and --both-ways adds to those too");
    }
    demands = reading.source.at(0, [&] { return both_ways(demands); });
  } else if (found.pairs > 0 && (reading.demands_may_be_two_way || looks_two_way(found))) {
    reading.source.warn(0, "no demand has one that runs back; if each stands for both directions, give --both-ways");
  }
}

void refuse_known_format(const Source& source, std::string_view first_line) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> known{
      {{"?sndlib native format; type: model", "an SNDlib model, which has no network in it"},
       {"?sndlib native format; type: solution", "an SNDlib solution, which has no network in it"},
       {"version https://git-lfs", "a Git LFS pointer; fetch the file that it stands for"},
       {"*vertices", "a Pajek network, which is not read; save it as GML or GraphML"},
       {"*network", "a Pajek network, which is not read; save it as GML or GraphML"},
       {"topology: (", "a BRITE topology, which is not read; save its edges as a table"},
       {"33d32945 stp", "a SteinLib problem, which is not read; save its edges as a table"},
       {"nodedef>", "a GDF graph, which is not read; save it as GML or GraphML"}}};
  const std::string start = lower_case(first_line.substr(0, 64));
  for (const auto& [signature, kind] : known) {
    if (start.starts_with(signature)) {
      source.fail(0, fmt::format("this is {}", kind));
    }
  }
}

}  // namespace gmpls
