// What two neighbours say about each other and about their messages: Hello (RFC 3209 section 5, RFC 3473 section 9,
// RFC 5063), and the message ids, acknowledgements, summaries and bundles of RFC 2961.
#pragma once

#include <span>

#include "lib/rsvp/wire/frame.h"

namespace gmpls::rsvp {

/// In the common header.
inline constexpr std::uint8_t refresh_reduction_flag = 0x01;

struct Hello {
  struct Restart {
    /// RFC 3473 section 9.1: a restart may take any time.
    static constexpr std::chrono::milliseconds indefinite{UINT32_MAX};

    std::chrono::milliseconds restart_time{};
    /// Zero if the node has kept no forwarding state.
    std::chrono::milliseconds recovery_time{};
  };

  bool request = true;
  std::uint32_t source_instance = 0;
  std::uint32_t destination_instance = 0;
  std::optional<Restart> restart;
  bool wants_recovery_paths = false;
};

struct Acknowledgement {
  MessageId of;
  /// A NACK: the id came in a summary refresh, and matches no state here.
  bool negative = false;
};

std::uint8_t write_body(Writer& writer, const Acknowledgement& acknowledgement);

Bytes encode_hello(const Hello& hello, std::uint8_t flags);
std::optional<Hello> hello_in(const Frame& frame);

Bytes encode_acknowledgements(std::span<const Acknowledgement> acknowledgements);
/// The acknowledgements in a message. A message of any type may carry some.
std::vector<Acknowledgement> acknowledgements_in(const Frame& frame);
std::optional<MessageId> message_id_in(const Frame& frame);

/// `own` is the id of the Srefresh itself. The listed ids are of its epoch.
Bytes encode_summary(MessageId own, std::span<const std::uint32_t> ids);
std::vector<MessageId> summarised_in(const Frame& frame);

/// `messages` are whole messages, end to end.
Bytes encode_bundle(ByteView messages);
bool is_bundle(ByteView bytes);
tl::expected<std::vector<ByteView>, std::string> split_bundle(ByteView bytes);

}  // namespace gmpls::rsvp
