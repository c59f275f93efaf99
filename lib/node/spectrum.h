// The wavelengths of a node's fibres and its pool of converters. The daemon keeps one account and the switch another.
//
// A channel of a fibre carries one signal, and a cross-connect that changes channel takes a converter. Towards the
// switch a cross-connect is written as an entry whose labels are wavelengths; it needs no correlator.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "lib/labels/wavelength.h"
#include "lib/node/config.h"
#include "lib/node/switch_batch.h"

namespace gmpls {

/// One wavelength on one of a link's two fibres.
struct Beam {
  PortId link{};
  Label wavelength{};
  bool operator==(const Beam&) const = default;
};

/// Without `in` the signal is added here, and without `out` it is dropped here.
struct CrossConnect {
  std::optional<Beam> in;
  std::optional<Beam> out;

  bool converts() const { return in && out && in->wavelength != out->wavelength; }
  bool operator==(const CrossConnect&) const = default;
};

/// The cross-connect that an entry stands for. Nothing if the entry is for packets, or no optical switch could make it.
std::optional<CrossConnect> cross_connect_of(const EntryKey& key, const Action& action);
std::optional<CrossConnect> cross_connect_of(const IngressEntry& entry);
std::optional<CrossConnect> cross_connect_of(const SwitchChange& change);
inline EntryKey key_of(Beam in) { return {in.link, in.wavelength}; }

class Spectrum {
 public:
  /// `config` must outlive it.
  explicit Spectrum(const NodeConfig& config) : config_(config) {}

  ChannelSet free_in(PortId link) const { return lit(link) - port(link).in; }
  ChannelSet free_out(PortId link) const { return lit(link) - port(link).out; }
  ChannelSet used_out(PortId link) const { return port(link).out; }
  std::uint32_t converters_in_use() const { return converters_; }
  bool has_converter() const { return converters_ < config_.converters.value_or(UINT32_MAX); }

  /// False, and nothing is taken, if any part of it is not free.
  bool take(const CrossConnect& wanted);
  void give_back(const CrossConnect& taken);
  /// Why `take` failed.
  std::string refusal(const CrossConnect& wanted) const;

 private:
  struct Port {
    PortId link{};
    ChannelSet in;
    ChannelSet out;
  };

  ChannelSet lit(PortId link) const;
  /// Empty for a wavelength that is off the grid.
  ChannelSet channels(Beam beam) const;
  bool is_free(Beam beam, ChannelSet free) const { return !(channels(beam) & free).empty(); }
  Port port(PortId link) const;
  Port& open_port(PortId link);

  const NodeConfig& config_;
  std::vector<Port> ports_;
  std::uint32_t converters_ = 0;
};

}  // namespace gmpls
