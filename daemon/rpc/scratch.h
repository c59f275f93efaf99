#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include <google/protobuf/arena.h>

#include "daemon/rpc/service.h"

namespace gmpls::rpc {

/// A message with thousands of parts that is made, used and dropped. Its parts come from one arena, which is several
/// times as fast as allocating and freeing each.
template <typename Message>
class Scratch {
 public:
  Scratch() = default;
  /// Throws as `parse` does.
  explicit Scratch(std::string_view bytes) {
    require_parsed(message_->ParseFromArray(bytes.data(), static_cast<int>(bytes.size())));
  }

  Message& operator*() const { return *message_; }
  Message* operator->() const { return message_; }

  /// Returns the message's bytes, and starts again with an empty one.
  std::string take_bytes() {
    std::string bytes = message_->SerializeAsString();
    arena_.Reset();
    message_ = google::protobuf::Arena::CreateMessage<Message>(&arena_);
    return bytes;
  }

 private:
  /// Enough for a small message, which then allocates nothing.
  alignas(std::max_align_t) std::array<char, 2048> first_block_{};
  google::protobuf::Arena arena_{first_block_.data(), first_block_.size()};
  Message* message_ = google::protobuf::Arena::CreateMessage<Message>(&arena_);
};

}  // namespace gmpls::rpc
