#include "lib/rsvp/wire/neighbour_messages.h"

#include <utility>

namespace gmpls::rsvp {
namespace {

constexpr std::uint32_t epoch_mask = 0xffffff;
constexpr std::uint32_t sends_recovery_paths = 0x04;
constexpr std::uint32_t desires_recovery_paths = 0x02;

RawObject words(Class class_num, std::uint8_t ctype, std::initializer_list<std::uint32_t> values) {
  Writer writer;
  for (const std::uint32_t value : values) {
    writer.u32(value);
  }
  return {class_num, ctype, std::move(writer).finish()};
}

MessageId id_from(ByteView body) {
  Reader reader(body);
  const std::uint32_t first = reader.u32();
  return {first & epoch_mask, reader.u32(), (first >> 24U & 1U) != 0};
}

}  // namespace

std::uint8_t write_body(Writer& writer, const MessageId& id) {
  writer.u32((id.wants_ack ? 1U << 24U : 0) | id.epoch);
  writer.u32(id.number);
  return 1;
}

std::uint8_t write_body(Writer& writer, const Acknowledgement& acknowledgement) {
  write_body(writer, MessageId{acknowledgement.of.epoch, acknowledgement.of.number});
  return acknowledgement.negative ? 2 : 1;
}

Bytes encode_hello(const Hello& hello, std::uint8_t flags) {
  FrameWriter out(MessageType::hello, flags, 1);
  out.add({words(Class::hello, hello.request ? 1 : 2, {hello.source_instance, hello.destination_instance})});
  if (hello.restart) {
    out.add({words(Class::restart_cap, 1,
                   {static_cast<std::uint32_t>(hello.restart->restart_time.count()),
                    static_cast<std::uint32_t>(hello.restart->recovery_time.count())}),
             words(Class::capability, 1,
                   {sends_recovery_paths | (hello.wants_recovery_paths ? desires_recovery_paths : 0)})});
  }
  return *std::move(out).finish();
}

std::optional<Hello> hello_in(const Frame& frame) {
  Hello hello;
  bool found = false;
  for (const ObjectView& object : frame.objects) {
    Reader reader(object.body);
    const std::uint32_t first = reader.u32();
    const std::uint32_t second = reader.u32();
    if (object.class_num == Class::hello && reader.consumed() && (object.ctype == 1 || object.ctype == 2)) {
      found = true;
      hello.request = object.ctype == 1;
      hello.source_instance = first;
      hello.destination_instance = second;
    } else if (object.class_num == Class::restart_cap && reader.consumed()) {
      hello.restart = {std::chrono::milliseconds(first), std::chrono::milliseconds(second)};
    } else if (object.class_num == Class::capability) {
      hello.wants_recovery_paths = (first & desires_recovery_paths) != 0;
    }
  }
  return found ? std::optional(hello) : std::nullopt;
}

Bytes encode_acknowledgements(std::span<const Acknowledgement> acknowledgements) {
  FrameWriter out(MessageType::ack, refresh_reduction_flag);
  for (const Acknowledgement& acknowledgement : acknowledgements) {
    out.add(Class::message_id_ack, acknowledgement);
  }
  return *std::move(out).finish();
}

std::vector<Acknowledgement> acknowledgements_in(const Frame& frame) {
  std::vector<Acknowledgement> all;
  for (const ObjectView& object : frame.objects) {
    if (object.class_num == Class::message_id_ack && object.body.size() == 8) {
      all.push_back({id_from(object.body), object.ctype == 2});
    }
  }
  return all;
}

std::optional<MessageId> message_id_in(const Frame& frame) {
  const auto found = std::ranges::find(frame.objects, Class::message_id, &ObjectView::class_num);
  return found != frame.objects.end() && found->body.size() == 8 ? std::optional(id_from(found->body)) : std::nullopt;
}

Bytes encode_summary(MessageId own, std::span<const std::uint32_t> ids) {
  Writer list;
  list.u32(own.epoch);
  for (const std::uint32_t id : ids) {
    list.u32(id);
  }
  FrameWriter out(MessageType::summary_refresh, refresh_reduction_flag);
  out.add(Class::message_id, own);
  out.add({{Class::message_id_list, 1, std::move(list).finish()}});
  return *std::move(out).finish();
}

std::vector<MessageId> summarised_in(const Frame& frame) {
  std::vector<MessageId> ids;
  for (const ObjectView& object : frame.objects) {
    Reader reader(object.class_num == Class::message_id_list && object.ctype == 1 ? object.body : ByteView());
    for (const std::uint32_t epoch = reader.u32() & epoch_mask; reader.remaining() > 0;) {
      ids.push_back({epoch, reader.u32()});
    }
  }
  return ids;
}

Bytes encode_bundle(ByteView messages) {
  FrameWriter out(MessageType::bundle, refresh_reduction_flag);
  out.add_bytes(messages);
  return *std::move(out).finish();
}

bool is_bundle(ByteView bytes) { return bytes.size() >= header_size && type_in(bytes) == MessageType::bundle; }

tl::expected<std::vector<ByteView>, std::string> split_bundle(ByteView bytes) {
  const auto length_of = [](ByteView message) { return Reader(message.subspan(6)).u16(); };
  if (length_of(bytes) != bytes.size() || (Reader(bytes.subspan(2)).u16() != 0 && internet_checksum(bytes) != 0)) {
    return tl::unexpected<std::string>("a Bundle has the wrong length or checksum");
  }
  // RFC 2961 sections 3.2 and 3.4.
  if (bytes[0] >> 4U != rsvp_version || bytes.size() == header_size) {
    return tl::unexpected<std::string>("a Bundle is empty, or of an unknown version");
  }
  std::vector<ByteView> messages;
  for (ByteView rest = bytes.subspan(header_size); !rest.empty(); rest = rest.subspan(messages.back().size())) {
    if (rest.size() < header_size || length_of(rest) < header_size || length_of(rest) > rest.size() ||
        is_bundle(rest)) {
      return tl::unexpected<std::string>("a Bundle holds something that is not a whole message");
    }
    messages.push_back(rest.first(length_of(rest)));
  }
  return messages;
}

}  // namespace gmpls::rsvp
