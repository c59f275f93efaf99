// The one thread on which a daemon does its work. It keeps Asio's headers out of every other file.
#pragma once

#include <functional>
#include <memory>

#include "lib/base/time.h"

namespace gmpls {

using Task = std::function<void()>;

inline TimePoint clock_now() { return std::chrono::steady_clock::now(); }
/// Since 1970.
Duration wall_time(TimePoint time);

class Loop {
 public:
  Loop();
  ~Loop();

  /// The only member that another thread may call.
  void post(Task task);
  void on_signal(int number, Task task);
  void run();
  void stop();

 private:
  friend class Alarm;
  friend class ReadWatch;
  struct Asio;
  std::unique_ptr<Asio> asio_;
};

/// A timer for one task. Several requests before it fires run the task once. It may fire early, so the task must check
/// the time itself.
class Alarm {
 public:
  Alarm(Loop& loop, Task task);
  ~Alarm();

  /// Runs the task as soon as the loop has done what is already queued.
  void soon();
  void no_later_than(TimePoint time);

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Runs a task whenever a descriptor can be read. It must be destroyed before the descriptor is closed.
class ReadWatch {
 public:
  ReadWatch(Loop& loop, int descriptor, Task task);
  ~ReadWatch();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace gmpls
