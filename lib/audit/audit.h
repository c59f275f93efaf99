// Holds four accounts of the network against each other: the requests, each node's RSVP state and bandwidth, the
// switches' tables, and what happens to a packet. It checks as much as the survey has, and names what that lacks.
#pragma once

#include "lib/audit/survey.h"

namespace gmpls::audit {

struct Findings {
  std::size_t lsps = 0;
  std::size_t labels = 0;
  std::size_t sessions = 0;
  /// Those that were delivered.
  std::size_t probes = 0;
  /// One sentence each.
  std::vector<std::string> faults;
};

Findings audit(const Survey& survey);

}  // namespace gmpls::audit
