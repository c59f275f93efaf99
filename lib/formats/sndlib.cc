#include "lib/formats/sndlib.h"

#include <algorithm>
#include <cmath>
#include <string>

#include <fmt/core.h>

namespace gmpls {

void SndlibModel::set_unit(std::size_t line, std::string_view unit) {
  if (const auto size = rate_unit(unit)) {
    unit_ = *size;
  } else if (!unit.empty()) {
    reading_.source.warn(line, fmt::format("the unit '{}' is not a rate, so values were read as Mbit/s", unit));
  }
}

void SndlibModel::add_node(std::size_t line, std::string_view id, std::string_view x, std::string_view y) {
  if (demands_) {
    throw InputError("nodes must come before demands");
  }
  Node node{.name = std::string(id)};
  if (!x.empty() || !y.empty()) {
    node.position = {parse_number(x), parse_number(y)};
  }
  graph_.add_node(line, id, node);
}

void SndlibModel::add_link(std::size_t line, std::string_view from, std::string_view to, std::string_view capacity) {
  if (demands_) {
    throw InputError("links must come before demands");
  }
  GraphBuilder::Edge edge{.line = line, .from = std::string(from), .to = std::string(to)};
  const Rate installed = capacity.empty() ? Rate{} : reading_.quantities.capacity(line, capacity, unit_);
  // Most instances ask which capacity to buy, and so have none installed.
  if (installed > Rate{}) {
    edge.capacity = installed;
  }
  graph_.add_edge(edge);
}

void SndlibModel::add_demand(std::size_t line, std::string_view id, std::string_view from, std::string_view to,
                             std::string_view routing_unit, std::string_view value, std::string_view max_path_length) {
  build_network();
  const NodeId ingress = demands_->node(from);
  const NodeId egress = demands_->node(to);
  // A demand's value counts routing units, each of which takes that much of a link's capacity.
  const double each = routing_unit.empty() ? 1 : parse_number(routing_unit);
  const double bps = each * static_cast<double>(reading_.quantities.traffic(line, value, unit_).bps);
  if (each <= 0 || bps > static_cast<double>(max_rate.bps)) {
    throw InputError(
        fmt::format("the routing unit must be above 0, and times the value at most {}", to_string(max_rate)));
  }
  demands_->add_traffic(line, ingress, egress, Rate{std::llround(bps)}, id);
  if (!max_path_length.empty() && lower_case(max_path_length) != "unlimited" && !warned_of_path_length_) {
    reading_.source.warn(line, "the demands' limits on path length are not applied");
    warned_of_path_length_ = true;
  }
}

void SndlibModel::build_network() {
  if (!demands_) {
    reading_.file.network = graph_.build();
    demands_.emplace(reading_.demand_builder());
    demands_->reserve(static_cast<std::size_t>(std::ranges::count(reading_.source.text(), '\n')));
  }
}

void SndlibModel::finish() {
  build_network();
  reading_.file.demands = demands_->finish();
}

}  // namespace gmpls
