// Polls the link-state database of FRR's OSPF or IS-IS.
#pragma once

#include "daemon/frr/settings.h"
#include "daemon/frr/vty.h"
#include "lib/igp/database.h"

namespace gmpls::frr {

class Feed {
 public:
  struct Handlers {
    std::function<void(const igp::Database&)> database;
    /// FRR could not be read, or has restarted. Its next databases may be incomplete.
    Task interrupted;
  };

  Feed(Loop& loop, FeedSettings settings, Handlers handlers);

 private:
  void poll_if_due();
  void take(const Vty::Outcome& outcome);
  void fail(const std::string& why);

  FeedSettings settings_;
  Handlers handlers_;
  Vty vty_;
  Alarm poll_;
  TimePoint next_poll_;
  std::optional<std::int64_t> run_;
  /// The fault that was last logged, or empty after the log has said that all is well.
  std::optional<std::string> logged_;
};

}  // namespace gmpls::frr
