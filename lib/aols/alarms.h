// Which links of the whole network are down ("dark"). Each switch floods the list of its own dark links, its alarm, to
// all others. So an ingress learns of a cut in the time that a packet takes, however many LSPs there are and whichever
// daemons are dead.
//
// An alarm is soft state: it is repeated while it lists anything, and forgotten when its switch falls silent.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "lib/base/bytes.h"
#include "lib/base/time.h"

namespace gmpls::aols {

class Alarms {
 public:
  explicit Alarms(Ipv4 router_id) : router_id_(router_id) {}

  /// Both ends of each of this switch's dark links.
  void set_own(std::vector<Interface> dark);
  enum class Receipt : std::uint8_t { malformed, known, news };
  /// Takes another switch's alarm. If the result is `news`, the caller must flood it to the other neighbours.
  Receipt receive(ByteView payload);
  /// Returns this switch's own alarm, if that is to be sent now.
  std::optional<Bytes> advance(TimePoint now);
  TimePoint next_deadline() const;
  /// The alarms of other switches that list this link end. They are sent over the link when it comes up, so that the
  /// far end can correct an outdated alarm of its own.
  std::vector<Bytes> naming(Interface end) const;

  bool is_dark(Interface end) const { return dark_.contains(end); }
  /// Whether any answer of `is_dark` may have changed since the last call.
  bool take_change() { return std::exchange(changed_, false); }

 private:
  struct Alarm {
    std::uint64_t sequence = 0;
    std::vector<Interface> dark;
    /// Set by the first `advance` after it came.
    std::optional<TimePoint> expiry;
  };

  static Bytes encode(Ipv4 origin, const Alarm& alarm);
  void replace(Alarm& alarm, std::vector<Interface> dark);

  Ipv4 router_id_;
  Alarm own_;
  TimePoint next_repeat_ = never;
  int quick_repeats_left_ = 0;
  std::map<Ipv4, Alarm> others_;
  std::multiset<Interface> dark_;
  bool changed_ = false;
};

}  // namespace gmpls::aols
