#include "daemon/rpc/expiry_watch.h"

#include "daemon/common/log.h"

namespace gmpls::rpc {

ExpiryWatch::ExpiryWatch(Loop& loop, const Transport& transport)
    : transport_(transport), alarm_(loop, [this] { look(); }) {
  look_soon();
}

void ExpiryWatch::look() {
  const TimePoint now = clock_now();
  std::erase_if(quiet_until_, [&](const auto& item) { return item.second <= now; });
  for (const Expiry& expiry : transport_.expiries()) {
    if (const std::string text = expiry.warning();
        !text.empty() && quiet_until_.try_emplace(text, now + std::chrono::days(1)).second) {
      log::write(expiry.has_passed() ? log::Level::error : log::Level::warning, "certificate.expiry", text);
    }
  }
  alarm_.no_later_than(now + std::chrono::minutes(10));
}

}  // namespace gmpls::rpc
