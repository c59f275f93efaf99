#include "lib/plan/detour.h"

#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

Measure stretch_measure(const Rules& rules) {
  return rules.stretch_by == StretchBy::hops ? &Extent::hops : &Extent::metric;
}

Measure telling_measure(const RouteBounds& bounds) {
  const Network& network = bounds.network();
  if (bounds.max_stretch() && !network.rules.extra_delay) {
    return stretch_measure(network.rules);
  }
  if (knows_every_delay(network)) {
    return &Extent::delay;
  }
  return metrics_differ(network) ? &Extent::metric : &Extent::hops;
}

/// Zero for a route that is as short as any.
double excess(double taken, double least, Measure measure) {
  constexpr double rounding = 1e-9;
  if (taken <= least * (1 + rounding)) {
    return 0;
  }
  return measure == &Extent::delay ? taken - least : taken / least - 1;
}

}  // namespace

std::string Detour::option() const {
  if (pinned) {
    return {};
  }
  if (measure == &Extent::delay) {
    return "--extra-delay";
  }
  return measure == &Extent::hops ? "--max-stretch" : "--max-stretch with --stretch-by metric";
}

std::optional<Detour> worst_detour(RouteBounds& bounds, std::span<const Lsp> lsps) {
  const Network& network = bounds.network();
  const Measure measure = telling_measure(bounds);
  std::optional<Detour> worst;
  std::pair<bool, double> worst_rank;
  for (const Lsp& lsp : lsps) {
    for (const NodeId egress : lsp.to) {
      Extent taken;
      for (const LinkId link : route_to(network, lsp, egress)) {
        taken += bounds.extent(link);
      }
      const std::pair rank(!lsp.pinned, excess(taken.*measure, bounds.least_from(lsp.from, measure)[egress], measure));
      if (rank.second > 0 && rank > worst_rank) {
        worst = {lsp.name, lsp.from, egress, taken, {}, measure, lsp.pinned};
        worst_rank = rank;
      }
    }
  }
  if (!worst) {
    return std::nullopt;
  }
  for (const Measure each : all_measures) {
    worst->least.*each = bounds.least_from(worst->from, each)[worst->to];
  }
  if (measure == &Extent::delay) {
    worst->bound = network.rules.extra_delay;
  } else if (measure == stretch_measure(network.rules)) {
    worst->bound = bounds.max_stretch();
  }
  return worst;
}

std::string describe(const Network& network, const Detour& detour) {
  const double taken = detour.taken.*detour.measure;
  const double least = detour.least.*detour.measure;
  std::string size = fmt::format("{} hops, where {} would do", taken, least);
  if (detour.measure == &Extent::delay) {
    size = fmt::format("{:.3f} ms, {:.3f} over the fastest route", taken, taken - least);
  } else if (detour.measure == &Extent::metric) {
    size = fmt::format("a metric of {:g}, where {:g} would do", taken, least);
  }
  std::string remedy = fmt::format("{} bounds this", detour.option());
  if (detour.pinned) {
    remedy = "its route was given";
  } else if (detour.bound) {
    remedy = fmt::format("{} allows {}", detour.option(), *detour.bound);
  }
  return fmt::format("{} to {} takes {}; {}", network.node(detour.from).name, network.node(detour.to).name, size,
                     remedy);
}

}  // namespace gmpls
