#include "tests/fuzz/fuzz.h"

namespace gmpls::fuzz {

std::vector<Target> format_targets();
std::vector<Target> oam_targets();
std::vector<Target> rsvp_targets();

std::vector<Target> all_targets() {
  std::vector<Target> targets;
  for (const auto& group : {format_targets(), oam_targets(), rsvp_targets()}) {
    targets.insert(targets.end(), group.begin(), group.end());
  }
  return targets;
}

}  // namespace gmpls::fuzz
