// inspect and convert: what was read from a file.
#include <algorithm>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/offline/commands.h"
#include "daemon/files/files.h"
#include "lib/formats/write.h"
#include "lib/network/generators.h"

namespace gmpls::ctl {
namespace {

Json describe_links(const Network& network) {
  std::set<std::pair<NodeId, NodeId>> neighbours;
  std::vector<std::int64_t> capacities;
  std::size_t limited = 0;
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    neighbours.emplace(link.from, link.to);
    if (link.capacity) {
      capacities.push_back(link.capacity->bps);
    }
    limited += id < opposite(id) && (link.capacity || network.link(opposite(id)).capacity) ? 1 : 0;
  }
  return {{"parallel_links", (network.link_count() - neighbours.size()) / 2},
          {"links_with_capacity", limited},
          {"min_capacity", capacities.empty() ? Json() : Json(std::ranges::min(capacities))},
          {"max_capacity", capacities.empty() ? Json() : Json(std::ranges::max(capacities))}};
}

/// "file" or `derived` if all that are known came one way, "both" if not, and null if none is known.
Json origin(std::size_t given, std::size_t known, std::string_view derived) {
  if (known == 0) {
    return nullptr;
  }
  return given == known ? "file" : given == 0 ? derived : "both";
}

Json describe_distances(const Network& network) {
  std::vector<double> lengths;
  std::vector<double> delays;
  std::size_t given_lengths = 0;
  std::size_t given_delays = 0;
  std::set<std::uint32_t> groups;
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    groups.insert(link.srlgs.begin(), link.srlgs.end());
    if (const auto length = network.length(id); length && id < opposite(id)) {
      lengths.push_back(*length);
      given_lengths += link.length ? 1 : 0;
    }
    if (const auto delay = network.delay(id); delay && id < opposite(id)) {
      delays.push_back(*delay);
      given_delays += link.delay ? 1 : 0;
    }
  }
  return {{"links_with_length", lengths.size()},
          {"lengths_from", origin(given_lengths, lengths.size(), "coordinates")},
          {"min_length", lengths.empty() ? Json() : Json(std::ranges::min(lengths))},
          {"max_length", lengths.empty() ? Json() : Json(std::ranges::max(lengths))},
          {"links_with_delay", delays.size()},
          {"delays_from", origin(given_delays, delays.size(), "lengths")},
          {"min_delay", delays.empty() ? Json() : Json(std::ranges::min(delays))},
          {"max_delay", delays.empty() ? Json() : Json(std::ranges::max(delays))},
          {"srlgs", groups.size()}};
}

Json describe_nodes(const Network& network) {
  std::vector<std::size_t> degrees;
  std::size_t placed = 0;
  for (const NodeId id : network.node_ids()) {
    degrees.push_back(network.out_links(id).size());
    placed += network.node(id).position ? 1 : 0;
  }
  return {{"min_degree", std::ranges::min(degrees)},
          {"mean_degree", static_cast<double>(network.link_count()) / static_cast<double>(network.node_count())},
          {"max_degree", std::ranges::max(degrees)},
          {"nodes_with_position", placed},
          {"positions", placed == 0 ? Json() : Json(network.geographic ? "geographic" : "drawing")}};
}

Json describe(const NetworkFile& file) {
  const Network& network = file.network;
  const auto parts = components(network);
  std::size_t unreachable = 0;
  for (const Demand& demand : file.demands) {
    unreachable += std::ranges::any_of(demand.to, [&](NodeId to) { return parts[to] != parts[demand.from]; }) ? 1 : 0;
  }
  Json data{{"name", network.name},
            {"format", file.format},
            {"nodes", network.node_count()},
            {"links", network.link_count() / 2},
            {"demands", file.demands.size()},
            {"total_bandwidth", total_bandwidth(file.demands).bps},
            {"unreachable_demands", unreachable},
            {"components", std::ranges::max(parts) + 1}};
  data.update(describe_links(network));
  data.update(describe_distances(network));
  data.update(describe_nodes(network));
  data["rules"] = rules_json(network.rules);
  data["unused_fields"] = file.unused;
  data["warnings"] = file.warnings;
  return data;
}

Output inspect(const Arguments& arguments, Console& console) {
  return {describe(load_problem(arguments, console)),
          {fields("", {{"Network", "name"},
                       {"Format", "format"},
                       {"Nodes", "nodes"},
                       {"  with a position", "nodes_with_position"},
                       {"  kind of position", "positions"},
                       {"  least degree", "min_degree"},
                       {"  mean degree", "mean_degree"},
                       {"  greatest degree", "max_degree"},
                       {"Links", "links"},
                       {"  parallel to another", "parallel_links"},
                       {"  with a capacity", "links_with_capacity"},
                       {"  least capacity", "min_capacity", as_rate},
                       {"  greatest capacity", "max_capacity", as_rate},
                       {"  with a length", "links_with_length"},
                       {"  lengths from", "lengths_from"},
                       {"  least length (km)", "min_length"},
                       {"  greatest length (km)", "max_length"},
                       {"  with a delay", "links_with_delay"},
                       {"  delays from", "delays_from"},
                       {"  greatest delay (ms)", "max_delay"},
                       {"Connected parts", "components"},
                       {"Demands", "demands"},
                       {"  total bandwidth", "total_bandwidth", as_rate},
                       {"  unreachable", "unreachable_demands"},
                       {"Label space", "rules.label_space"},
                       {"Php", "rules.php"},
                       {"Stack limit", "rules.max_stack"},
                       {"Metric", "rules.metric"},
                       {"Extra delay limit (ms)", "rules.extra_delay"},
                       {"Stretch limit", "rules.max_stretch"},
                       {"Unused fields", "unused_fields"}})}};
}

Output convert(const Arguments& arguments, Console& console) {
  const std::string path = arguments.text("--output").value_or("-");
  const std::string to = arguments.choice("--to", output_formats()).value_or(output_format_for(path));
  const NetworkFile file = load_problem(arguments, console);
  if (!file.unused.empty()) {
    console.warn(fmt::format("not carried over: {}", as_text(file.unused)));
  }
  const std::string text = write_as(to, file);
  Output output{{{"output", path},
                 {"format", to},
                 {"nodes", file.network.node_count()},
                 {"links", file.network.link_count() / 2},
                 {"demands", file.demands.size()}}};
  if (path == "-") {
    output.data["text"] = text;
    output.sections = {[](const Json& data) { return data["text"].get<std::string>(); }};
    return output;
  }
  write_file(path, text);
  output.sections = {fields(
      "", {{"Wrote", "output"}, {"Format", "format"}, {"Nodes", "nodes"}, {"Links", "links"}, {"Demands", "demands"}})};
  return output;
}

}  // namespace

Command inspect_command() {
  return {.path = {"inspect"},
          .summary = "Say what a network file holds",
          .example = "gmplsctl inspect config/networks/backbone.yaml",
          .positionals = {network_argument()},
          .options = problem_options(),
          .run = inspect};
}

Command convert_command() {
  return {.path = {"convert"},
          .summary = "Write a network as YAML or DOT, or its demands as CSV",
          .example =
              "gmplsctl convert Geant2012.gml --capacity 100G -o geant.yaml\n"
              "gmplsctl convert cost266.txt --demands edge-mix -o demands.csv",
          .positionals = {network_argument()},
          .options = Options{{"--output", "FILE", "Where to write (default: standard output)", false, "-o"},
                             {"--to", "yaml|csv|dot", "The format (default: by the file's ending, or yaml)"}} +
                     problem_options(),
          .run = convert};
}

}  // namespace gmpls::ctl
