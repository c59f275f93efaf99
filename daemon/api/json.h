#pragma once

#include <nlohmann/json_fwd.hpp>

namespace google::protobuf {
class Message;
}

namespace gmpls::api {

/// Every field under its own name. Integers stay numbers, an absent field is null, and LSP_STATE_UP is "up".
nlohmann::ordered_json to_json(const google::protobuf::Message& message);

}  // namespace gmpls::api
