#include "lib/labels/wavelength.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls {
namespace {

struct NumberRange {
  int first;
  int last;
};

/// Labels sort as unsigned values, which puts the negative numbers last. This visits them first.
template <typename Visit>
void for_each_number_range(const LabelSet& labels, Visit visit) {
  for (const NumberRange side : {NumberRange{INT16_MIN, -1}, NumberRange{0, INT16_MAX}}) {
    for (const LabelRange range : labels.ranges()) {
      const Label first = std::max(range.first, wavelength_numbered(side.first));
      const Label last = std::min(range.last, wavelength_numbered(side.last));
      if (first <= last) {
        visit(NumberRange{number_of(first), number_of(last)});
      }
    }
  }
}

void insert_numbers(LabelSet& labels, NumberRange range) {
  if (range.first < 0 && range.last >= 0) {
    labels.insert({wavelength_numbered(range.first), wavelength_numbered(-1)});
    range.first = 0;
  }
  labels.insert({wavelength_numbered(range.first), wavelength_numbered(range.last)});
}

LabelSet parse_numbers(std::string_view text, NumberRange allowed) {
  const auto number = [&](std::string_view digits) {
    return static_cast<int>(parse_integer(digits, allowed.first, allowed.last));
  };
  LabelSet labels;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view item = text.substr(start, text.find(',', start) - start);
    // A dash at the start is a sign.
    const std::size_t dash = item.find('-', 1);
    const NumberRange range{number(item.substr(0, dash)), number(item.substr(dash + 1))};
    if (range.first > range.last) {
      throw InputError(fmt::format("the channel range '{}' runs backwards", item));
    }
    insert_numbers(labels, range);
    start += item.size() + 1;
  }
  return labels;
}

}  // namespace

std::string wavelength_text(Label wavelength) {
  return fmt::format("ch {} ({:.2f} THz)", number_of(wavelength), terahertz(wavelength));
}

std::string wavelengths_text(const LabelSet& labels) {
  std::vector<NumberRange> ranges;
  for_each_number_range(labels, [&](NumberRange range) {
    if (!ranges.empty() && ranges.back().last + 1 == range.first) {
      ranges.back().last = range.last;
    } else {
      ranges.push_back(range);
    }
  });
  std::string text;
  for (const NumberRange range : ranges) {
    text += fmt::format("{}{}", text.empty() ? "" : ",", range.first);
    text += range.first == range.last ? "" : fmt::format("-{}", range.last);
  }
  return text.empty() ? "-" : text;
}

LabelSet parse_wavelengths(std::string_view text) { return parse_numbers(text, {-Grid::max_number, Grid::max_number}); }

ChannelSet Grid::channels_of(const LabelSet& labels) const {
  const auto below = [&](int number) { return ChannelSet::first(std::max(number - first, 0)); };
  ChannelSet channels;
  for_each_number_range(labels,
                        [&](NumberRange range) { channels = channels | (below(range.last + 1) - below(range.first)); });
  return channels;
}

LabelSet Grid::labels_of(ChannelSet channels) const {
  constexpr std::size_t usual_ranges = 12;
  std::vector<LabelRange> ranges;
  ranges.reserve(usual_ranges);
  const ChannelSet negative = ChannelSet::first(std::max(-first, 0));
  for (ChannelSet rest : {channels - negative, channels & negative}) {
    while (!rest.empty()) {
      const Channel lowest = rest.lowest();
      const ChannelSet gaps = ChannelSet::all() - rest - ChannelSet::first(raw(lowest));
      const std::uint32_t end = gaps.empty() ? max_channels : raw(gaps.lowest());
      ranges.push_back({label_of(lowest), label_of(static_cast<Channel>(end - 1))});
      rest = rest - ChannelSet::first(end);
    }
  }
  return LabelSet::from_separate_ranges(std::move(ranges));
}

std::string to_string(Channel channel) { return wavelength_text(label_of(channel)); }

ChannelSet channels_of(const LabelSet& labels) { return Grid().channels_of(labels); }

LabelSet labels_of(ChannelSet channels) { return Grid().labels_of(channels); }

std::string to_string(ChannelSet channels) { return wavelengths_text(labels_of(channels)); }

ChannelSet parse_channels(std::string_view text) { return channels_of(parse_numbers(text, {0, max_channels - 1})); }

}  // namespace gmpls
