#include "daemon/ctl/offline/sweep.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "lib/network/overrides.h"

namespace gmpls::ctl {
namespace {

using ReadValue = double (*)(std::string_view);

constexpr std::size_t most_values = 1000;

/// A value, FROM:TO:STEP or FROM:TO:xFACTOR.
void add_values(std::string_view item, ReadValue read, std::vector<double>& values) {
  const std::size_t first = item.find(':');
  const std::size_t second = item.rfind(':');
  if (first == std::string_view::npos) {
    values.push_back(read(item));
    return;
  }
  if (first == second) {
    throw InputError(fmt::format("'{}' lacks its step; write FROM:TO:STEP or FROM:TO:xFACTOR", item));
  }
  const double from = read(item.substr(0, first));
  const double to = read(item.substr(first + 1, second - first - 1));
  const bool geometric = item.substr(second + 1).starts_with('x');
  const double step = geometric ? parse_number(item.substr(second + 2)) : read(item.substr(second + 1));
  if (to < from || (geometric ? step <= 1 || from <= 0 : step <= 0)) {
    throw InputError(fmt::format("'{}' does not rise from its start to its end", item));
  }
  for (int count = 0; values.size() <= most_values; ++count) {
    // Twelve digits hide the error of steps such as 0.1.
    const double exact = geometric ? from * std::pow(step, count) : from + step * count;
    const double value = parse_number(fmt::format("{:.11e}", std::min(exact, 2 * to + 1)));
    if (value > to) {
      break;
    }
    values.push_back(value);
  }
}

std::vector<double> read_values(const Arguments& arguments, std::string_view option, ReadValue read) {
  return *arguments.parse(option, [&](std::string_view /*typed*/) {
    std::vector<double> values;
    for (const std::string& item : arguments.list(option)) {
      add_values(item, read, values);
    }
    if (values.size() > most_values) {
      throw InputError(fmt::format("over the limit of {} values", most_values));
    }
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
  });
}

}  // namespace

void Sweep::apply(double value, Network& network) const {
  if (key == "capacity") {
    set_capacity(network, Rate{std::llround(value)});
  } else if (key == "label_factor") {
    set_label_factor(network, value);
  }
}

Json Sweep::json(double value) const { return key == "capacity" ? Json(std::llround(value)) : Json(value); }

Options sweep_options() {
  return {{"--sweep-capacity", "RATES", "Plan at each capacity: 1G,2.5G or FROM:TO:STEP or FROM:TO:xFACTOR"},
          {"--sweep-label-factor", "FACTORS", "Plan at each label factor, written the same way"}};
}

Sweep read_sweep(const Arguments& arguments) {
  const auto refuse_both = [&](std::string_view one, std::string_view other) {
    if (arguments.has(one) && arguments.has(other)) {
      throw InputError(fmt::format("give {} or {}, not both", one, other));
    }
  };
  refuse_both("--sweep-capacity", "--sweep-label-factor");
  refuse_both("--sweep-capacity", "--capacity");
  refuse_both("--sweep-label-factor", "--label-factor");
  if (arguments.has("--sweep-capacity")) {
    return {"capacity", read_values(arguments, "--sweep-capacity",
                                    [](std::string_view text) { return static_cast<double>(parse_rate(text).bps); })};
  }
  if (arguments.has("--sweep-label-factor")) {
    return {"label_factor", read_values(arguments, "--sweep-label-factor", parse_label_factor)};
  }
  return {};
}

}  // namespace gmpls::ctl
