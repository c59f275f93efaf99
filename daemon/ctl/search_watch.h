#pragma once

#include <chrono>
#include <csignal>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "daemon/ctl/command.h"
#include "lib/plan/problem.h"

namespace gmpls::ctl {

/// While it lives, Ctrl-C asks a search for the best plan that it has, and a second one ends the program.
/// On a terminal, one line of standard error shows the search's progress.
class SearchWatch {
 public:
  /// Sets `interrupted` and `progress`, which must not be called once the watch is gone.
  SearchWatch(Runtime& runtime, Console& console);
  SearchWatch(const SearchWatch&) = delete;
  SearchWatch& operator=(const SearchWatch&) = delete;
  ~SearchWatch();

  /// Says what a long job is doing, now and every few seconds, even if standard error is not a terminal. A thread
  /// does that, so nothing else may use the console until the watch is gone.
  void begin_stage(std::string stage);
  /// Says now that the time limit will be passed.
  void warn_of_overrun(std::string_view message);
  /// Has the watch give a warning if the job, which has `left` of its time limit, passes that by a fifth.
  void expect_end_within(Seconds left, Seconds limit);

 private:
  using Clock = std::chrono::steady_clock;

  struct Deadline {
    Clock::time_point at;
    Seconds limit;
  };

  void keep_telling(const std::stop_token& stop);
  /// These need the lock.
  void tell();
  void clear_line();

  Console& console_;
  struct sigaction previous_{};
  const bool on_terminal_;
  const Clock::time_point begun_ = Clock::now();
  std::mutex mutex_;
  std::string stage_;
  /// The best plan of the search, in words.
  std::string best_;
  Clock::time_point told_at_;
  std::optional<Deadline> deadline_;
  bool drawn_ = false;
  std::jthread teller_;
};

}  // namespace gmpls::ctl
