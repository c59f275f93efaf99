#include "lib/formats/write.h"

#include <algorithm>

#include <fmt/format.h>

#include "lib/formats/csv.h"
#include "lib/formats/escape.h"
#include "lib/network/input_error.h"

namespace gmpls {
namespace {

/// "A>X>B" or "B|C". Throws InputError if it could be read back as other nodes.
std::string joined_names(const Network& network, const std::vector<NodeId>& nodes, char separator) {
  std::string text;
  bool plain = true;
  for (const NodeId id : nodes) {
    const std::string& name = network.node(id).name;
    plain = plain && name.find(separator) == std::string::npos && trim(name) == name;
    text.append(text.empty() ? 0 : 1, separator).append(name);
  }
  if (nodes.size() > 1 && (!plain || network.find_node(text))) {
    throw InputError(fmt::format("CSV cannot keep the names in '{}' apart; write YAML instead", text));
  }
  return text;
}

/// In Mbit/s, exactly, as a number that a spreadsheet can add up.
std::string in_mbps(Rate rate) {
  const std::int64_t unit = mbps(1).bps;
  std::string fraction = fmt::format(".{:06}", rate.bps % unit);
  fraction.erase(fraction.find_last_not_of('0') + 1);
  return std::to_string(rate.bps / unit) + (fraction == "." ? "" : fraction);
}

/// Such as ` [label="10G", metric="2"]`, or nothing.
std::string dot_link_attributes(const Link& link) {
  std::vector<std::string> items;
  const auto add = [&](std::string_view key, const auto& value) {
    if (value) {
      items.push_back(fmt::format("{}=\"{}\"", key, *value));
    }
  };
  add("label",
      link.capacity ? std::optional(to_string(*link.capacity) + (link.capacity->bps == 0 ? "M" : "")) : std::nullopt);
  add("metric", link.metric != 1 ? std::optional(link.metric) : std::nullopt);
  add("wavelengths", link.wavelengths);
  add("max_labels", link.max_labels);
  add("length", link.length);
  add("delay", link.delay);
  add("srlgs", link.srlgs.empty() ? std::nullopt : std::optional(fmt::format("{}", fmt::join(link.srlgs, " "))));
  return items.empty() ? "" : fmt::format(" [{}]", fmt::join(items, ", "));
}

std::string dot_node_attributes(const Network& network, const Node& node) {
  std::string text = "label=" + dot_string(node.name);
  if (const auto& at = node.position) {
    text += fmt::format(R"(, pos="{0},{1}!", {2}="{0}", {3}="{1}")", at->lon, at->lat, network.geographic ? "lon" : "x",
                        network.geographic ? "lat" : "y");
  }
  text += node.max_labels ? fmt::format(", max_labels={}", *node.max_labels) : "";
  return text + (node.converters ? fmt::format(", converters={}", *node.converters) : "");
}

}  // namespace

std::string write_demand_csv(const Network& network, const std::vector<Demand>& demands) {
  const bool named = std::ranges::any_of(demands, [](const Demand& demand) { return !demand.name.empty(); });
  const bool routed = std::ranges::any_of(demands, [](const Demand& demand) { return !demand.route.empty(); });
  const bool bounded = std::ranges::any_of(demands, [](const Demand& demand) { return demand.max_delay.has_value(); });
  const bool guarded = std::ranges::any_of(demands, [](const Demand& demand) { return demand.protect.has_value(); });
  std::string text = fmt::format("from,to,bandwidth{}{}{}{}\n", named ? ",name" : "", routed ? ",route" : "",
                                 bounded ? ",max_delay" : "", guarded ? ",protect" : "");
  for (const Demand& demand : demands) {
    std::vector<std::string> cells{network.node(demand.from).name, joined_names(network, demand.to, '|'),
                                   in_mbps(demand.bandwidth)};
    if (named) {
      cells.push_back(demand.name);
    }
    if (routed) {
      cells.push_back(joined_names(network, demand.route, '>'));
    }
    if (bounded) {
      cells.push_back(demand.max_delay ? fmt::format("{}", *demand.max_delay) : "");
    }
    if (guarded) {
      cells.emplace_back(demand.protect ? to_string(*demand.protect) : "");
    }
    text += csv_row(cells);
  }
  // Readers of CSV, ours too, take it for the end of a line.
  if (text.find('\r') != std::string::npos) {
    throw InputError("CSV cannot keep a name that holds a carriage return; write YAML instead");
  }
  return text;
}

std::string write_dot(const Network& network) {
  bool directed = false;
  for (const LinkId id : network.link_ids()) {
    directed = directed || dot_link_attributes(network.link(id)) != dot_link_attributes(network.link(opposite(id)));
  }
  std::string text =
      fmt::format("{} {} {{\n  multigraph=true;\n", directed ? "digraph" : "graph", dot_string(network.name));
  for (const NodeId id : network.node_ids()) {
    text += fmt::format("  n{} [{}];\n", raw(id), dot_node_attributes(network, network.node(id)));
  }
  for (const LinkId id : network.link_ids()) {
    if (const Link& link = network.link(id); directed || id < opposite(id)) {
      text += fmt::format("  n{} {} n{}{};\n", raw(link.from), directed ? "->" : "--", raw(link.to),
                          dot_link_attributes(link));
    }
  }
  return text + "}\n";
}

std::vector<std::string> output_formats() { return {"yaml", "csv", "dot"}; }

std::string output_format_for(std::string_view file_name) {
  const std::string name = lower_case(file_name);
  return name.ends_with(".csv") ? "csv" : name.ends_with(".dot") || name.ends_with(".gv") ? "dot" : "yaml";
}

std::string write_as(std::string_view format, const NetworkFile& file) {
  if (format == "csv") {
    return write_demand_csv(file.network, file.demands);
  }
  return format == "dot" ? write_dot(file.network) : write_yaml(file);
}

}  // namespace gmpls
