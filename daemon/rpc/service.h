// The methods that a daemon serves: who may call each, and its handler.
#pragma once

#include <map>
#include <vector>

#include "daemon/common/log.h"
#include "daemon/rpc/stream.h"

namespace gmpls::rpc {

/// "/gmpls.v1.Control/NAME".
std::string control_method(std::string_view name);

/// Runs `work`. If it throws, ends the call with the cause: INVALID_ARGUMENT for an InputError.
void guarded(Stream& call, const std::function<void()>& work);

/// Throws InputError.
void require_parsed(bool parsed);

template <typename Message>
Message parse(std::string_view bytes) {
  Message message;
  require_parsed(message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())));
  return message;
}

class Service {
 public:
  enum class Access : std::uint8_t {
    /// Even a caller with no certificate.
    anyone,
    read,
    change,
    /// An operator, or a node: the handler checks that it is the right one.
    own_node,
  };

  using StreamHandler = std::function<void(const StreamPtr&)>;
  using RawHandler = std::function<void(std::string_view request, const StreamPtr&)>;

  /// For a method whose client sends several messages.
  void add_stream(const std::string& method, Access access, StreamHandler handler);
  void add_raw(const std::string& method, Access access, RawHandler handler);
  template <typename Request>
  void add(const std::string& method, Access access, std::function<void(const Request&, const StreamPtr&)> handler) {
    add_raw(method, access, [handler = std::move(handler)](std::string_view bytes, const StreamPtr& call) {
      handler(parse<Request>(bytes), call);
    });
  }

  std::vector<std::string> methods() const;
  void accept(const std::string& method, const StreamPtr& call);
  /// Ends the call, and counts it.
  void refuse(Stream& call, const std::string& why);
  std::uint64_t refused() const { return refused_; }

 private:
  std::map<std::string, std::pair<Access, StreamHandler>> handlers_;
  std::uint64_t refused_ = 0;
  log::Throttle log_;
};

}  // namespace gmpls::rpc
