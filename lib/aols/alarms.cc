#include "lib/aols/alarms.h"

#include <algorithm>

#include "lib/aols/packet.h"

namespace gmpls::aols {
namespace {

constexpr std::chrono::milliseconds alarm_period{1000};
constexpr std::chrono::milliseconds alarm_lifetime{3500};
/// A change is sent again soon, in case it was lost.
constexpr int quick_repeats = 2;
constexpr std::chrono::milliseconds quick_period{100};
/// So that forged alarms cannot fill the memory.
constexpr std::size_t most_alarms = 4096;

}  // namespace

void Alarms::replace(Alarm& alarm, std::vector<Interface> dark) {
  if (alarm.dark == dark) {
    return;
  }
  for (const Interface end : alarm.dark) {
    dark_.erase(dark_.find(end));
  }
  dark_.insert(dark.begin(), dark.end());
  alarm.dark = std::move(dark);
  changed_ = true;
}

void Alarms::set_own(std::vector<Interface> dark) {
  if (dark != own_.dark) {
    replace(own_, std::move(dark));
    next_repeat_ = TimePoint();
    quick_repeats_left_ = quick_repeats;
  }
}

Alarms::Receipt Alarms::receive(ByteView payload) {
  Reader reader(payload);
  reader.take(channel_header_size);
  const Ipv4 origin = reader.ipv4();
  const std::uint64_t sequence = reader.u64();
  std::vector<Interface> dark;
  while (reader.remaining() > 0) {
    dark.push_back({reader.ipv4(), reader.u32()});
  }
  if (reader.failed()) {
    return Receipt::malformed;
  }
  // This switch's own alarm from before its restart. Send a newer one at once, to replace it.
  if (origin == router_id_ && sequence > own_.sequence) {
    next_repeat_ = TimePoint();
  }
  const auto known = others_.find(origin);
  if (origin == router_id_ ||
      (known != others_.end() ? known->second.sequence >= sequence : others_.size() >= most_alarms)) {
    return Receipt::known;
  }
  Alarm& alarm = others_[origin];
  alarm.sequence = sequence;
  alarm.expiry.reset();
  replace(alarm, std::move(dark));
  return Receipt::news;
}

std::optional<Bytes> Alarms::advance(TimePoint now) {
  for (auto other = others_.begin(); other != others_.end();) {
    Alarm& alarm = other->second;
    alarm.expiry = alarm.expiry.value_or(now + alarm_lifetime);
    if (*alarm.expiry <= now) {
      replace(alarm, {});
      other = others_.erase(other);
    } else {
      ++other;
    }
  }
  if (now < next_repeat_) {
    return std::nullopt;
  }
  next_repeat_ = own_.dark.empty() ? never : now + alarm_period;
  if (quick_repeats_left_ > 0) {
    --quick_repeats_left_;
    next_repeat_ = now + quick_period;
  }
  // Using the time keeps the number rising through a restart of the process. After a reboot, the old alarm has expired.
  own_.sequence = std::max<std::uint64_t>(own_.sequence + 1, now.time_since_epoch().count());
  return encode(router_id_, own_);
}

std::vector<Bytes> Alarms::naming(Interface end) const {
  std::vector<Bytes> found;
  for (const auto& [origin, alarm] : others_) {
    if (std::ranges::count(alarm.dark, end) > 0) {
      found.push_back(encode(origin, alarm));
    }
  }
  return found;
}

Bytes Alarms::encode(Ipv4 origin, const Alarm& alarm) {
  Writer writer;
  writer.bytes(channel_payload(Channel::alarm));
  writer.u32(origin.value);
  writer.u64(alarm.sequence);
  for (const Interface end : alarm.dark) {
    writer.u32(end.address.value);
    writer.u32(end.index);
  }
  return std::move(writer).finish();
}

TimePoint Alarms::next_deadline() const {
  TimePoint next = next_repeat_;
  for (const auto& [origin, alarm] : others_) {
    next = std::min(next, alarm.expiry.value_or(TimePoint()));
  }
  return next;
}

}  // namespace gmpls::aols
