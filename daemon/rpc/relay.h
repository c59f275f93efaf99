#pragma once

#include "daemon/rpc/transport.h"

namespace gmpls::rpc {

/// Makes the same call on another daemon, and passes its answers back. `name` stands for that daemon in error messages.
inline void relay(Channel& channel, const std::string& name, const std::string& method, std::string request,
                  const StreamPtr& call) {
  const StreamPtr onward = channel.open_watched(method);
  onward->on_message = [call](std::string_view page) { call->write_or_cut_off(std::string(page)); };
  onward->on_closed = [call, name](const Status& status) {
    call->close(status.code == Code::deadline_exceeded ? Status{Code::failed_precondition, name + " does not answer"}
                                                       : status);
  };
  call->on_closed = [onward](const Status&) { onward->abort({Code::cancelled}); };
  onward->write(std::move(request));
  onward->close({});
}

}  // namespace gmpls::rpc
