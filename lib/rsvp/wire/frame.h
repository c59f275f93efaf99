// The outer layer of a message: the common header, and where each object starts and ends (RFC 2205 section 3.1).
#pragma once

#include <optional>
#include <string>

#include <boost/container/small_vector.hpp>
#include <tl/expected.hpp>

#include "lib/rsvp/wire/messages.h"
#include "lib/rsvp/wire/object_codec.h"

namespace gmpls::rsvp {

inline constexpr std::size_t header_size = 8;
inline constexpr unsigned rsvp_version = 1;
inline constexpr std::uint8_t send_ttl = 255;

/// These read the header of a message that is known to have one.
inline MessageType type_in(ByteView message) { return MessageType{message[1]}; }
inline std::uint8_t send_ttl_in(ByteView message) { return message[4]; }

struct ObjectView {
  Class class_num{};
  std::uint8_t ctype = 0;
  ByteView body;

  RawObject copy() const { return {class_num, ctype, Bytes(body.begin(), body.end())}; }
};

struct Frame {
  std::uint8_t flags = 0;
  MessageType type{};
  std::uint8_t ttl = 0;
  /// Also true if the sender left the checksum out.
  bool checksum_ok = false;
  /// These point into the bytes that were parsed.
  boost::container::small_vector<ObjectView, 16> objects;
};

tl::expected<Frame, std::string> parse_frame(ByteView bytes);

class FrameWriter {
 public:
  explicit FrameWriter(MessageType type, std::uint8_t flags = 0, std::uint8_t ttl = send_ttl);

  /// A private object has an `enterprise` number.
  template <typename Object>
  void add(Class class_num, const Object& object, std::optional<std::uint32_t> enterprise = std::nullopt) {
    const std::size_t start = writer_.size();
    writer_.u32(0);
    if (enterprise) {
      writer_.u32(*enterprise);
    }
    const std::uint8_t ctype = write_body(writer_, object);
    writer_.patch_u16(start, static_cast<std::uint16_t>(writer_.size() - start));
    writer_.patch_u16(start + 2, static_cast<std::uint16_t>(raw(class_num) << 8U | ctype));
  }
  template <typename Object>
  void add(Class class_num, const std::optional<Object>& object,
           std::optional<std::uint32_t> enterprise = std::nullopt) {
    if (object) {
      add(class_num, *object, enterprise);
    }
  }
  template <typename Object>
  void add(Class class_num, const Boxed<Object>& object, std::optional<std::uint32_t> enterprise = std::nullopt) {
    if (object) {
      add(class_num, *object, enterprise);
    }
  }
  template <typename Object>
  void add(Class class_num, const Shared<Object>& object, std::optional<std::uint32_t> enterprise = std::nullopt) {
    if (object) {
      add(class_num, *object, enterprise);
    }
  }
  void add(const std::vector<RawObject>& objects);
  void add_bytes(ByteView bytes) { writer_.bytes(bytes); }

  /// Fills in the length and checksum. Absent if the message is too long for an IP packet.
  std::optional<Bytes> finish() &&;

 private:
  Writer writer_;
};

}  // namespace gmpls::rsvp
