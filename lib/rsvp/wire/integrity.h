// The INTEGRITY object and its handshake (RFC 2747, with the message types of RFC 3097).
#pragma once

#include <span>

#include "lib/node/config.h"
#include "lib/rsvp/wire/frame.h"

namespace gmpls::rsvp {

/// The most that signing adds to a message.
inline constexpr std::size_t max_signature_size = 52;

/// `handshake` says that the sender answers a challenge.
Bytes sign(ByteView message, const IntegrityKey& key, std::uint64_t sequence, bool handshake = true);

struct Signature {
  std::uint64_t key_id = 0;
  std::uint64_t sequence = 0;
  /// The sender answers a challenge.
  bool handshake = false;
};

/// `frame` is of `message`. A refusal is "unsigned", "unknown key" or "forged".
tl::expected<Signature, std::string_view> verify(ByteView message, const Frame& frame,
                                                 std::span<const IntegrityKey> keys);

struct Challenge {
  std::uint64_t key_id = 0;
  std::uint64_t cookie = 0;
};

/// RFC 2747 section 4.3: a cookie that nobody can guess without the key, even from `nonce`. It is never zero.
std::uint64_t make_cookie(const IntegrityKey& key, std::uint64_t nonce);

/// `type` is that of a challenge or of its response.
Bytes encode_challenge(MessageType type, Challenge challenge, std::uint8_t flags);
std::optional<Challenge> challenge_in(const Frame& frame);

}  // namespace gmpls::rsvp
