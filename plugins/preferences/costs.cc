// What a Suggested Vector may count.
#include "plugins/preferences/preferences.h"

namespace gmpls {
namespace {

class ConverterCount : public ChannelCost {
  std::uint32_t of_conversion(const Junction& /*junction*/) const override { return 1; }
};

class Impairment : public ChannelCost {
  std::uint32_t of_conversion(const Junction& junction) const override { return junction.conversion_penalty; }

  void add_fibre(const Junction& junction, Offer& onward) const override {
    const auto listed = ChannelSet::first(static_cast<std::uint32_t>(junction.penalties.size()));
    for (const Channel channel : onward.channels& listed) {
      std::uint32_t& cost = onward.costs[raw(channel)];
      cost += std::min(junction.penalties[raw(channel)], UINT32_MAX - cost);
    }
  }
};

}  // namespace

void add_builtin_costs(PreferenceRegistry& registry) {
  registry.costs.add("converters", std::make_shared<ConverterCount>());
  registry.costs.add("impairment", std::make_shared<Impairment>());
}

}  // namespace gmpls
