#pragma once

#include <string>
#include <vector>

#include "lib/base/bytes.h"

namespace gmpls::ctl {

struct CapturedRsvp {
  /// From 1, as Wireshark counts.
  std::size_t frame = 0;
  /// Seconds since 1970.
  double time = 0;
  std::string source;
  std::string destination;
  Bytes bytes;
};

struct CaptureFile {
  std::vector<CapturedRsvp> packets;
  /// Set if the file breaks off. What came before is kept.
  std::string damage;
};

/// The RSVP in a pcap or pcapng file, over IPv4, IPv6 or UDP, with IPv4 fragments joined. It may lie inside VLANs,
/// PPPoE, MPLS, GRE or IP. Throws InputError.
CaptureFile read_capture(const std::string& path);

}  // namespace gmpls::ctl
