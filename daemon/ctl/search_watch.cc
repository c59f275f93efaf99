#include "daemon/ctl/search_watch.h"

#include <atomic>
#include <cstdio>

#include <fmt/core.h>
#include <unistd.h>

namespace gmpls::ctl {
namespace {

// A global, because a signal handler can reach nothing else.
std::atomic<bool> interrupted;

constexpr const char* clear_line = "\r\033[K";

}  // namespace

SearchWatch::SearchWatch(Runtime& runtime, Console& console) : console_(console) {
  interrupted = false;
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, &previous_);
  runtime.interrupted = [] { return interrupted.load(); };
  if (isatty(STDERR_FILENO) != 0) {
    runtime.progress = [this](const Progress& best) {
      drawn_ = true;
      fmt::print(stderr, "{}{} labels, stack {}, fullest node {}, {} blocked (Ctrl-C takes it)", clear_line,
                 best.labels, best.max_stack, best.max_node_labels, best.blocked);
    };
  }
}

SearchWatch::~SearchWatch() {
  sigaction(SIGINT, &previous_, nullptr);
  if (drawn_) {
    std::fputs(clear_line, stderr);
  }
  if (interrupted) {
    console_.warn("interrupted; this is the best that was found so far");
  }
}

}  // namespace gmpls::ctl
