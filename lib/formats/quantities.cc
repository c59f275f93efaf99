#include "lib/formats/quantities.h"

#include <fmt/core.h>

#include "lib/network/units.h"

namespace gmpls {
namespace {

/// A rate this high suggests a wrong unit. Read as Mbit/s, a gigabit in kbit/s or a megabit in bit/s comes out as a
/// terabit.
constexpr Rate unlikely_rate = mbps(1'000'000);

}  // namespace

bool is_bare(std::string_view amount) {
  return !amount.empty() && ((amount.back() >= '0' && amount.back() <= '9') || amount.back() == '.');
}

Rate Quantities::read_rate(std::size_t line, std::string_view text, std::optional<Rate> unit, DecimalMark mark,
                           Assumed& greatest) {
  if (unit || !is_bare(text)) {
    return parse_rate(text, mark, unit.value_or(mbps(1)));
  }
  try {
    const Rate rate = parse_rate(text, mark);
    greatest = rate > greatest.rate ? Assumed{rate, line} : greatest;
    return rate;
  } catch (const InputError& error) {
    if (to_number(text, mark) > 0) {
      throw InputError(fmt::format("{}; a bare number is Mbit/s unless --unit names another", error.what()));
    }
    throw;
  }
}

Rate Quantities::capacity(std::size_t line, std::string_view text, std::optional<Rate> named, DecimalMark mark) {
  return read_rate(line, text, named ? named : options_.rate_unit, mark, capacity_);
}

Rate Quantities::traffic(std::size_t line, std::string_view text, std::optional<Rate> named, DecimalMark mark) {
  const auto chosen = options_.demand_unit ? options_.demand_unit : options_.rate_unit;
  return read_rate(line, text, named ? named : chosen, mark, traffic_);
}

double Quantities::length(std::string_view text, std::optional<double> named, DecimalMark mark) const {
  return parse_length(text, mark, named.value_or(options_.length_unit.value_or(1)));
}

double Quantities::delay(std::string_view text, std::optional<double> named, DecimalMark mark) const {
  return parse_delay(text, mark, named.value_or(options_.delay_unit.value_or(1)));
}

void Quantities::warn_of_unlikely_capacities(Source& source) const {
  if (capacity_.rate >= unlikely_rate || (capacity_.rate > Rate{} && capacity_.rate < mbps(1))) {
    source.warn(capacity_.line, fmt::format("bare numbers were read as Mbit/s, but a greatest capacity of {} is "
                                            "unlikely; --unit names another unit",
                                            to_string(capacity_.rate)));
  }
}

void Quantities::warn_of_unlikely_traffic(Source& source) const {
  if (traffic_.rate >= unlikely_rate) {
    source.warn(traffic_.line, fmt::format("bare numbers were read as Mbit/s, but a demand of {} is unlikely; "
                                           "--demand-unit names another unit",
                                           to_string(traffic_.rate)));
  }
}

}  // namespace gmpls
