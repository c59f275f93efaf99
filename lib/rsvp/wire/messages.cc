#include "lib/rsvp/wire/messages.h"

#include "lib/base/overloaded.h"
#include "lib/rsvp/wire/object_codec.h"

namespace gmpls::rsvp {

MessageType Message::type() const {
  return std::visit(Overloaded{
                        [](const Path&) { return MessageType::path; },
                        [](const Resv&) { return MessageType::resv; },
                        [](const PathErr&) { return MessageType::path_err; },
                        [](const ResvErr&) { return MessageType::resv_err; },
                        [](const PathTear&) { return MessageType::path_tear; },
                        [](const ResvTear&) { return MessageType::resv_tear; },
                        [](const ResvConf&) { return MessageType::resv_conf; },
                        [](const Notify&) { return MessageType::notify; },
                        [](const RecoveryPath&) { return MessageType::recovery_path; },
                        [](const RawMessage& message) { return message.type; },
                    },
                    body);
}

RawObject notify_request(Ipv4 address) { return to_raw(Class::notify_request, Recipient{address}); }

std::optional<Ipv4> notify_address(const std::vector<RawObject>& passed_on) {
  const auto request = std::ranges::find(passed_on, Class::notify_request, &RawObject::class_num);
  if (request == passed_on.end()) {
    return std::nullopt;
  }
  Reader reader(request->body);
  Recipient recipient;
  const bool usable = read_body(request->ctype, reader, recipient) && reader.consumed() &&
                      recipient.address != Ipv4{} && !recipient.address.is_multicast();
  return usable ? std::optional(recipient.address) : std::nullopt;
}

std::string to_string(MessageType type) {
  switch (type) {
    case MessageType::path:
      return "Path";
    case MessageType::resv:
      return "Resv";
    case MessageType::path_err:
      return "PathErr";
    case MessageType::resv_err:
      return "ResvErr";
    case MessageType::path_tear:
      return "PathTear";
    case MessageType::resv_tear:
      return "ResvTear";
    case MessageType::resv_conf:
      return "ResvConf";
    case MessageType::resv_tear_conf:
      return "ResvTearConf";
    case MessageType::notify:
      return "Notify";
    case MessageType::bundle:
      return "Bundle";
    case MessageType::ack:
      return "Ack";
    case MessageType::summary_refresh:
      return "Srefresh";
    case MessageType::hello:
      return "Hello";
    case MessageType::integrity_challenge:
      return "IntegrityChallenge";
    case MessageType::integrity_response:
      return "IntegrityResponse";
    case MessageType::recovery_path:
      return "RecoveryPath";
  }
  return "type " + std::to_string(raw(type));
}

}  // namespace gmpls::rsvp
