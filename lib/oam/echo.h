// The messages of LSP ping and traceroute (RFC 8029), and the labelled packets that carry the requests.
#pragma once

#include <optional>
#include <string>

#include "lib/base/bytes.h"
#include "lib/base/time.h"
#include "lib/node/switch_batch.h"

namespace gmpls::oam {

inline constexpr std::uint16_t echo_port = 3503;
inline constexpr Label ipv6_explicit_null{2};

/// A packet as it is on a link (RFC 3032).
struct Labelled {
  /// Empty for plain IP.
  LabelStack stack;
  /// That of the top label. Each of the others is sent with the same.
  std::uint8_t ttl = 255;
  Bytes payload;
};

Bytes encode(const Labelled& packet);
std::optional<Labelled> decode_labelled(ByteView bytes);

/// Section 3.1. A reply may have others.
enum class ReturnCode : std::uint8_t {
  none = 0,
  malformed = 1,
  not_understood = 2,
  egress = 3,
  no_mapping = 4,
  mismatch = 5,
  upstream_unknown = 6,
  switched = 8,
  no_forwarding = 9,
  no_label = 11,
  see_mapping = 14,
  switched_with_change = 15,
};

std::string to_string(ReturnCode code);

/// Section 3.4: where a packet goes next, and with which labels.
struct Downstream {
  /// The sender does not know the next hop, or knows it but not its interface.
  static constexpr Ipv4 all_routers{0xe0000002};
  static constexpr Ipv4 unknown_interface{0x7f000001};

  Ipv4 address = all_routers;
  /// Absent for an unnumbered one.
  std::optional<Ipv4> interface;
  /// With the implicit null where a label is popped.
  LabelStack labels;
  std::uint16_t mtu = 1500;
  /// In the form of appendix A.2, which many routers still send.
  bool deprecated = false;
  bool operator==(const Downstream&) const = default;
};

struct Echo {
  enum class Mode : std::uint8_t { no_reply = 1, udp = 2, udp_with_alert = 3 };
  /// What the top of the Target FEC Stack is. `target` has the first two.
  enum class Fec : std::uint8_t { missing, session, address, nil, other };
  /// Section 3.7.
  struct Arrival {
    Ipv4 interface;
    LabelStack stack;
    bool operator==(const Arrival&) const = default;
  };

  bool is_reply = false;
  bool only_if_expired = false;
  Mode mode = Mode::udp;
  ReturnCode code = ReturnCode::none;
  std::uint8_t subcode = 0;
  std::uint32_t handle = 0;
  std::uint32_t sequence = 0;
  /// As NTP has the time.
  std::uint64_t sent = 0;
  std::uint64_t received = 0;
  Fec fec = Fec::missing;
  PingTarget target;
  std::optional<Downstream> downstream;
  std::optional<Arrival> arrival;
  /// The value of a Pad TLV that is to be copied to the reply.
  Bytes pad;
  /// Whole TLVs: in a request, those that this version does not know; in a reply, those that were not understood.
  Bytes errored;
  bool malformed = false;

  /// Our own TLV, which other routers ignore.
  struct Extension {
    /// Only the hop that `downstream` names is to answer, whatever the TTL.
    bool in_passing = false;
    /// In a reply: the node's name, and its next hop's.
    std::string node;
    std::string next_node;
    bool operator==(const Extension&) const = default;
  };
  std::optional<Extension> extension;

  bool operator==(const Echo&) const = default;
};

/// `enterprise` marks the extension.
Bytes encode(const Echo& echo, std::uint32_t enterprise);
/// Nothing if not even the header is good.
std::optional<Echo> decode_echo(ByteView bytes, std::uint32_t enterprise);
/// A whole IP packet from the port of LSP ping.
Bytes echo_packet(Ipv4 source, Ipv4 destination, std::uint16_t port, std::uint8_t ttl, bool router_alert,
                  ByteView echo);
std::uint64_t ntp_time(Duration since_1970);

}  // namespace gmpls::oam
