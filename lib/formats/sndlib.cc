#include "lib/formats/sndlib.h"

#include <algorithm>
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
  const Rate installed = capacity.empty() ? Rate{} : parse_rate(capacity, DecimalMark::usually_point, unit_);
  // Most instances ask which capacity to buy, and so have none installed.
  if (installed > Rate{}) {
    edge.capacity = installed;
  }
  graph_.add_edge(edge);
}

void SndlibModel::add_demand(std::size_t line, std::string_view id, std::string_view from, std::string_view to,
                             std::string_view value, std::string_view max_path_length) {
  build_network();
  const NodeId ingress = demands_->node(from);
  const NodeId egress = demands_->node(to);
  demands_->add_traffic(line, ingress, egress, parse_rate(value, DecimalMark::usually_point, unit_), id);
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
