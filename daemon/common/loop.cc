#include "daemon/common/loop.h"

#include <list>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

namespace gmpls {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

void await_signal(asio::signal_set& signals, Task task) {
  signals.async_wait([&signals, task = std::move(task)](const error_code& error, int) {
    if (!error) {
      await_signal(signals, task);
      task();
    }
  });
}

}  // namespace

Duration wall_time(TimePoint time) {
  return std::chrono::system_clock::now().time_since_epoch() + (time - clock_now());
}

struct Loop::Asio {
  asio::io_context context{1};
  std::list<asio::signal_set> signals;
};

Loop::Loop() : asio_(std::make_unique<Asio>()) {}
Loop::~Loop() = default;

void Loop::post(Task task) { asio::post(asio_->context, std::move(task)); }

void Loop::on_signal(int number, Task task) {
  await_signal(asio_->signals.emplace_back(asio_->context, number), std::move(task));
}

void Loop::run() {
  const auto work = asio::make_work_guard(asio_->context);
  asio_->context.run();
}

void Loop::stop() { asio_->context.stop(); }

struct Alarm::State {
  asio::steady_timer timer;
  Task task;
  TimePoint armed = never;
  bool posted = false;
};

Alarm::Alarm(Loop& loop, Task task)
    : state_(std::make_shared<State>(asio::steady_timer(loop.asio_->context), std::move(task))) {}

Alarm::~Alarm() = default;

void Alarm::soon() {
  if (!std::exchange(state_->posted, true)) {
    asio::post(state_->timer.get_executor(), [weak = std::weak_ptr(state_)] {
      if (const auto state = weak.lock()) {
        state->posted = false;
        state->task();
      }
    });
  }
}

void Alarm::no_later_than(TimePoint time) {
  if (time >= state_->armed) {
    return;
  }
  state_->armed = time;
  state_->timer.expires_at(time);
  state_->timer.async_wait([weak = std::weak_ptr(state_)](const error_code& error) {
    if (const auto state = weak.lock(); state && !error) {
      state->armed = never;
      state->task();
    }
  });
}

struct ReadWatch::State {
  asio::posix::stream_descriptor descriptor;
  Task task;

  static void await(const std::shared_ptr<State>& self) {
    self->descriptor.async_wait(asio::posix::stream_descriptor::wait_read,
                                [weak = std::weak_ptr(self)](const error_code& error) {
                                  if (const auto state = weak.lock(); state && !error) {
                                    state->task();
                                    await(state);
                                  }
                                });
  }
};

ReadWatch::ReadWatch(Loop& loop, int descriptor, Task task)
    : state_(
          std::make_shared<State>(asio::posix::stream_descriptor(loop.asio_->context, descriptor), std::move(task))) {
  State::await(state_);
}

ReadWatch::~ReadWatch() { state_->descriptor.release(); }

}  // namespace gmpls
