#include "daemon/ctl/search_watch.h"

#include <atomic>
#include <condition_variable>
#include <cstdio>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

namespace gmpls::ctl {
namespace {

// A global, because a signal handler can reach nothing else.
std::atomic<bool> interrupted;

constexpr const char* erase_line = "\r\033[K";
constexpr std::chrono::milliseconds between_looks{200};
constexpr std::chrono::seconds between_lines{5};

}  // namespace

SearchWatch::SearchWatch(Runtime& runtime, Console& console)
    : console_(console), on_terminal_(isatty(STDERR_FILENO) != 0) {
  interrupted = false;
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, &previous_);
  runtime.interrupted = [] { return interrupted.load(); };
  runtime.progress = [this](const Progress& best) {
    const std::scoped_lock lock(mutex_);
    best_ = fmt::format("{} labels, stack {}, fullest node {}, {} blocked", best.labels, best.max_stack,
                        best.max_node_labels, best.blocked);
    if (on_terminal_) {
      tell();
    }
  };
}

SearchWatch::~SearchWatch() {
  teller_ = {};
  sigaction(SIGINT, &previous_, nullptr);
  clear_line();
  if (interrupted) {
    console_.warn("interrupted; this is the best that was found so far");
  }
}

void SearchWatch::begin_stage(std::string stage) {
  const std::scoped_lock lock(mutex_);
  stage_ = std::move(stage);
  best_.clear();
  tell();
  if (!teller_.joinable()) {
    teller_ = std::jthread([this](const std::stop_token& stop) { keep_telling(stop); });
  }
}

void SearchWatch::warn_of_overrun(std::string_view message) {
  const std::scoped_lock lock(mutex_);
  clear_line();
  console_.warn(message);
}

void SearchWatch::expect_end_within(Seconds left, Seconds limit) {
  const std::scoped_lock lock(mutex_);
  deadline_ = {Clock::now() + std::chrono::duration_cast<Clock::duration>(left + limit / 5), limit};
}

void SearchWatch::keep_telling(const std::stop_token& stop) {
  std::condition_variable_any stopped;
  std::unique_lock lock(mutex_);
  while (!stopped.wait_for(lock, stop, between_looks, [&] { return stop.stop_requested(); })) {
    if (deadline_ && Clock::now() > deadline_->at) {
      clear_line();
      console_.warn(fmt::format("the time limit of {:g} s has passed, but the plan must still be finished and checked",
                                deadline_->limit.count()));
      deadline_.reset();
    }
    if (on_terminal_ || Clock::now() >= told_at_ + between_lines) {
      tell();
    }
  }
}

void SearchWatch::tell() {
  told_at_ = Clock::now();
  const double seconds = Seconds(told_at_ - begun_).count();
  if (!on_terminal_) {
    console_.progress(fmt::format("{:.1f} s: {}{}{}", seconds, stage_, best_.empty() ? "" : "; so far ", best_));
    return;
  }
  drawn_ = true;
  if (best_.empty()) {
    fmt::print(stderr, "{}{:.0f} s: {}", erase_line, seconds, stage_);
  } else {
    fmt::print(stderr, "{}{} (Ctrl-C takes it)", erase_line, best_);
  }
}

void SearchWatch::clear_line() {
  if (std::exchange(drawn_, false)) {
    std::fputs(erase_line, stderr);
  }
}

}  // namespace gmpls::ctl
