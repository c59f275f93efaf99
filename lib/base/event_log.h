#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "lib/base/time.h"

namespace gmpls {

struct Event {
  /// Of the last repeat.
  TimePoint time;
  std::string text;
  std::uint32_t count = 1;
};

/// The latest events of one LSP, oldest first, with repeats folded.
class EventLog {
 public:
  static constexpr std::size_t capacity = 50;

  void add(TimePoint time, std::string text) {
    if (!events_.empty() && events_.back().text == text) {
      events_.back().time = time;
      ++events_.back().count;
      return;
    }
    if (events_.size() == capacity) {
      events_.erase(events_.begin());
    }
    events_.push_back({time, std::move(text)});
  }
  const std::vector<Event>& events() const { return events_; }

 private:
  std::vector<Event> events_;
};

}  // namespace gmpls
