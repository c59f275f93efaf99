#include "daemon/ctl/simulate/command.h"

#include <algorithm>
#include <atomic>
#include <future>

#include "daemon/ctl/inputs.h"
#include "daemon/ctl/reports.h"
#include "daemon/ctl/simulate/report.h"
#include "lib/network/number.h"
#include "lib/sim/traffic.h"
#include "plugins/preferences/preferences.h"
#include "plugins/system_runtime.h"

namespace gmpls::ctl {
namespace {

constexpr std::size_t most_points = 10'000;
constexpr std::int64_t most_requests = 1'000'000'000'000;

/// One point of a sweep. A limit that is absent is the network file's.
struct SweepPoint {
  sim::Traffic traffic;
  std::optional<std::uint32_t> wavelengths;
  std::optional<std::uint32_t> converters;
  std::optional<std::uint32_t> max_labels;

  Network on(Network network) const {
    for (const NodeId id : network.node_ids()) {
      Node& node = network.node(id);
      node.converters = converters ? converters : node.converters;
      node.max_labels = max_labels ? max_labels : node.max_labels;
    }
    for (const LinkId id : IdRange<LinkId>(wavelengths ? network.link_count() : 0)) {
      network.link(id).wavelengths = wavelengths;
    }
    return network;
  }
};

/// Repeats every point for each value of a list option, if it was given.
template <typename Set>
void vary(std::vector<SweepPoint>& points, const Arguments& arguments, std::string_view option, Set set) {
  const std::vector<std::string> values = arguments.list(option);
  if (points.size() * values.size() > most_points) {
    throw InputError("a sweep may have at most " + std::to_string(most_points) + " points");
  }
  for (const SweepPoint& point : values.empty() ? std::vector<SweepPoint>() : std::exchange(points, {})) {
    for (const std::string& value : values) {
      arguments.parse(option, [&](std::string_view) {
        set(points.emplace_back(point), value);
        return true;
      });
    }
  }
}

std::uint32_t count_in(const std::string& text, std::uint32_t least = 0, std::uint32_t most = UINT32_MAX) {
  return static_cast<std::uint32_t>(parse_integer(text, least, most));
}

std::string one_of(const std::string& text, const std::vector<std::string>& choices) {
  if (std::ranges::count(choices, text) == 0) {
    throw InputError(unknown_name("value", text, choices));
  }
  return text;
}

Duration time_of(double seconds) { return std::chrono::round<Duration>(std::chrono::duration<double>(seconds)); }

sim::Traffic traffic_of(const Arguments& arguments) {
  const bool packet = arguments.has("--packet");
  for (const std::string option : {"--scheme", "--tie-break", "--wavelengths", "--converters", "--cost", "--penalties",
                                   "--bidirectional", "--retries", "--routing"}) {
    if (packet && arguments.has(option)) {
      throw InputError(option + " is for wavelength LSPs, so it cannot go with --packet");
    }
  }
  for (const std::string option : {"--method", "--labels", "--bandwidth"}) {
    if (!packet && arguments.has(option)) {
      throw InputError(option + " needs --packet");
    }
  }
  sim::Traffic traffic{
      .bandwidth = arguments.rate("--bandwidth").value_or(Rate{}),
      .load = 15,
      .holding = time_of(arguments.number("--holding", 0.001, 86'400).value_or(600)),
      .processing = time_of(arguments.number("--processing", 0, 10'000).value_or(0.1) / 1000),
      .requests = static_cast<std::uint64_t>(arguments.integer("--requests", 1, most_requests).value_or(125'000)),
      .warm_up = arguments.integer("--warm-up", 0, most_requests),
      .seed = seed_of(arguments)};
  traffic.propagation = arguments.text("--propagation") == "distance"
                            ? std::nullopt
                            : std::optional(time_of(arguments.number("--propagation", 0, 10'000).value_or(1) / 1000));
  for (const std::string& penalty : arguments.list("--penalties")) {
    traffic.penalties.push_back(*arguments.parse("--penalties", [&](std::string_view) { return count_in(penalty); }));
  }
  WavelengthOptions& options = *traffic.wavelength;
  options.cost = arguments.text("--cost").value_or(options.cost);
  options.bidirectional = arguments.has("--bidirectional");
  options.retries =
      static_cast<std::uint32_t>(arguments.integer("--retries", 0, WavelengthOptions::max_retries).value_or(0));
  if (packet) {
    traffic.wavelength.reset();
  }
  return traffic;
}

std::vector<SweepPoint> sweep_of(const Arguments& arguments) {
  using Text = const std::string&;
  std::vector<SweepPoint> points{{traffic_of(arguments)}};
  vary(points, arguments, "--scheme", [](SweepPoint& it, Text name) { it.traffic.wavelength->scheme = name; });
  vary(points, arguments, "--method", [](SweepPoint& it, Text name) {
    it.traffic.sharing = one_of(name, {"mp2p", "swap"}) == "swap" ? Sharing::own : Sharing::shared;
  });
  vary(points, arguments, "--routing", [](SweepPoint& it, Text name) {
    it.traffic.routing = one_of(name, {"shortest", "continuous"}) == "continuous" ? sim::RoutingPolicy::continuous
                                                                                  : sim::RoutingPolicy::shortest;
  });
  vary(points, arguments, "--tie-break", [](SweepPoint& it, Text name) {
    it.traffic.wavelength->ties =
        one_of(name, {"first-fit", "random"}) == "random" ? TieBreak::random : TieBreak::first_fit;
  });
  vary(points, arguments, "--wavelengths",
       [](SweepPoint& it, Text count) { it.wavelengths = count_in(count, 1, max_channels); });
  vary(points, arguments, "--converters", [](SweepPoint& it, Text count) { it.converters = count_in(count); });
  vary(points, arguments, "--labels", [](SweepPoint& it, Text count) { it.max_labels = count_in(count); });
  vary(points, arguments, "--load", [](SweepPoint& it, Text load) {
    it.traffic.load = parse_number(load);
    if (it.traffic.load <= 0 || it.traffic.load > 100'000) {
      throw InputError("a load must be above 0, and at most 100000 Erlang");
    }
  });
  return points;
}

/// The runs of each point, one point after another. Their seeds do not depend on which thread takes them.
std::vector<std::vector<sim::Tally>> run_all(const Network& network, const PreferenceRegistry& preferences,
                                             const std::vector<SweepPoint>& points, std::size_t repeats,
                                             std::size_t jobs, Console& console) {
  std::vector<std::vector<sim::Tally>> runs(points.size() * repeats);
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  const auto work = [&] {
    for (std::size_t index = next++; index < runs.size(); index = next++, ++done) {
      SweepPoint point = points[index / repeats];
      // Far apart, so that the runs of one seed are not those of the next.
      point.traffic.seed += index % repeats * 0x9e3779b97f4a7c15;
      runs[index] = sim::run_traffic(point.on(network), preferences, point.traffic);
    }
  };
  std::vector<std::future<void>> workers;
  while (workers.size() < std::min(jobs, runs.size())) {
    workers.push_back(std::async(std::launch::async, work));
  }
  for (std::future<void>& worker : workers) {
    while (worker.wait_for(std::chrono::seconds(10)) != std::future_status::ready) {
      console.progress(std::to_string(done) + " of " + std::to_string(runs.size()) + " runs are done");
    }
    worker.get();
  }
  return runs;
}

/// Null unless every node or link has the same limit.
template <typename Ids, typename Limit>
Json common_limit(const Ids& ids, Limit limit) {
  std::optional<std::uint32_t> common;
  for (const auto id : ids) {
    if (!limit(id) || (common && common != limit(id))) {
      return nullptr;
    }
    common = limit(id);
  }
  return or_null(common);
}

Json result_json(const Network& network, const sim::Traffic& traffic, const sim::Measures& measures) {
  const auto& optical = traffic.wavelength;
  Json row{{"scheme", optical                           ? optical->scheme
                      : traffic.sharing == Sharing::own ? "swap"
                                                        : "mp2p"},
           {"tie_break", optical ? Json(to_string(optical->ties)) : Json()},
           {"wavelengths", common_limit(network.link_ids(), [&](LinkId id) { return network.link(id).wavelengths; })},
           {"converters", common_limit(network.node_ids(), [&](NodeId id) { return network.node(id).converters; })},
           {"max_labels", common_limit(network.node_ids(), [&](NodeId id) { return network.node(id).max_labels; })},
           {"load", traffic.load}};
  const auto add = [&](const std::string& key, const sim::Estimate& estimate, double scale = 1) {
    row[key] = estimate.mean * scale;
    row[key + "_margin"] = estimate.margin ? Json(*estimate.margin * scale) : Json();
  };
  add("blocking", measures.blocking);
  add("forward_blocking", measures.forward);
  add("backward_blocking", measures.backward);
  add("converters_in_use", measures.converters);
  add("labels_in_use", measures.labels);
  add("setup_ms", measures.setup_seconds, 1000);
  row["routing"] = traffic.routing == sim::RoutingPolicy::continuous ? "continuous" : "shortest";
  return row;
}

Output simulate(const Arguments& arguments, Console& console) {
  const PreferenceRegistry preferences = load_preferences(arguments.list("--plugin"));
  const std::vector<SweepPoint> points = sweep_of(arguments);
  const std::size_t repeats = arguments.integer("--repeats", 1, 10'000).value_or(4);
  const std::size_t jobs = arguments.integer("--jobs", 1, 1024).value_or(system_runtime().workers);
  const double target = arguments.number("--target-blocking", 1e-9, 1).value_or(0.001);
  const Network network = load_network(arguments, console).network;
  for (const SweepPoint& point : points) {
    sim::check_traffic(point.on(network), preferences, point.traffic);
  }
  const ReportFiles reports(arguments);

  const auto started = std::chrono::steady_clock::now();
  const auto runs = run_all(network, preferences, points, repeats, jobs, console);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
  Json results = Json::array();
  for (const SweepPoint& point : points) {
    const auto measures = sim::measure(std::span(runs).subspan(results.size() * repeats, repeats));
    results.push_back(result_json(point.on(network), point.traffic, measures));
  }
  const Json data{{"network", network.name},
                  {"kind", arguments.has("--packet") ? "packet" : "wavelength"},
                  {"requests", points.front().traffic.requests},
                  {"repeats", repeats},
                  {"seed", points.front().traffic.seed},
                  {"seconds", seconds.count()},
                  {"results", results},
                  {"carried", carried_loads(results, target)}};
  reports.write([&] { return simulation_csv(data); }, [&] { return simulation_html(data); });
  return {data, simulation_sections(data)};
}

}  // namespace

Command simulate_command() {
  return {{"simulate"},
          "Measure blocking under random traffic, with the daemon's RSVP engine in virtual time",
          "gmplsctl simulate config/networks/backbone.yaml --scheme ls,sl,sv --wavelengths 32 --converters 16 --load "
          "10,15\n"
          "gmplsctl simulate config/networks/backbone.yaml --packet --method swap,mp2p --labels 16,32,64 --load 10",
          {network_argument()},
          Options{{"--scheme", "np|ls|sl|sv,...", "The label preference schemes (default sv)"},
                  {"--tie-break", "first-fit|random,...", "How to pick among equal wavelengths (default first-fit)"},
                  {"--routing", "shortest|continuous,...",
                   "The route alone, as in the paper (the default), or together with its wavelength"},
                  {"--wavelengths", "W,...", "On each fibre, up to 128 (default: the file's, or 128)"},
                  {"--converters", "C,...", "At each node (default: the file's, or no limit)"},
                  {"--load", "ERLANG,...", "Offered by each node (default 15)"},
                  {"--requests", "N", "Counted in each run (default 125000)"},
                  {"--repeats", "R", "Runs for each point (default 4)"},
                  {"--warm-up", "N", "Requests before counting starts (default: those of ten holding times)"},
                  seed_option(),
                  {"--holding", "SECONDS", "The mean life of an LSP (default 600)"},
                  {"--propagation", "MS|distance", "A message's time on a link (default 1), or the link's own delay"},
                  {"--processing", "MS", "A message's time at a node (default 0.1)"},
                  {"--retries", "N", "How often an ingress tries again after a collision (default 0)"},
                  {"--bidirectional", "", "Every LSP takes a wavelength each way"},
                  {"--cost", "COST", "What the Suggested Vector counts: converters (the default) or impairment"},
                  {"--penalties", "N,N,...", "The impairment of each channel, on every fibre"},
                  {"--plugin", "FILE[,FILE...]", "Shared libraries that add schemes or costs"},
                  {"--packet", "", "Packet LSPs under label budgets, in place of wavelengths"},
                  {"--method", "mp2p|swap,...", "With --packet: whether LSPs merge (the default) or not"},
                  {"--labels", "N,...", "With --packet: the correlators of each node (default: the file's)"},
                  {"--bandwidth", "RATE", "With --packet: of each LSP (default 0)"},
                  {"--target-blocking", "P", "Find the load that each curve carries at this blocking (default 0.001)"},
                  {"--jobs", "N", "Runs at once (default: one for each core)"},
                  {"--csv", "FILE", "Write the results"},
                  {"--html", "FILE", "Write the plots and the results as one page"}} +
              network_options(),
          simulate};
}

}  // namespace gmpls::ctl
