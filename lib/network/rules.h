#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace gmpls {

enum class LabelSpace : std::uint8_t { per_fibre, per_platform };

/// The number of labels on a packet.
using Depth = std::uint8_t;

/// The deepest stack that can be signalled, and so the limit when the rules give none.
inline constexpr Depth max_depth = 255;

/// What "shortest" means: the links' own metrics, the fewest hops, or the fewest kilometres.
enum class RouteMetric : std::uint8_t { given, hops, length };

/// What a stretch limit compares.
enum class StretchBy : std::uint8_t { hops, metric };

/// How labels are counted, how many fit on a packet, and how far out of its way a chosen route may go.
struct Rules {
  LabelSpace label_space = LabelSpace::per_fibre;
  /// Penultimate-hop popping: the last hop carries no label, so the egress pays for none.
  bool php = false;
  std::optional<Depth> max_stack = 2;
  RouteMetric metric = RouteMetric::given;
  /// No chosen route is slower than the fastest between its ends by more than this, in ms.
  std::optional<double> extra_delay;
  /// No chosen route has more than this many times the least possible hops, or metric.
  std::optional<double> max_stretch;
  StretchBy stretch_by = StretchBy::hops;

  Depth stack_limit() const { return max_stack.value_or(max_depth); }
  Depth last_hop_depth() const { return php ? 0 : 1; }
  bool operator==(const Rules&) const = default;
};

std::string_view to_string(LabelSpace space);
std::string_view to_string(RouteMetric metric);
std::string_view to_string(StretchBy measure);

/// Each throws InputError.
LabelSpace parse_label_space(std::string_view text);
RouteMetric parse_route_metric(std::string_view text);
StretchBy parse_stretch_by(std::string_view text);

/// Each reads a bound, or "none" for no bound. Throws InputError.
std::optional<double> parse_delay_limit(std::string_view text);
std::optional<double> parse_stretch_limit(std::string_view text);

/// Reads a depth from 1 to max_depth, or "none" for no limit. Throws InputError.
std::optional<Depth> parse_stack_limit(std::string_view text);

}  // namespace gmpls
