// Wavelengths as labels (RFC 6205): the DWDM grid at 50 GHz, in which channel n is at 193.1 THz + n x 50 GHz.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "lib/labels/label_set.h"

namespace gmpls {

enum class Channel : std::uint8_t {};

/// The most on one fibre. A Suggested Vector for them all still fits a Path of 1,500 bytes.
inline constexpr std::uint32_t max_channels = 128;
/// Grid 1 (DWDM) and channel spacing 2 (50 GHz). It has more than 20 bits, so no packet label is a wavelength.
inline constexpr std::uint32_t first_wavelength = 1U << 29U | 2U << 25U;

constexpr Label label_of(Channel channel) { return Label{first_wavelength + raw(channel)}; }
constexpr bool is_wavelength(Label label) { return raw(label) - first_wavelength < max_channels; }
inline bool is_wavelength(const LabelStack& stack) { return stack.size() == 1 && is_wavelength(stack.front()); }
/// The label must be a wavelength.
constexpr Channel channel_of(Label label) { return static_cast<Channel>(raw(label) - first_wavelength); }
constexpr double terahertz(Channel channel) { return (193'100 + 50 * raw(channel)) / 1000.0; }
/// "ch 3 (193.25 THz)".
std::string to_string(Channel channel);

class ChannelSet {
  __extension__ using Bits = unsigned __int128;

 public:
  struct Iterator {
    Bits rest;
    Channel operator*() const { return ChannelSet(rest).lowest(); }
    void operator++() { rest &= rest - 1; }
    bool operator==(const Iterator&) const = default;
  };

  ChannelSet() = default;
  explicit ChannelSet(Channel channel) : bits_(Bits{1} << raw(channel)) {}
  /// The channels below `count`, or the whole grid if it has fewer.
  static ChannelSet first(std::uint32_t count) {
    return ChannelSet(count >= max_channels ? ~Bits{0} : (Bits{1} << count) - 1);
  }
  static ChannelSet all() { return first(max_channels); }

  bool empty() const { return bits_ == 0; }
  bool contains(Channel channel) const { return (bits_ >> raw(channel) & 1U) != 0; }
  std::uint32_t size() const { return std::popcount(low()) + std::popcount(high()); }
  /// The set must not be empty.
  Channel lowest() const {
    return static_cast<Channel>(low() != 0 ? std::countr_zero(low()) : 64 + std::countr_zero(high()));
  }
  void insert(Channel channel) { bits_ |= Bits{1} << raw(channel); }
  void erase(Channel channel) { bits_ &= ~(Bits{1} << raw(channel)); }

  Iterator begin() const { return {bits_}; }
  static Iterator end() { return {0}; }
  ChannelSet operator&(ChannelSet other) const { return ChannelSet(bits_ & other.bits_); }
  ChannelSet operator|(ChannelSet other) const { return ChannelSet(bits_ | other.bits_); }
  ChannelSet operator-(ChannelSet other) const { return ChannelSet(bits_ & ~other.bits_); }
  bool operator==(const ChannelSet&) const = default;

 private:
  explicit ChannelSet(Bits bits) : bits_(bits) {}
  std::uint64_t low() const { return static_cast<std::uint64_t>(bits_); }
  std::uint64_t high() const { return static_cast<std::uint64_t>(bits_ >> 64U); }

  Bits bits_ = 0;
};

/// How a node picks among channels that are equally good.
enum class TieBreak : std::uint8_t { first_fit, random };

constexpr std::string_view to_string(TieBreak ties) { return ties == TieBreak::random ? "random" : "first-fit"; }

/// Labels that are not wavelengths of the grid are left out.
ChannelSet channels_of(const LabelSet& labels);
LabelSet labels_of(ChannelSet channels);
/// "0-3,7"; "-" if empty.
std::string to_string(ChannelSet channels);
/// Reads "0-3,7". Throws InputError.
ChannelSet parse_channels(std::string_view text);

}  // namespace gmpls
