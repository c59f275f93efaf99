// The RSVP objects that have a meaning here, as plain values.
#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lib/base/bytes.h"
#include "lib/labels/label_set.h"
#include "lib/network/rules.h"
#include "lib/node/lsp_spec.h"
#include "lib/rsvp/wire/error_spec.h"
#include "lib/rsvp/wire/intserv.h"
#include "lib/rsvp/wire/route.h"

namespace gmpls::rsvp {

enum class Class : std::uint8_t {
  null = 0,
  session = 1,
  hop = 3,
  integrity = 4,
  time_values = 5,
  error_spec = 6,
  scope = 7,
  style = 8,
  flowspec = 9,
  filter_spec = 10,
  sender_template = 11,
  sender_tspec = 12,
  adspec = 13,
  policy_data = 14,
  resv_confirm = 15,
  label = 16,
  label_request = 19,
  explicit_route = 20,
  record_route = 21,
  hello = 22,
  message_id = 23,
  message_id_ack = 24,
  message_id_list = 25,
  recovery_label = 34,
  upstream_label = 35,
  label_set = 36,
  protection = 37,
  challenge = 64,
  suggested_label = 129,
  acceptable_label_set = 130,
  restart_cap = 131,
  capability = 134,
  notify_request = 195,
  admin_status = 196,
  association = 199,
  fast_reroute = 205,
  session_attribute = 207,
  // Vendor private (RFC 3936). A router that does not know the first drops it, since it speaks of one link only.
  // It passes the others on, so it can swap the top label in the middle of a tunnel.
  suggested_vector = 188,
  hop_depths = 252,
  inner_labels = 253,
  preference_policy = 254,
};

/// An object that is carried but not understood.
struct RawObject {
  Class class_num{};
  std::uint8_t ctype = 0;
  Bytes body;
  bool operator==(const RawObject&) const = default;
};

/// LSP_TUNNEL_IPv4 (RFC 3209 section 4.6.1.1).
struct Session {
  Ipv4 endpoint;
  /// Zero unless the peer uses calls (RFC 4974).
  std::uint16_t call_id = 0;
  std::uint16_t tunnel_id = 0;
  std::uint32_t extended_tunnel_id = 0;
  auto operator<=>(const Session&) const = default;
};

/// A SENDER_TEMPLATE or a FILTER_SPEC.
struct Sender {
  Ipv4 address;
  std::uint16_t lsp_id = 0;
  auto operator<=>(const Sender&) const = default;
};

struct LspKey {
  Session session;
  Sender sender;
  auto operator<=>(const LspKey&) const = default;
};

struct RsvpHop {
  Ipv4 address;
  std::uint32_t logical_interface = 0;
  /// The data link, as the sender of the Path names it (RFC 3473 section 8.1, RFC 3477 section 4.1).
  std::optional<Interface> interface;
  /// The TLVs as they came, if they say more than `interface` does.
  Boxed<Bytes> tlvs;
  bool operator==(const RsvpHop&) const = default;
};

struct TimeValues {
  std::chrono::duration<std::uint32_t, std::milli> refresh{};
  bool operator==(const TimeValues&) const = default;
};

/// A RESV_CONFIRM or a NOTIFY_REQUEST: who is to be told.
struct Recipient {
  Ipv4 address;
  bool operator==(const Recipient&) const = default;
};

/// RFC 2961 section 4.
struct MessageId {
  std::uint32_t epoch = 0;
  std::uint32_t number = 0;
  bool wants_ack = false;
};

/// RFC 3471 section 8.
struct AdminStatus {
  static constexpr std::uint32_t reflect = 1U << 31U;
  static constexpr std::uint32_t testing = 0x04;
  static constexpr std::uint32_t down = 0x02;
  static constexpr std::uint32_t deleting = 0x01;

  std::uint32_t bits = 0;

