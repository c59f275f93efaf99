#include "lib/labels/label_set.h"

#include <algorithm>
#include <charconv>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

std::uint64_t after(Label label) { return std::uint64_t{raw(label)} + 1; }

}  // namespace

void LabelSet::insert(LabelRange range) {
  if (range.first > range.last) {
    return;
  }
  const auto begin =
      std::ranges::partition_point(ranges_, [&](LabelRange held) { return after(held.last) < raw(range.first); });
  auto end = begin;
  for (; end != ranges_.end() && raw(end->first) <= after(range.last); ++end) {
    range = {std::min(range.first, end->first), std::max(range.last, end->last)};
  }
  ranges_.insert(ranges_.erase(begin, end), range);
}

void LabelSet::erase(LabelRange range) {
  const auto begin = std::ranges::partition_point(ranges_, [&](LabelRange held) { return held.last < range.first; });
  const auto end = std::find_if(begin, ranges_.end(), [&](LabelRange held) { return held.first > range.last; });
  if (begin == end || range.first > range.last) {
    return;
  }
  const LabelRange touched{begin->first, std::prev(end)->last};
  auto place = ranges_.erase(begin, end);
  if (touched.last > range.last) {
    place = ranges_.insert(place, {Label{raw(range.last) + 1}, touched.last});
  }
  if (touched.first < range.first) {
    ranges_.insert(place, {touched.first, Label{raw(range.first) - 1}});
  }
}

bool LabelSet::contains(Label label) const {
  const auto range = std::ranges::partition_point(ranges_, [&](LabelRange held) { return held.last < label; });
  return range != ranges_.end() && range->first <= label;
}

std::uint64_t LabelSet::size() const {
  std::uint64_t count = 0;
  for (const LabelRange range : ranges_) {
    count += after(range.last) - raw(range.first);
  }
  return count;
}

Label parse_label(std::string_view text) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || Label{value} < first_label || Label{value} > last_label) {
    throw InputError(fmt::format("'{}' is not a label from {} to {}", text, raw(first_label), raw(last_label)));
  }
  return Label{value};
}

LabelSet parse_label_set(std::string_view text) {
  LabelSet set;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view item = text.substr(start, text.find(',', start) - start);
    const std::size_t dash = item.find('-');
    const Label first = parse_label(item.substr(0, dash));
    const Label last = dash == std::string_view::npos ? first : parse_label(item.substr(dash + 1));
    if (first > last) {
      throw InputError(fmt::format("the label range '{}' runs backwards", item));
    }
    set.insert({first, last});
    start += item.size() + 1;
  }
  return set;
}

}  // namespace gmpls
