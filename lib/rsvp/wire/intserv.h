// The traffic descriptions of RFC 2210.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include <boost/container/small_vector.hpp>

#include "lib/base/bytes.h"
#include "lib/network/rate.h"

namespace gmpls::rsvp {

/// A float of bytes/s. A rate that a float cannot hold is rounded down, so a node never refuses what fits.
float to_wire_rate(Rate rate);
/// The roundest rate that gives this float, so that 100 Gbit/s comes back exactly. Absent if out of range.
std::optional<Rate> from_wire_rate(float bytes_per_second);
/// The rate that a downstream node reads after `rate` has crossed the wire. It is exact up to six significant digits.
Rate as_signalled(Rate rate);

/// A SENDER_TSPEC (class 12) or a FLOWSPEC (class 9).
struct TrafficSpec {
  enum class Service : std::uint8_t { general = 1, guaranteed = 2, controlled_load = 5, null = 6 };

  Service service = Service::general;
  float rate = 0;
  float bucket_size = 0;
  float peak_rate = 0;
  std::uint32_t min_policed_unit = 0;
  std::uint32_t max_packet_size = 0;
  /// For the guaranteed service only.
  float reserved_rate = 0;
  std::uint32_t slack = 0;

  static TrafficSpec of(Rate bandwidth, std::uint32_t mtu);
  bool operator==(const TrafficSpec&) const = default;
};

/// Class 13, kept as on the wire: a node updates the general parameters and passes the rest on.
class Adspec {
 public:
  /// What a sender starts with, before any link.
  static Adspec initial();
  static std::optional<Adspec> from_wire(ByteView bytes);

  /// Adds one link to the path (RFC 2215 section 3).
  void compose(std::optional<Rate> capacity, std::uint32_t link_mtu);
  std::optional<std::uint32_t> hops() const;
  std::optional<std::uint32_t> mtu() const;

  ByteView wire() const { return {bytes_.data(), bytes_.size()}; }
  bool operator==(const Adspec&) const = default;

 private:
  /// Where the value of a general parameter lies.
  std::optional<std::size_t> find(std::uint8_t parameter) const;
  std::optional<std::uint32_t> get(std::uint8_t parameter) const;
  void set(std::uint8_t parameter, std::uint32_t value);

  boost::container::small_vector<std::uint8_t, 44> bytes_;
};

void write(Writer& writer, const TrafficSpec& spec);
void read(Reader& reader, TrafficSpec& spec);

}  // namespace gmpls::rsvp
