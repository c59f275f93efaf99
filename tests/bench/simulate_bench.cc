// Requests a second on one core, at the paper's point: simulate_bench NETWORK [REQUESTS]
#include <ctime>

#include <fmt/core.h>

#include "daemon/files/files.h"
#include "lib/formats/read.h"
#include "lib/sim/traffic.h"
#include "plugins/preferences/preferences.h"

int main(int argc, char** argv) try {
  using namespace gmpls;
  if (argc < 2) {
    throw InputError("usage: simulate_bench NETWORK [REQUESTS]");
  }
  Network network = read_network(read_file(argv[1]), argv[1], {}).network;
  for (const NodeId node : network.node_ids()) {
    network.node(node).converters = 16;
  }
  for (const LinkId link : network.link_ids()) {
    network.link(link).wavelengths = 32;
  }
  const PreferenceRegistry preferences = load_preferences();
  sim::Traffic traffic{
      .load = 15, .propagation = std::chrono::milliseconds(1), .requests = argc > 2 ? std::stoull(argv[2]) : 125'000};
  for (const std::string& scheme : preferences.schemes.names()) {
    traffic.wavelength->scheme = scheme;
    const std::clock_t started = std::clock();
    const std::array runs{sim::run_traffic(network, preferences, traffic)};
    const double seconds = static_cast<double>(std::clock() - started) / CLOCKS_PER_SEC;
    const sim::Measures measures = sim::measure(runs);
    fmt::print("{}: {:.0f} requests a second of CPU; blocking {:.4f}, {:.1f} converters in use\n", scheme,
               static_cast<double>(traffic.requests) / seconds, measures.blocking.mean, measures.converters.mean);
  }
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  std::fputc('\n', stderr);
  return 2;
}
