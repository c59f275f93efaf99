#include "lib/rsvp/wire/frame.h"

#include <utility>

#include <fmt/core.h>

namespace gmpls::rsvp {
namespace {

/// Leaves room for the IP and UDP headers.
constexpr std::size_t max_message_size = 65'000;

}  // namespace

tl::expected<Frame, std::string> parse_frame(ByteView bytes) {
  Reader reader(bytes);
  const std::uint8_t first = reader.u8();
  Frame frame{static_cast<std::uint8_t>(first & 15U), MessageType{reader.u8()}};
  const std::uint16_t checksum = reader.u16();
  frame.ttl = reader.u8();
  reader.take(1);
  const std::size_t size = reader.u16();
  if (reader.failed() || size != bytes.size()) {
    return tl::unexpected(fmt::format("the header gives a length of {}, but {} bytes came", size, bytes.size()));
  }
  if (first >> 4U != rsvp_version) {
    return tl::unexpected(fmt::format("unknown RSVP version {}", first >> 4U));
  }
  frame.checksum_ok = checksum == 0 || internet_checksum(bytes) == 0;
  while (reader.remaining() > 0) {
    const std::size_t offset = size - reader.remaining();
    const std::size_t length = reader.u16();
    frame.objects.push_back({Class{reader.u8()}, reader.u8(), reader.take(length - 4)});
    if (reader.failed() || length % 4 != 0) {
      return tl::unexpected(fmt::format("the object at byte {} has an impossible length of {}", offset, length));
    }
  }
  return frame;
}

FrameWriter::FrameWriter(MessageType type, std::uint8_t flags, std::uint8_t ttl) {
  writer_.u8(static_cast<std::uint8_t>(rsvp_version << 4U | flags));
  writer_.u8(raw(type));
  writer_.u16(0);
  writer_.u8(ttl);
  writer_.zeros(3);
}

void FrameWriter::add(const std::vector<RawObject>& objects) {
  for (const RawObject& object : objects) {
    add(object.class_num, object);
  }
}

std::optional<Bytes> FrameWriter::finish() && {
  if (writer_.size() > max_message_size) {
    return std::nullopt;
  }
  writer_.patch_u16(6, static_cast<std::uint16_t>(writer_.size()));
  // Zero would mean that there is no checksum.
  const std::uint16_t checksum = internet_checksum(writer_.view());
  writer_.patch_u16(2, checksum == 0 ? 0xffff : checksum);
  return std::move(writer_).finish();
}

}  // namespace gmpls::rsvp
