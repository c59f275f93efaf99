#pragma once

#include <algorithm>
#include <deque>
#include <iterator>
#include <vector>

#include "lib/base/time.h"

namespace gmpls {

/// Lets its items out in order, a burst at a time, with a pause after each burst.
template <typename Item>
class PacedQueue {
 public:
  PacedQueue(std::size_t burst, Duration pause) : burst_(burst), pause_(pause) {}

  void add(std::vector<Item> items) { std::ranges::move(items, std::back_inserter(waiting_)); }
  void clear() { waiting_.clear(); }

  /// The next burst, which is empty during a pause.
  std::vector<Item> take(TimePoint now) {
    std::vector<Item> items;
    if (now >= next_deadline()) {
      for (; !waiting_.empty() && items.size() < burst_; waiting_.pop_front()) {
        items.push_back(std::move(waiting_.front()));
      }
      pause_ends_ = now + pause_;
    }
    return items;
  }
  TimePoint next_deadline() const { return waiting_.empty() ? never : pause_ends_; }

 private:
  std::size_t burst_;
  Duration pause_;
  std::deque<Item> waiting_;
  TimePoint pause_ends_;
};

}  // namespace gmpls
