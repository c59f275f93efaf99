#include "lib/network/rules.h"

#include <algorithm>
#include <array>
#include <string>

#include <fmt/format.h>

#include "lib/network/demand.h"
#include "lib/network/input_error.h"
#include "lib/network/number.h"
#include "lib/network/units.h"

namespace gmpls {
namespace {

constexpr std::array<std::string_view, 3> metric_names{"given", "hops", "length"};
constexpr std::array<std::string_view, 2> stretch_names{"hops", "metric"};
constexpr std::array<std::string_view, 3> protect_names{"none", "path", "local"};
constexpr std::array<std::string_view, 2> disjoint_names{"link", "node"};

template <typename Enum, std::size_t count>
Enum parse_choice(std::string_view text, const std::array<std::string_view, count>& names) {
  const auto found = std::ranges::find(names, lower_case(text));
  if (found == names.end()) {
    throw InputError(fmt::format("'{}' is not one of {}", text, fmt::join(names, ", ")));
  }
  return static_cast<Enum>(found - names.begin());
}

bool lifts_limit(std::string_view text) {
  const std::string word = lower_case(text);
  return word == "none" || word == "unlimited";
}

}  // namespace

std::string_view to_string(RouteMetric metric) { return metric_names.at(static_cast<std::size_t>(metric)); }

std::string_view to_string(StretchBy measure) { return stretch_names.at(static_cast<std::size_t>(measure)); }

RouteMetric parse_route_metric(std::string_view text) { return parse_choice<RouteMetric>(text, metric_names); }

StretchBy parse_stretch_by(std::string_view text) { return parse_choice<StretchBy>(text, stretch_names); }

std::string_view to_string(Protect protect) { return protect_names.at(raw(protect)); }

std::string_view to_string(Disjoint disjoint) { return disjoint_names.at(raw(disjoint)); }

Protect parse_protect(std::string_view text) { return parse_choice<Protect>(text, protect_names); }

Disjoint parse_disjoint(std::string_view text) { return parse_choice<Disjoint>(text, disjoint_names); }

std::optional<double> parse_delay_limit(std::string_view text) {
  return lifts_limit(text) ? std::nullopt : std::optional(parse_delay(text));
}

std::optional<double> parse_stretch_limit(std::string_view text) {
  if (lifts_limit(text)) {
    return std::nullopt;
  }
  constexpr double largest = 1e6;
  const double stretch = parse_number(text);
  if (stretch < 1 || stretch > largest) {
    throw InputError(fmt::format("'{}' is not a number from 1 to {}", text, largest));
  }
  return stretch;
}

std::string_view to_string(LabelSpace space) { return space == LabelSpace::per_fibre ? "per-fibre" : "per-platform"; }

LabelSpace parse_label_space(std::string_view text) {
  std::string name = lower_case(text);
  std::ranges::replace(name, '_', '-');
  if (name == "per-fiber") {
    return LabelSpace::per_fibre;
  }
  for (const LabelSpace space : {LabelSpace::per_fibre, LabelSpace::per_platform}) {
    if (name == to_string(space)) {
      return space;
    }
  }
  throw InputError(fmt::format("unknown label space '{}'; use per-fibre or per-platform", text));
}

std::optional<Depth> parse_stack_limit(std::string_view text) {
  if (lifts_limit(text)) {
    return std::nullopt;
  }
  return static_cast<Depth>(parse_integer(text, 1, max_depth));
}

}  // namespace gmpls
