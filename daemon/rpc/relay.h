#pragma once

#include "daemon/rpc/transport.h"

namespace gmpls::rpc {

/// Makes the same call on another daemon, and passes its answers back.
inline void relay(Channel& channel, const std::string& method, std::string request, const StreamPtr& call) {
  const StreamPtr onward = channel.open(method);
  onward->on_message = [call](std::string_view page) { call->write_or_cut_off(std::string(page)); };
  onward->on_closed = [call](const Status& status) { call->close(status); };
  call->on_closed = [onward](const Status&) { onward->abort({Code::cancelled}); };
  onward->write(std::move(request));
  onward->close({});
}

}  // namespace gmpls::rpc
