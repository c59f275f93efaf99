#include "lib/rsvp/wire/integrity.h"

#include <openssl/crypto.h>
#include <openssl/hmac.h>

namespace gmpls::rsvp {
namespace {

constexpr std::uint64_t key_id_mask = (1ULL << 48U) - 1;
constexpr std::uint64_t handshake_flag = 1ULL << 63U;
/// The flags, the key id and the sequence number.
constexpr std::size_t before_digest = 16;

const EVP_MD* hash_of(const IntegrityKey& key) {
  return key.algorithm == IntegrityKey::Algorithm::hmac_md5 ? EVP_md5() : EVP_sha256();
}

/// The message's checksum and digest fields must be zero.
Bytes digest_of(ByteView message, const IntegrityKey& key) {
  Bytes digest(EVP_MD_get_size(hash_of(key)));
  HMAC(hash_of(key), key.secret.data(), static_cast<int>(key.secret.size()), message.data(), message.size(),
       digest.data(), nullptr);
  return digest;
}

}  // namespace

Bytes sign(ByteView message, const IntegrityKey& key, std::uint64_t sequence, bool handshake) {
  const std::size_t digest_size = EVP_MD_get_size(hash_of(key));
  Writer writer;
  writer.bytes(message.first(header_size));
  writer.u16(static_cast<std::uint16_t>(4 + before_digest + digest_size));
  writer.u8(raw(Class::integrity));
  writer.u8(1);
  writer.u64((handshake ? handshake_flag : 0) | key.id);
  writer.u64(sequence);
  const std::size_t digest_offset = writer.size();
  writer.zeros(digest_size);
  writer.bytes(message.subspan(header_size));
  writer.patch_u16(2, 0);
  writer.patch_u16(6, static_cast<std::uint16_t>(writer.size()));
  const Bytes digest = digest_of(writer.view(), key);
  for (std::size_t index = 0; index < digest_size; index += 2) {
    writer.patch_u16(digest_offset + index, Reader(ByteView(digest).subspan(index)).u16());
  }
  writer.patch_u16(2, internet_checksum(writer.view()));
  return std::move(writer).finish();
}

tl::expected<Signature, std::string_view> verify(ByteView message, const Frame& frame,
                                                 std::span<const IntegrityKey> keys) {
  const auto object = std::ranges::find(frame.objects, Class::integrity, &ObjectView::class_num);
  if (object == frame.objects.end() || object->body.size() < before_digest) {
    return tl::unexpected<std::string_view>("unsigned");
  }
  Reader reader(object->body);
  const std::uint64_t first = reader.u64();
  const Signature signature{first & key_id_mask, reader.u64(), (first & handshake_flag) != 0};
  const auto key = std::ranges::find(keys, signature.key_id, &IntegrityKey::id);
  if (key == keys.end()) {
    return tl::unexpected<std::string_view>("unknown key");
  }
  const ByteView given = reader.take_rest();
  Bytes blanked(message.begin(), message.end());
  std::fill_n(blanked.begin() + 2, 2, 0);
  std::fill_n(blanked.begin() + (object->body.data() - message.data()) + before_digest, given.size(), 0);
  const Bytes right = digest_of(blanked, *key);
  if (given.size() != right.size() || CRYPTO_memcmp(given.data(), right.data(), right.size()) != 0) {
    return tl::unexpected<std::string_view>("forged");
  }
  return signature;
}

std::uint64_t make_cookie(const IntegrityKey& key, std::uint64_t nonce) {
  // The zeros keep this from being the digest of any message, which starts with its version.
  Writer writer;
  writer.u64(0);
  writer.u64(nonce);
  return Reader(digest_of(writer.view(), key)).u64() | 1U;
}

Bytes encode_challenge(MessageType type, Challenge challenge, std::uint8_t flags) {
  Writer body;
  body.u64(challenge.key_id);
  body.u64(challenge.cookie);
  FrameWriter out(type, flags);
  out.add({{Class::challenge, 1, std::move(body).finish()}});
  return *std::move(out).finish();
}

std::optional<Challenge> challenge_in(const Frame& frame) {
  const auto object = std::ranges::find(frame.objects, Class::challenge, &ObjectView::class_num);
  Reader reader(object == frame.objects.end() ? ByteView() : object->body);
  const Challenge challenge{reader.u64() & key_id_mask, reader.u64()};
  return reader.consumed() ? std::optional(challenge) : std::nullopt;
}

}  // namespace gmpls::rsvp
