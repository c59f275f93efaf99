// Label preference (Andriolli et al., "Label Preference Schemes in GMPLS Controlled Networks"): how the nodes of a
// route agree on wavelengths. A Scheme says what a Path suggests and what a Resv then picks; a ChannelCost says what
// a Suggested Vector counts. The engine keeps the Label Set and takes the resources, so no plug-in can overbook.
//
// A shared library adds its own with this header alone, and has nothing to link:
//
//     GMPLS_PREFERENCE_PLUGIN(registry) { registry.costs.add("mine", std::make_shared<Mine>()); }
#pragma once

#include <algorithm>
#include <memory>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "lib/labels/wavelength.h"
#include "lib/network/input_error.h"

namespace gmpls {

/// Picks one of several equally good channels. `equals` must not be empty.
inline Channel break_tie(ChannelSet equals, TieBreak ties, std::mt19937_64& random) {
  auto chosen = equals.begin();
  for (std::uint64_t skip = ties == TieBreak::random ? random() % equals.size() : 0; skip > 0; --skip) {
    ++chosen;
  }
  return *chosen;
}

/// What a Path says of the wavelengths on one fibre.
struct Offer {
  /// The Label Set, or every channel if there is none.
  ChannelSet channels = ChannelSet::all();
  std::optional<Channel> suggested;
  /// Whether `costs`, by channel, is sent as a Suggested Vector.
  bool has_costs = false;
  std::array<std::uint32_t, max_channels> costs{};
};

class ChannelCost;

/// What a node knows when it makes an offer or a choice.
struct Junction {
  /// What the Path from upstream offered. At the ingress it is the default: every channel, and no preference.
  Offer received;
  /// The channels of `received` that are still free on the incoming fibre. At the ingress, all channels.
  ChannelSet arriving;
  bool can_convert = false;
  /// From the node's config: by channel of the outgoing fibre, and for a conversion.
  std::span<const std::uint32_t> penalties;
  std::uint32_t conversion_penalty = 0;
  const ChannelCost& cost;
  TieBreak ties{};
  std::mt19937_64& random;

  Channel break_tie(ChannelSet equals) const { return gmpls::break_tie(equals, ties, random); }
};

/// Its functions are called from several threads at once by the simulator.
class ChannelCost {
 public:
  virtual ~ChannelCost() = default;
  /// The cost of changing wavelength at this node.
  virtual std::uint32_t of_conversion(const Junction& junction) const = 0;
  /// Adds, for each channel of the offer, the cost of crossing the outgoing fibre on it.
  virtual void add_fibre(const Junction& /*junction*/, Offer& /*onward*/) const {}
};

/// The defaults are those of a scheme that sends a Label Set and has no preference within it.
class Scheme {
 public:
  virtual ~Scheme() = default;
  virtual bool sends_label_set() const { return true; }
  /// On the Path: adds suggestions to the onward offer. Its channels are already chosen, and there is at least one.
  virtual void suggest(const Junction& /*junction*/, Offer& /*onward*/) const {}
  /// Picks the incoming channel from `arriving`, which is not empty. Called at the egress, and at a node that converts.
  virtual Channel choose(const Junction& junction) const { return junction.break_tie(junction.arriving); }
  /// On the Resv, at a node that could either keep the downstream channel or convert: whether to keep it.
  virtual bool keeps(const Junction& /*junction*/, Channel /*downstream*/) const { return true; }
};

/// A name must fit the object that tells each node of a route which plug-ins to use.
inline constexpr std::size_t max_preference_name = 16;

template <typename Plugin>
class NamedPlugins {
 public:
  /// Throws InputError if the name is too long or taken.
  void add(std::string name, std::shared_ptr<const Plugin> plugin) {
    if (name.empty() || name.size() > max_preference_name || find(name) != nullptr) {
      throw InputError("the name '" + name + "' is taken, or does not have from 1 to 16 bytes");
    }
    names_.push_back(std::move(name));
    plugins_.push_back(std::move(plugin));
  }
  const Plugin* find(std::string_view name) const {
    const auto found = std::ranges::find(names_, name);
    return found == names_.end() ? nullptr : plugins_[found - names_.begin()].get();
  }
  const std::vector<std::string>& names() const { return names_; }

 private:
  std::vector<std::string> names_;
  std::vector<std::shared_ptr<const Plugin>> plugins_;
};

struct PreferenceRegistry {
  NamedPlugins<Scheme> schemes;
  NamedPlugins<ChannelCost> costs;

  /// Says which of the names is unknown, if either is.
  std::optional<std::string> fault(std::string_view scheme, std::string_view cost) const {
    if (schemes.find(scheme) == nullptr) {
      return unknown_name("scheme", scheme, schemes.names());
    }
    return costs.find(cost) == nullptr ? std::optional(unknown_name("cost", cost, costs.names())) : std::nullopt;
  }
};

}  // namespace gmpls

/// The number in the function's name is `plugin_version`, of lib/plan/plugin.h.
#define GMPLS_PREFERENCE_PLUGIN(registry)                                    \
  extern "C" [[gnu::visibility("default")]] void gmpls_preference_plugin_v3( \
      ::gmpls::PreferenceRegistry& registry)  // NOLINT(bugprone-macro-parentheses)
