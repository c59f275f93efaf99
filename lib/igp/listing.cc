#include "lib/igp/listing.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls::igp {

ListingLine::ListingLine(std::string_view text) : text_(trim(text)), indent_(text.find_first_not_of(' ')) {
  const std::size_t colon = text_.find(':');
  key_ = trim(text_.substr(0, colon));
  rest_ = colon == std::string_view::npos ? "" : trim(text_.substr(colon + 1));
}

void ListingLine::fail(std::string_view wanted) const {
  throw InputError(fmt::format("expected {} in the line '{}'", wanted, text_.substr(0, 120)));
}

std::string_view ListingLine::word(std::string_view label) const {
  const std::size_t start = rest_.find(label);
  if (start == std::string_view::npos) {
    fail(fmt::format("'{}'", label));
  }
  const std::string_view after = trim(rest_.substr(start + label.size()));
  return after.substr(0, after.find_first_of(" \t)"));
}

Ipv4 ListingLine::address() const {
  const auto address = parse_ipv4(word());
  if (!address) {
    fail("an IPv4 address");
  }
  return *address;
}

std::uint32_t ListingLine::number(std::string_view label) const {
  std::string_view digits = word(label);
  const bool hexadecimal = digits.starts_with("0x");
  digits.remove_prefix(hexadecimal ? 2 : 0);
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, hexadecimal ? 16 : 10);
  if (error != std::errc() || end != digits.end()) {
    fail("a whole number");
  }
  return value;
}

Rate ListingLine::rate(std::string_view label) const {
  const std::string_view digits = word(label);
  double bytes = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), bytes);
  if (error != std::errc() || end != digits.end()) {
    fail("a bandwidth");
  }
  // Any router may flood any float, and one that is negative or not a number must not hide the rest of the network.
  return bytes > 0 ? Rate{std::llround(std::min(bytes * 8, static_cast<double>(max_rate.bps)))} : Rate{};
}

std::vector<ListingLine> lines_of(std::string_view listing) {
  std::vector<ListingLine> lines;
  while (!listing.empty()) {
    const std::string_view line = listing.substr(0, listing.find('\n'));
    listing.remove_prefix(std::min(listing.size(), line.size() + 1));
    if (!trim(line).empty()) {
      lines.emplace_back(line);
    }
  }
  return lines;
}

void read_te_attribute(const ListingLine& line, TeLink& link) {
  const std::string_view key = line.key();
  if (key == "Traffic Engineering Metric") {
    link.metric = line.number();
  } else if (key == "Maximum Reservable Bandwidth") {
    link.reservable = line.rate();
  } else if (key == "[6]") {
    // The priorities come two to a line.
    link.unreserved = line.rate("[7]:");
  } else if (key == "Resource class/color" || key == "Administrative Group" || key == "Admin Group") {
    link.groups = line.number();
  } else if (key.ends_with("Average Link Delay")) {
    link.delay = line.number() / 1000.0;
  }
}

}  // namespace gmpls::igp
