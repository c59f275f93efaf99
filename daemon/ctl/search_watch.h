#pragma once

#include <csignal>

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

 private:
  Console& console_;
  struct sigaction previous_{};
  bool drawn_ = false;
};

}  // namespace gmpls::ctl