  bool has(std::uint32_t wanted) const { return (bits & wanted) == wanted; }
  bool operator==(const AdminStatus&) const = default;
};

/// The option vector. It may hold a value that is not listed.
enum class Style : std::uint32_t { fixed_filter = 0x0a, shared_explicit = 0x12 };

/// A LABEL or a SUGGESTED_LABEL.
struct LabelObject {
  Label value{};
  bool generalized = false;
  bool operator==(const LabelObject&) const = default;
};

struct LabelRequest {
  // RFC 3471 section 3.1.1.
  static constexpr std::uint8_t packet_encoding = 1;
  static constexpr std::uint8_t packet_switching = 1;
  static constexpr std::uint8_t last_packet_switching = 4;
  static constexpr std::uint8_t lambda_encoding = 8;
  static constexpr std::uint8_t lambda_switching = 150;
  static constexpr std::uint16_t ipv4_payload = 0x0800;

  bool generalized = false;
  std::uint8_t encoding = packet_encoding;
  std::uint8_t switching = packet_switching;
  /// The L3PID or G-PID.
  std::uint16_t payload = ipv4_payload;

  bool is_lambda() const { return encoding == lambda_encoding && switching == lambda_switching; }
  bool operator==(const LabelRequest&) const = default;
};

/// RFC 3209 section 4.7.
struct SessionAttribute {
  static constexpr std::uint8_t local_protection = 0x01;
  static constexpr std::uint8_t label_recording = 0x02;
  static constexpr std::uint8_t shared_explicit = 0x04;
  /// RFC 4090 section 4.3.
  static constexpr std::uint8_t bandwidth_protection = 0x08;
  static constexpr std::uint8_t node_protection = 0x10;
  static constexpr std::size_t max_name_size = 255;

  std::optional<Affinities> affinities;
  std::uint8_t setup_priority = 7;
  std::uint8_t holding_priority = 7;
  std::uint8_t flags = 0;
  /// Words of padding beyond what the name needs, which some routers send.
  std::uint16_t spare_words = 0;
  std::string name;
  bool operator==(const SessionAttribute&) const = default;
};

/// One LABEL_SET object (RFC 3471 section 3.5). Several add up to a LabelSet.
struct LabelSetPart {
  enum class Action : std::uint8_t { include_list, exclude_list, include_range, exclude_range };

  Action action = Action::include_list;
  bool generalized = true;
  std::vector<Label> labels;
  bool operator==(const LabelSetPart&) const = default;
};

/// What each label of the Label Set would cost upstream (Andriolli et al.).
struct SuggestedVector {
  std::vector<LabelCost> costs;
  bool operator==(const SuggestedVector&) const = default;
};

/// Tells each node of a route which label preference plug-ins to use, and how to break ties.
struct PreferencePolicy {
  /// Padded with zeros.
  using Name = std::array<char, 16>;

  static Name name(std::string_view text) {
    Name padded{};
    text.copy(padded.data(), padded.size());
    return padded;
  }
  static std::string_view text(const Name& name) {
    const std::string_view padded(name.data(), name.size());
    return padded.substr(0, padded.find('\0'));
  }

  TieBreak ties = TieBreak::first_fit;
  Name scheme{};
  Name cost{};
  bool operator==(const PreferencePolicy&) const = default;
};

struct HopDepth {
  /// The interface at which the packet arrives, as the explicit route names it.
  Interface hop;
  Depth depth = 1;
  bool operator==(const HopDepth&) const = default;
};

struct HopDepths {
  Sharing sharing = Sharing::shared;
  std::vector<HopDepth> hops;

  std::optional<Depth> at(Interface hop) const {
    for (const HopDepth& item : hops) {
      if (item.hop == hop) {
        return item.depth;
      }
    }
    return std::nullopt;
  }
  bool operator==(const HopDepths&) const = default;
};

/// The labels under the one in a Resv's LABEL. It names its sender, because routers that pass it on may move it.
struct InnerLabels {
  Sender sender;
  LabelStack labels;
  bool operator==(const InnerLabels&) const = default;
};

}  // namespace gmpls::rsvp
