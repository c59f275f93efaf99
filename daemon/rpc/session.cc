#include "daemon/rpc/session.h"

#include <algorithm>
#include <utility>

#include "lib/network/input_error.h"

namespace gmpls::rpc {
namespace {

constexpr std::chrono::milliseconds shortest_wait{20};
constexpr std::chrono::milliseconds longest_wait{500};
/// After a refusal, which is unlikely to end soon.
constexpr std::chrono::seconds refused_wait{3};

}  // namespace

Session::Session(Loop& loop, Transport& transport, std::string address, Security security, std::string method,
                 Handlers handlers)
    : transport_(transport),
      address_(std::move(address)),
      security_(std::move(security)),
      method_(std::move(method)),
      handlers_(std::move(handlers)),
      wait_(shortest_wait),
      retry_(loop, [this] {
        try {
          open();
        } catch (const InputError& error) {
          handlers_.lost({Code::invalid_argument, error.what()});
          retry_.no_later_than(clock_now() + refused_wait);
        }
      }) {
  open();
}

void Session::open() {
  // A new channel each time, since an old one would add its own back-off.
  channel_ = transport_.connect(address_, security_);
  stream_ = channel_->open(method_);
  stream_->on_drained = handlers_.drained;
  stream_->on_message = [this](std::string_view bytes) {
    if (!std::exchange(connected_, true)) {
      wait_ = shortest_wait;
      handlers_.connected();
    }
    handlers_.message(bytes);
  };
  stream_->on_closed = [this](const Status& status) {
    const bool news = std::exchange(last_failure_, status.code) != status.code;
    if (std::exchange(connected_, false) || news) {
      handlers_.lost(status);
    }
    const bool refused = status.code != Code::unavailable && status.code != Code::cancelled;
    retry_.no_later_than(clock_now() + (refused ? refused_wait : wait_));
    wait_ = std::min<Duration>(wait_ * 3 / 2, longest_wait);
  };
}

}  // namespace gmpls::rpc
