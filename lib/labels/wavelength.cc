#include "lib/labels/wavelength.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls {
namespace {

ChannelSet channels_between(std::uint32_t first, std::uint32_t last) {
  return ChannelSet::first(last + 1) - ChannelSet::first(first);
}

}  // namespace

std::string to_string(Channel channel) { return fmt::format("ch {} ({:.2f} THz)", raw(channel), terahertz(channel)); }

ChannelSet channels_of(const LabelSet& labels) {
  ChannelSet channels;
  for (const LabelRange range : labels.ranges()) {
    const std::uint32_t first = std::max(raw(range.first), first_wavelength);
    const std::uint32_t last = std::min(raw(range.last), first_wavelength + max_channels - 1);
    if (first <= last) {
      channels = channels | channels_between(first - first_wavelength, last - first_wavelength);
    }
  }
  return channels;
}

LabelSet labels_of(ChannelSet channels) {
  constexpr std::size_t usual_ranges = 12;
  std::vector<LabelRange> ranges;
  ranges.reserve(usual_ranges);
  while (!channels.empty()) {
    const Channel first = channels.lowest();
    const ChannelSet gaps = ChannelSet::all() - channels - ChannelSet::first(raw(first));
    const std::uint32_t end = gaps.empty() ? max_channels : raw(gaps.lowest());
    ranges.push_back({label_of(first), Label{first_wavelength + end - 1}});
    channels = channels - ChannelSet::first(end);
  }
  return LabelSet::from_separate_ranges(std::move(ranges));
}

std::string to_string(ChannelSet channels) {
  const LabelSet labels = labels_of(channels);
  std::string text;
  for (const LabelRange range : labels.ranges()) {
    text += fmt::format("{}{}", text.empty() ? "" : ",", raw(channel_of(range.first)));
    text += range.first == range.last ? "" : fmt::format("-{}", raw(channel_of(range.last)));
  }
  return text.empty() ? "-" : text;
}

ChannelSet parse_channels(std::string_view text) {
  const auto number = [](std::string_view digits) {
    return static_cast<std::uint32_t>(parse_integer(digits, 0, max_channels - 1));
  };
  ChannelSet channels;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view item = text.substr(start, text.find(',', start) - start);
    const std::size_t dash = item.find('-');
    const ChannelSet range = channels_between(number(item.substr(0, dash)), number(item.substr(dash + 1)));
    if (range.empty()) {
      throw InputError(fmt::format("the channel range '{}' runs backwards", item));
    }
    channels = channels | range;
    start += item.size() + 1;
  }
  return channels;
}

}  // namespace gmpls
