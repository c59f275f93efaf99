// The four schemes of section III of Andriolli et al.
#include "plugins/preferences/preferences.h"

namespace gmpls {
namespace {

class NoPreference : public Scheme {
  bool sends_label_set() const override { return false; }
};

class SuggestedLabelScheme : public Scheme {
  void suggest(const Junction& junction, Offer& onward) const override {
    const ChannelSet unconverted = onward.channels & junction.arriving;
    const auto same = junction.received.suggested;
    onward.suggested = same && unconverted.contains(*same)
                           ? *same
                           : junction.break_tie(unconverted.empty() ? onward.channels : unconverted);
  }

  Channel choose(const Junction& junction) const override {
    const auto suggested = junction.received.suggested;
    return suggested && junction.arriving.contains(*suggested) ? *suggested : Scheme::choose(junction);
  }
};

class SuggestedVectorScheme : public Scheme {
  static std::uint32_t least_cost(const Junction& junction) {
    std::uint32_t least = UINT32_MAX;
    for (const Channel channel : junction.received.has_costs ? junction.arriving : ChannelSet()) {
      least = std::min(least, junction.received.costs[raw(channel)]);
    }
    return junction.received.has_costs ? least : 0;
  }

  /// Of leaving on any channel, by converting from the cheapest that arrives.
  static std::uint32_t converted_cost(const Junction& junction) {
    const std::uint64_t cost = std::uint64_t{least_cost(junction)} + junction.cost.of_conversion(junction);
    return junction.can_convert && cost < UINT32_MAX ? static_cast<std::uint32_t>(cost) : UINT32_MAX;
  }

  void suggest(const Junction& junction, Offer& onward) const override {
    const std::uint32_t converted = converted_cost(junction);
    for (const Channel channel : onward.channels & junction.arriving) {
      onward.costs[raw(channel)] = std::min(converted, junction.received.costs[raw(channel)]);
    }
    for (const Channel channel : onward.channels - junction.arriving) {
      onward.costs[raw(channel)] = converted;
    }
    onward.has_costs = true;
    junction.cost.add_fibre(junction, onward);
  }

  Channel choose(const Junction& junction) const override {
    const std::uint32_t least = least_cost(junction);
    ChannelSet cheapest;
    for (const Channel channel : junction.arriving) {
      if (junction.received.costs[raw(channel)] == least) {
        cheapest.insert(channel);
      }
    }
    return junction.break_tie(cheapest);
  }

  bool keeps(const Junction& junction, Channel downstream) const override {
    const std::uint32_t cost = junction.received.costs[raw(downstream)];
    return cost == 0 || cost <= converted_cost(junction);
  }
};

}  // namespace

void add_paper_schemes(PreferenceRegistry& registry) {
  registry.schemes.add("np", std::make_shared<NoPreference>());
  registry.schemes.add("ls", std::make_shared<Scheme>());
  registry.schemes.add("sl", std::make_shared<SuggestedLabelScheme>());
  registry.schemes.add("sv", std::make_shared<SuggestedVectorScheme>());
}

}  // namespace gmpls
