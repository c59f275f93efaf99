#include "lib/rsvp/wire/messages.h"

#include "lib/base/overloaded.h"

namespace gmpls::rsvp {

MessageType Message::type() const {
  return std::visit(Overloaded{
                        [](const Path&) { return MessageType::path; },
                        [](const Resv&) { return MessageType::resv; },
                        [](const PathErr&) { return MessageType::path_err; },
                        [](const ResvErr&) { return MessageType::resv_err; },
                        [](const PathTear&) { return MessageType::path_tear; },
                        [](const ResvTear&) { return MessageType::resv_tear; },
                        [](const RecoveryPath&) { return MessageType::recovery_path; },
                        [](const RawMessage& message) { return message.type; },
                    },
                    body);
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
