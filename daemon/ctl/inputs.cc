#include "daemon/ctl/inputs.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "daemon/files/files.h"
#include "lib/network/generators.h"
#include "lib/network/overrides.h"
#include "lib/network/route_bounds.h"
#include "lib/network/units.h"
#include "lib/plan/document.h"

namespace gmpls::ctl {
namespace {

Options text_options() {
  return {{"--encoding", "NAME", "The encoding of files that are neither Unicode nor Windows-1252"},
          {"--decimal", "point|comma", "The decimal mark of a table that does not show it"},
          {"--unit", "UNIT", "The unit of bare rates in files that name none, such as kbit/s (default Mbit/s)"},
          {"--demand-unit", "UNIT", "The same, for the demands alone"},
          {"--delay-unit", "UNIT", "The unit of bare delays in files that name none, such as us (default ms)"},
          {"--sheet", "NAME", "The sheet of a workbook that has several"},
          {"--layer", "NAME", "The layer of a Net2Plan design (default: its own default)"}};
}

Options demand_options() {
  return {{"--both-ways", "", "Each demand also runs back"},
          {"--matrix", "N", "Which to read, of a file with a traffic matrix on each line (default 1)"}};
}

template <typename Unit>
std::optional<Unit> unit_option(const Arguments& arguments, std::string_view name,
                                std::optional<Unit> (*unit_of)(std::string_view), std::string_view examples) {
  return arguments.parse(name, [&](std::string_view text) {
    if (const auto unit = unit_of(text)) {
      return *unit;
    }
    throw InputError(fmt::format("unknown unit '{}'; use one such as {}", text, examples));
  });
}

ReadOptions read_options(const Arguments& arguments) {
  ReadOptions options{.encoding = arguments.text("--encoding").value_or(""),
                      .collapse_cities = arguments.has("--collapse-cities")};
  if (const auto mark = arguments.choice("--decimal", {"point", "comma"})) {
    options.decimal_mark = *mark == "point" ? DecimalMark::point : DecimalMark::comma;
  }
  options.rate_unit = unit_option(arguments, "--unit", rate_unit, "kbit/s or G");
  options.demand_unit = unit_option(arguments, "--demand-unit", rate_unit, "kbit/s or G");
  options.length_unit = unit_option(arguments, "--length-unit", length_unit, "km or m");
  options.delay_unit = unit_option(arguments, "--delay-unit", delay_unit, "ms or us");
  if (const auto listing = arguments.choice("--links", {"directed", "undirected"})) {
    options.directed = *listing == "directed";
  }
  const std::vector<std::string> meanings{"metric", "length", "delay", "capacity"};
  if (const auto meaning = arguments.choice("--link-values", meanings)) {
    options.link_value = static_cast<LinkValue>(std::ranges::find(meanings, *meaning) - meanings.begin());
  }
  options.both_ways = arguments.has("--both-ways");
  options.sheet = arguments.text("--sheet").value_or("");
  options.layer = arguments.text("--layer").value_or("");
  options.matrix = arguments.integer("--matrix", 1, INT32_MAX);
  return options;
}

std::string bytes_of(const std::string& path) { return path == "-" ? read_standard_input() : read_file(path); }

std::string file_name(const std::string& path) { return path == "-" ? "stdin" : path; }

void show_warnings(const std::vector<std::string>& warnings, Console& console) {
  for (const std::string& warning : warnings) {
    console.warn(warning);
  }
}

void apply_rules(const Arguments& arguments, NetworkFile& file) {
  Network& network = file.network;
  if (const auto capacity = arguments.rate("--capacity")) {
    set_capacity(network, *capacity);
  }
  if (const auto factor = arguments.parse("--label-factor", parse_label_factor)) {
    set_label_factor(network, *factor);
  }
  if (const auto space = arguments.parse("--label-space", parse_label_space)) {
    network.rules.label_space = *space;
  }
  if (arguments.has("--php") && arguments.has("--no-php")) {
    throw InputError("give --php or --no-php, not both");
  }
  network.rules.php = (network.rules.php || arguments.has("--php")) && !arguments.has("--no-php");
  if (const auto limit = arguments.parse("--max-stack", parse_stack_limit)) {
    network.rules.max_stack = *limit;
    file.stack_limit_given = true;
  }
  apply_distance_options(arguments, network.rules);
  check_distances(network);
}

}  // namespace

Positional network_argument() {
  return {"NETWORK",
          "A network file: YAML, SNDlib, GML, GraphML, DOT, JSON, GNPy, Net2Plan, a table of links and more"};
}

Option max_stretch_option() {
  return {"--max-stretch", "X|none", "How many times as long as the shortest a chosen route may be"};
}

Options distance_options() {
  return {{"--metric", "given|hops|length", "What shortest means (default given: the links' own metrics)"},
          {"--extra-delay", "MS|none", "The most that a chosen route may be slower than the fastest between its ends"},
          max_stretch_option(),
          {"--stretch-by", "hops|metric", "What --max-stretch compares (default hops)"}};
}

void apply_distance_options(const Arguments& arguments, Rules& rules) {
  rules.metric = arguments.parse("--metric", parse_route_metric).value_or(rules.metric);
  rules.extra_delay = arguments.parse("--extra-delay", parse_delay_limit).value_or(rules.extra_delay);
  rules.max_stretch = arguments.parse("--max-stretch", parse_stretch_limit).value_or(rules.max_stretch);
  rules.stretch_by = arguments.parse("--stretch-by", parse_stretch_by).value_or(rules.stretch_by);
}

Options network_options() {
  return Options{
             {"--capacity", "RATE", "The capacity of every fibre, such as 40G; a bare number is Mbit/s"},
             {"--label-space", "per-fibre|per-platform", "Where a label must be unique (default per-fibre)"},
             {"--php", "", "Carry no label on the last hop"},
             {"--no-php", "", "Carry a label on the last hop, whatever the file says"},
             {"--max-stack", "N|none", "The most labels on a packet (default 2)"},
             {"--label-factor", "C", "Let a node hold ceil(C x degree) labels"},
             {"--collapse-cities", "", "Make one node of each city's routers in a Rocketfuel map"},
             {"--links", "directed|undirected",
              "Whether each link in the file is one direction (default: if most have an opposite)"},
             {"--link-values", "metric|length|delay|capacity",
              "What untitled numbers in a list or matrix of links are (default metric)"},
             {"--length-unit", "UNIT", "The unit of bare lengths in a file that names none, such as m (default km)"}} +
         distance_options() + text_options();
}

Options problem_options() {
  return Options{{"--demands", "FILE|all-pairs|edge-mix", "The demands (default: the network file's own)"},
                 seed_option()} +
         demand_options() + network_options();
}

Options protection_options() {
  return {{"--protect", "path|local",
           "Give each demand a standby path, or bypasses round its links, unless it has its own 'protect'"},
          {"--disjoint", "link|node",
           "What a standby may not share with its working path, besides risk groups (default link)"}};
}

void apply_protection(const Arguments& arguments, std::vector<Demand>& demands) {
  const auto protect = arguments.parse("--protect", parse_protect);
  const auto disjoint = arguments.parse("--disjoint", parse_disjoint);
  for (Demand& demand : demands) {
    if (!demand.protect) {
      demand.protect = protect;
    }
    if (demand.protect == Protect::path) {
      demand.disjoint = disjoint.value_or(demand.disjoint);
    }
  }
  if (disjoint == Disjoint::node && protect != Protect::path &&
      std::ranges::count(demands, Protect::path, &Demand::protection) == 0) {
    throw InputError("--disjoint node is for path protection, which no demand has; give --protect path");
  }
}

Options demand_file_options() { return Options{seed_option()} + demand_options() + text_options(); }

NetworkFile load_network(const Arguments& arguments, Console& console, bool with_demands) {
  const std::string& path = arguments["NETWORK"];
  ReadOptions options = read_options(arguments);
  options.wants_demands = with_demands;
  NetworkFile file = read_network(bytes_of(path), file_name(path), options);
  show_warnings(file.warnings, console);
  apply_rules(arguments, file);
  return file;
}

std::vector<Demand> load_demands(const std::string& source, const Network& network, const Arguments& arguments,
                                 Console& console) {
  if (source == "all-pairs" || source == "edge-mix") {
    std::vector<Demand> made = source == "all-pairs" ? all_pairs(network) : edge_mix(network, seed_of(arguments));
    return arguments.has("--both-ways") ? both_ways(made) : std::move(made);
  }
  DemandFile file = read_demands(bytes_of(source), file_name(source), network, read_options(arguments));
  show_warnings(file.warnings, console);
  return std::move(file.demands);
}

NetworkFile load_problem(const Arguments& arguments, Console& console) {
  NetworkFile file = load_network(arguments, console, !arguments.has("--demands"));
  if (const auto source = arguments.text("--demands")) {
    file.demands = load_demands(*source, file.network, arguments, console);
  }
  apply_protection(arguments, file.demands);
  check_distances(file.network, file.demands);
  return file;
}

Json rules_json(const Rules& rules) { return rules_document(rules); }

void warn_if_no_demands(const NetworkFile& file, const Arguments& arguments, Console& console) {
  if (file.demands.empty() && !arguments.has("--demands")) {
    console.warn(arguments["NETWORK"] + " has no demands; give --demands a file, all-pairs or edge-mix");
  }
}

Option seed_option() { return {"--seed", "N", "The seed of every random choice (default 1)"}; }

std::uint64_t seed_of(const Arguments& arguments) { return arguments.integer("--seed", 0, INT64_MAX).value_or(1); }

}  // namespace gmpls::ctl
