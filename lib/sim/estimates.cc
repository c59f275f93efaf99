#include <cmath>

#include "lib/sim/traffic.h"

namespace gmpls::sim {
namespace {

/// The 97.5% point of Student's t. Beyond the table, two terms of its expansion are good to three digits.
double student_t(std::size_t freedom) {
  constexpr auto table = std::to_array({12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228});
  const auto count = static_cast<double>(freedom);
  return freedom <= table.size() ? table.at(freedom - 1) : 1.96 + 2.3723 / count + 2.8225 / (count * count);
}

/// `ratio` gives a sample's numerator and denominator. One that is over zero says nothing.
template <typename Ratio>
Estimate estimate(std::span<const Tally> samples, Ratio ratio) {
  std::vector<double> values;
  double above = 0;
  double below = 0;
  for (const Tally& sample : samples) {
    if (const auto [part, whole] = ratio(sample); whole > 0) {
      values.push_back(static_cast<double>(part) / static_cast<double>(whole));
      above += static_cast<double>(part);
      below += static_cast<double>(whole);
    }
  }
  Estimate result{values.empty() ? 0 : above / below};
  if (values.size() > 1) {
    double squares = 0;
    for (const double value : values) {
      squares += (value - result.mean) * (value - result.mean);
    }
    const auto count = static_cast<double>(values.size());
    result.margin = student_t(values.size() - 1) * std::sqrt(squares / (count - 1) / count);
  }
  return result;
}

std::uint64_t blocked(const Tally& tally) { return tally.blocked_forward + tally.blocked_backward; }

}  // namespace

Tally& Tally::operator+=(const Tally& other) {
  requests += other.requests;
  blocked_forward += other.blocked_forward;
  blocked_backward += other.blocked_backward;
  converters += other.converters;
  labels += other.labels;
  setup += other.setup;
  return *this;
}

Measures measure(std::span<const std::vector<Tally>> runs) {
  std::vector<Tally> totals;
  for (const std::vector<Tally>& run : runs) {
    totals.emplace_back();
    for (const Tally& stretch : run) {
      totals.back() += stretch;
    }
  }
  const std::span<const Tally> samples = runs.size() == 1 ? runs.front() : totals;
  const auto per_request = [&](std::uint64_t Tally::* sum) {
    return estimate(samples, [&](const Tally& it) { return std::pair(it.*sum, it.requests); });
  };
  return {estimate(samples, [](const Tally& it) { return std::pair(blocked(it), it.requests); }),
          per_request(&Tally::blocked_forward),
          per_request(&Tally::blocked_backward),
          per_request(&Tally::converters),
          per_request(&Tally::labels),
          estimate(samples, [](const Tally& it) {
            return std::pair(std::chrono::duration<double>(it.setup).count(), it.requests - blocked(it));
          })};
}

std::optional<double> load_at_blocking(std::vector<std::pair<double, double>> points, double target) {
  std::ranges::sort(points);
  const auto above = std::ranges::find_if(points, [&](const auto& point) { return point.second >= target; });
  if (above == points.end() || above == points.begin() || above[-1].second <= 0) {
    return std::nullopt;
  }
  const auto [load, blocking] = above[-1];
  return load + (above->first - load) * std::log(target / blocking) / std::log(above->second / blocking);
}

}  // namespace gmpls::sim
