#include "daemon/ctl/decode/command.h"

#include <fmt/core.h>

#include "daemon/ctl/decode/capture_file.h"
#include "daemon/ctl/decode/objects.h"
#include "lib/formats/text.h"
#include "lib/node/config.h"
#include "lib/rsvp/wire/neighbour_messages.h"

namespace gmpls::ctl {
namespace {

Json message_json(const CapturedRsvp& packet, ByteView bytes, std::uint32_t enterprise) {
  Json json{{"frame", packet.frame},
            {"time", packet.time},
            {"source", packet.source},
            {"destination", packet.destination},
            {"type", bytes.size() > 1 ? Json(to_string(rsvp::MessageType{bytes[1]})) : Json()},
            {"bundled", bytes.size() != packet.bytes.size()},
            {"objects", Json::array()},
            {"error", nullptr}};
  const auto frame = rsvp::parse_frame(bytes);
  if (!frame || !frame->checksum_ok) {
    json["error"] = frame ? "wrong checksum" : frame.error();
  }
  for (std::size_t index = 0; frame && index < frame->objects.size(); ++index) {
    json["objects"].push_back(object_json(frame->objects[index], enterprise));
  }
  return json;
}

std::string messages_text(const Json& data) {
  std::string text;
  for (const Json& message : data["messages"]) {
    text += fmt::format("{}  {} > {}  {}{}\n", as_text(message["frame"]), as_text(message["source"]),
                        as_text(message["destination"]), as_text(message["type"]),
                        message["error"].is_null() ? "" : "  ERROR: " + as_text(message["error"]));
    for (const Json& object : message["objects"]) {
      text += fmt::format("    {:<18} {:>3}/{:<3}", as_text(object["name"]), as_text(object["class"]),
                          as_text(object["ctype"]));
      for (auto field = std::next(object.begin(), 4); field != object.end(); ++field) {
        text += field->is_null() ? "" : printable(fmt::format(" {}={}", field.key(), to_json_text(*field)));
      }
      text += '\n';
    }
  }
  return text.empty() ? "The file holds no RSVP.\n" : text;
}

Output decode_file(const Arguments& arguments, Console& /*console*/) {
  const auto enterprise =
      static_cast<std::uint32_t>(arguments.integer("--enterprise", 1, UINT32_MAX).value_or(RsvpConfig().enterprise));
  const CaptureFile capture = read_capture(arguments["FILE"]);
  Json messages = Json::array();
  for (const CapturedRsvp& packet : capture.packets) {
    const auto parts =
        rsvp::is_bundle(packet.bytes) ? rsvp::split_bundle(packet.bytes) : std::vector<ByteView>{packet.bytes};
    for (const ByteView bytes : parts.value_or(std::vector<ByteView>{packet.bytes})) {
      Json& message = messages.emplace_back(message_json(packet, bytes, enterprise));
      message["error"] = parts ? message["error"] : Json(parts.error());
    }
  }
  return {{{"messages", std::move(messages)}}, {messages_text}, capture.damage};
}

}  // namespace

Command decode_command() {
  return {{"decode"},
          "Show the RSVP in a capture, our own objects included",
          "gmplsctl decode rsvp.pcap",
          {{"FILE", "A pcap or pcapng file"}},
          {{"--enterprise", "N", "The enterprise number of the private objects (default 32473)"}},
          decode_file};
}

}  // namespace gmpls::ctl
