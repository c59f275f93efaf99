// Blocking under random traffic, measured on the daemon's own RSVP engines in virtual time.
//
// Each node starts requests in a Poisson stream, to any other node with equal chance, and each LSP lasts for an
// exponential time. Messages skip the codec and the switches confirm at once; all else is as in gmplsd. The seed
// alone decides the requests, so runs that differ only in their scheme meet the same traffic.
#pragma once

#include <span>

#include "lib/base/time.h"
#include "lib/labels/preference.h"
#include "lib/network/network.h"
#include "lib/node/lsp_spec.h"

namespace gmpls::sim {

/// How a wavelength LSP is routed. Both keep the rules' metric and bounds, and use parallel fibres as one pool.
enum class RoutingPolicy : std::uint8_t {
  /// The paper's: the shortest over the links that have any channel free.
  shortest,
  /// The shortest on which a channel runs the whole way, but for free converters.
  continuous,
};

struct Traffic {
  /// Absent for packet LSPs, which then have the `sharing` and `bandwidth` below.
  std::optional<WavelengthOptions> wavelength = WavelengthOptions{.retries = 0};
  Sharing sharing = Sharing::shared;
  Rate bandwidth;
  /// For each channel of every fibre, as in a node's config.
  std::vector<std::uint32_t> penalties;

  /// Erlang from each node.
  double load = 1;
  Duration holding = std::chrono::minutes(10);
  /// For each message and link. If absent, it is the link's own delay.
  std::optional<Duration> propagation = Duration();
  /// For each message and node.
  Duration processing{};

  /// These are counted, after those of the warm-up. By default it lasts for ten holding times.
  std::uint64_t requests = 0;
  std::optional<std::uint64_t> warm_up;
  std::uint64_t seed = 1;
  RoutingPolicy routing = RoutingPolicy::shortest;
};

/// Sums over a stretch of requests.
struct Tally {
  std::uint64_t requests = 0;
  /// For want of a route, or by a node that had the Path.
  std::uint64_t blocked_forward = 0;
  /// By a node that had the Resv.
  std::uint64_t blocked_backward = 0;
  /// In the whole network, as each request found it.
  std::uint64_t converters = 0;
  std::uint64_t labels = 0;
  /// Of those that were not blocked.
  Duration setup{};

  Tally& operator+=(const Tally& other);
};

/// Throws InputError if the traffic cannot be run on the network.
void check_traffic(const Network& network, const PreferenceRegistry& preferences, const Traffic& traffic);

/// One run, as up to ten stretches in order of time.
std::vector<Tally> run_traffic(const Network& network, const PreferenceRegistry& preferences, const Traffic& traffic);

/// A mean, and half the width of its 95% confidence interval. That needs two samples.
struct Estimate {
  double mean = 0;
  std::optional<double> margin;
};

struct Measures {
  Estimate blocking;
  Estimate forward;
  Estimate backward;
  Estimate converters;
  Estimate labels;
  Estimate setup_seconds;
};

/// The samples are the runs, or the stretches of a single run.
Measures measure(std::span<const std::vector<Tally>> runs);

/// The load at which blocking first reaches `target`, between two of the (load, blocking) points, on a log scale.
std::optional<double> load_at_blocking(std::vector<std::pair<double, double>> points, double target);

}  // namespace gmpls::sim
