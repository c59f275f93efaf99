// Wavelengths as labels (RFC 6205): the DWDM grid at 50 GHz, in which number n is at 193.1 THz + n x 50 GHz.
//
// A label names a frequency, whatever node reads it. A Channel is a place in one node's Grid, counted from its lowest.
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

/// RFC 6205 section 3.2: n is signed, and has 16 bits.
constexpr Label wavelength_numbered(int number) { return Label{first_wavelength | static_cast<std::uint16_t>(number)}; }
constexpr int number_of(Label wavelength) { return static_cast<std::int16_t>(raw(wavelength)); }
constexpr bool is_wavelength(Label label) { return raw(label) >> 16U == first_wavelength >> 16U; }
inline bool is_wavelength(const LabelStack& stack) { return stack.size() == 1 && is_wavelength(stack.front()); }
/// RFC 6205 section 3.2: the Identifier tells a node's lasers apart, and says nothing of the frequency. Any label but
/// a wavelength stays as it is.
constexpr Label without_identifier(Label label) {
  const Label plain{raw(label) & ~(0x1ffU << 16U)};
  return is_wavelength(plain) ? plain : label;
}
constexpr double terahertz(Label wavelength) { return (193'100 + 50 * number_of(wavelength)) / 1000.0; }
/// "ch -3 (192.95 THz)".
std::string wavelength_text(Label wavelength);
/// The numbers of the wavelengths among the labels: "-5--3,7"; "-" if there is none.
std::string wavelengths_text(const LabelSet& labels);
/// Reads "-5--3,7". Throws InputError.
LabelSet parse_wavelengths(std::string_view text);

// These are for the grid that starts at 193.1 THz.
constexpr Label label_of(Channel channel) { return wavelength_numbered(raw(channel)); }
/// The label must be a wavelength of that grid.
constexpr Channel channel_of(Label label) { return static_cast<Channel>(raw(label) - first_wavelength); }
constexpr double terahertz(Channel channel) { return terahertz(label_of(channel)); }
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

/// The stretch of wavelengths that a node can use: `max_channels` of them, from the number `first` up.
struct Grid {
  /// No grid reaches beyond this number, on either side of 193.1 THz.
  static constexpr int max_number = 1000;

  int first = 0;

  Label label_of(Channel channel) const { return wavelength_numbered(first + raw(channel)); }
  /// Nothing for a label that is not a wavelength of this grid. Its Identifier may be any.
  std::optional<Channel> channel_of(Label label) const {
    const auto place = static_cast<std::uint32_t>(number_of(label) - first);
    const bool inside = is_wavelength(without_identifier(label)) && place < max_channels;
    return inside ? std::optional(static_cast<Channel>(place)) : std::nullopt;
  }
  /// Labels that are not wavelengths of this grid are left out.
  ChannelSet channels_of(const LabelSet& labels) const;
  LabelSet labels_of(ChannelSet channels) const;
  bool operator==(const Grid&) const = default;
};

// These too are for the grid that starts at 193.1 THz.
ChannelSet channels_of(const LabelSet& labels);
LabelSet labels_of(ChannelSet channels);
/// "0-3,7"; "-" if empty.
std::string to_string(ChannelSet channels);
/// Reads "0-3,7". Throws InputError.
ChannelSet parse_channels(std::string_view text);

}  // namespace gmpls
