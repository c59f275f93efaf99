// online_bench NETWORK DEMANDS CAPACITY ORDERS SECONDS: adds each pair of the demands as an LSP, one at a time and in
// random order, as the PCE does, and then reoptimises. Prints a line of JSON for each order, with both plans.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <map>
#include <random>

#include <nlohmann/json.hpp>

#include "daemon/files/files.h"
#include "lib/formats/read.h"
#include "lib/network/overrides.h"
#include "lib/plan/document.h"
#include "lib/plan/planning.h"
#include "lib/plan/reoptimise.h"
#include "lib/plan/routing.h"
#include "lib/plan/trial.h"
#include "plugins/builtin.h"
#include "plugins/system_runtime.h"

namespace gmpls {
namespace {

using Json = nlohmann::ordered_json;
using Placed = std::map<std::string, Occupancy::Placement>;

std::vector<Lsp> lsps_of(const Placed& placed) {
  std::vector<Lsp> lsps;
  for (const auto& [name, placement] : placed) {
    lsps.push_back(placement.lsp());
  }
  return lsps;
}

Json document_of(const Network& network, const Placed& placed, std::span<const Blocked> blocked) {
  const Tables tables = build_tables(network, lsps_of(placed));
  return plan_document(network, tables, summarise(network, tables, verify(network, tables)), blocked);
}

Json run_order(const Network& network, const std::vector<Demand>& pairs, Seconds time_limit) {
  const Registry registry = builtin_registry();
  Occupancy live(network);
  Placed placed;
  std::vector<Blocked> blocked;
  Json result;
  for (const Demand& demand : pairs) {
    const auto begun = std::chrono::steady_clock::now();
    const Plan plan = make_plan(registry, default_method(), {.live = live, .demands = {demand}});
    for (const Lsp& lsp : plan.lsps) {
      placed[lsp.name] = live.place(lsp).value();
    }
    result["seconds"].push_back(Seconds(std::chrono::steady_clock::now() - begun).count());
    blocked.insert(blocked.end(), plan.blocked.begin(), plan.blocked.end());
  }
  result["added"] = document_of(network, placed, blocked);

  const Reoptimisation better = plan_reoptimisation(registry, default_method(), network, {lsps_of(placed)},
                                                    {.time_limit = time_limit, .runtime = system_runtime()});
  for (const std::vector<Lsp>& round : better.rounds) {
    for (Occupancy::Placement& made : place_all(live, round)) {
      placed.at(made.lsp().name) = std::move(made);
    }
  }
  result["reoptimised"] = document_of(network, placed, blocked);
  result["rounds"] = better.rounds.size();
  result["stuck"] = better.stuck.size();
  return result;
}

void run(const std::vector<std::string>& words) {
  Network network = read_network(read_file(words.at(0)), words.at(0)).network;
  const auto demands = read_demands(read_file(words.at(1)), words.at(1), network).demands;
  set_capacity(network, parse_rate(words.at(2)));
  std::vector<Demand> pairs;
  for (const Bundle& bundle : bundle_demands(demands)) {
    pairs.push_back(total_demand(demands, bundle));
  }
  for (int order = 0; order < std::stoi(words.at(3)); ++order) {
    std::ranges::shuffle(pairs, std::mt19937(order));
    std::cout << run_order(network, pairs, Seconds(std::stod(words.at(4)))) << '\n';
  }
}

}  // namespace
}  // namespace gmpls

int main(int argc, char** argv) {
  try {
    gmpls::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "online_bench NETWORK DEMANDS CAPACITY ORDERS SECONDS: " << error.what() << '\n';
    return 2;
  }
}
