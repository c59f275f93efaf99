#include "daemon/rpc/service.h"

#include <utility>

#include "lib/network/input_error.h"

namespace gmpls::rpc {

std::string control_method(std::string_view name) { return "/gmpls.v1.Control/" + std::string(name); }

void guarded(Stream& call, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    call.close({Code::invalid_argument, error.what()});
  } catch (const std::exception& error) {
    log::error("call.failed", error.what());
    call.close({Code::internal, error.what()});
  }
}

void require_parsed(bool parsed) {
  if (!parsed) {
    throw InputError("the message cannot be parsed");
  }
}

void Service::add_stream(const std::string& method, Access access, StreamHandler handler) {
  handlers_[method] = {access, std::move(handler)};
}

void Service::add_raw(const std::string& method, Access access, RawHandler handler) {
  add_stream(method, access, [handler = std::move(handler)](const StreamPtr& call) {
    const auto asked = std::make_shared<bool>(false);
    call->on_message = [call, handler, asked](std::string_view bytes) {
      if (!std::exchange(*asked, true)) {
        guarded(*call, [&] { handler(bytes, call); });
      }
    };
    call->on_half_close = [call, asked] {
      if (!*asked) {
        call->close({Code::invalid_argument, "the call has no request"});
      }
    };
  });
}

std::vector<std::string> Service::methods() const {
  std::vector<std::string> names;
  names.reserve(handlers_.size());
  for (const auto& [name, handler] : handlers_) {
    names.push_back(name);
  }
  return names;
}

void Service::accept(const std::string& method, const StreamPtr& call) {
  const auto found = handlers_.find(method);
  if (found == handlers_.end()) {
    call->close({Code::unimplemented, "this daemon does not serve " + method});
    return;
  }
  const auto& [access, handler] = found->second;
  const Identity& caller = call->caller;
  if (access != Access::anyone && !caller.may_read()) {
    refuse(*call,
           caller.distrust.empty() ? "a client certificate that gives a gmpls:// role is needed" : caller.distrust);
  } else if (access <= Access::read || caller.may_change() ||
             (access == Access::own_node && caller.role == Identity::Role::node)) {
    handler(call);
  } else {
    refuse(*call, to_uri(caller) + " may not call " + method);
  }
}

void Service::refuse(Stream& call, const std::string& why) {
  ++refused_;
  log_.warn("call.refused", why);
  call.close({call.caller.may_read() ? Code::permission_denied : Code::unauthenticated, why});
}

}  // namespace gmpls::rpc
