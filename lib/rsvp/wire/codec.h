// RSVP messages to and from bytes. This library keeps no state, and knows nothing of LSPs.
//
// Decoding has two steps. frame.h checks the common header and finds where each object starts and ends; INTEGRITY is
// verified on that (integrity.h). object_reader.h then reads the objects, in any order, into the plain structs of
// messages.h. An object of unknown class refuses the message, is dropped or is kept for passing on, as the top bits of
// its class say (RFC 2205 section 3.10).
//
// Decoding trusts nothing: any input gives a message or a typed error, and no buffer is cast to a struct.
#pragma once

#include <optional>
#include <string>

#include <tl/expected.hpp>

#include "lib/rsvp/wire/frame.h"

namespace gmpls::rsvp {

struct DecodeError {
  std::string cause;
  /// Set where the RFCs want the sender told. Other bad messages are only logged (RFC 2205 appendix B).
  std::optional<Error> refusal;
};

/// `enterprise` is the number in our private objects. Returns nothing if the message is too long for an IP packet.
std::optional<Bytes> encode(const Message& message, std::uint32_t enterprise, std::uint8_t flags = 0,
                            const std::optional<MessageId>& id = std::nullopt);

tl::expected<Message, DecodeError> decode(ByteView bytes, std::uint32_t enterprise);
tl::expected<Message, DecodeError> decode(const Frame& frame, std::uint32_t enterprise);

/// The PathErr or ResvErr for a Path or Resv that `decode` refused. Other messages get no answer.
std::optional<Message> refusal_of(ByteView bytes, const ErrorSpec& error, const RsvpHop& local_hop);

}  // namespace gmpls::rsvp
