// Finds room for one instance beside those that are there, and books it. A refusal names the limit that it met.
//
// The new instance is booked beside those that the path has already, as make before break needs.
#pragma once

#include "lib/pce/lifecycle.h"

namespace gmpls::pce {

using Placing = tl::expected<Placed, Failure>;

/// Takes paths out of the books for as long as it lives, to see what would fit without them.
class Lift {
 public:
  explicit Lift(State& state) : state_(state) {}
  Lift(State& state, const Path& path) : state_(state) { add(path); }
  Lift(const Lift&) = delete;
  Lift& operator=(const Lift&) = delete;
  ~Lift();

  void add(const Path& path);

 private:
  State& state_;
  std::vector<Instance*> lifted_;
};

/// Books these hops and depths, for the request's bandwidth.
Placing place_exactly(State& state, const Request& request, const Path& path, Lsp lsp);
/// The path must have a home.
Placing place_at_home(State& state, const Request& request, const Path& path);

enum class Leaves : std::uint8_t { all, as_many_as_can_be };

/// Chooses the route and the depths, as far as the request leaves them open, by its method and within its limits. It
/// passes over routes that nodes have refused, and the links in `avoided`. It leaves room for `protect`.
tl::expected<Chosen, Failure> choose_hops(State& state, const Request& request, const Path& path, Leaves leaves,
                                          const std::vector<LinkId>& avoided, Protect protect);
/// Books such hops, with no thought for protection.
Placing place_alone(State& state, const Request& request, const Path& path, Leaves leaves,
                    const std::vector<LinkId>& avoided = {});
/// Books such hops together with all that protects them, or nothing.
Placing place_anew(State& state, const Request& request, const Path& path, Leaves leaves,
                   const std::vector<LinkId>& avoided = {});
/// The same for hops that have been chosen. Their standby and their bypasses are taken if they are needed and fit.
Placing place_protected(State& state, const Request& request, const Path& path, const Chosen& chosen);
/// Chooses both routes of a pair afresh, so the working path may make way for a standby.
Placing place_pair(State& state, const Request& request, const Path& path, const std::vector<LinkId>& avoided = {});

/// Tries `place` as things are, and then without the LSPs that the request may pre-empt. Those that no longer fit
/// become its victims.
Placing place_by_priority(State& state, const Record& winner, const Request& request,
                          const std::function<Placing()>& place);

}  // namespace gmpls::pce
