// Placing an instance means choosing its route and depths, and booking them. A refusal names the limit that it met.
//
// The LSP's existing instances stay booked meanwhile, so there must be room for both, as make before break needs.
#pragma once

#include "lib/pce/lifecycle.h"

namespace gmpls::pce {

using Placing = tl::expected<Placed, Failure>;

/// Takes paths out of the books until it is destroyed, to see what would fit without them.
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
/// Books the route and depths that the path had before a fault moved it. Path::home must be set.
Placing place_at_home(State& state, const Request& request, const Path& path);

enum class Leaves : std::uint8_t { all, as_many_as_can_be };

/// Chooses the route and the depths, where the request does not give them, by its method and within its limits. It
/// books nothing. It skips routes that nodes have refused, and the links in `avoided`. It leaves room for `protect`.
tl::expected<Chosen, Failure> choose_hops(State& state, const Request& request, const Path& path, Leaves leaves,
                                          const std::vector<LinkId>& avoided, Protect protect);
/// Calls `choose_hops` and books the result, without any standby or bypass.
Placing place_alone(State& state, const Request& request, const Path& path, Leaves leaves,
                    const std::vector<LinkId>& avoided = {});
/// Chooses and books the hops together with their standby or bypasses. If any of them does not fit, nothing is booked.
Placing place_anew(State& state, const Request& request, const Path& path, Leaves leaves,
                   const std::vector<LinkId>& avoided = {});
/// The same for hops that are already chosen. It uses the standby and bypasses in `chosen` if they are needed and fit.
Placing place_protected(State& state, const Request& request, const Path& path, const Chosen& chosen);
/// Chooses both the working path and the standby afresh, for when the present working path leaves no disjoint route.
Placing place_pair(State& state, const Request& request, const Path& path, const std::vector<LinkId>& avoided = {});

/// Calls `place`. If that fails, calls it again without the LSPs that the request may pre-empt. Those that then no
/// longer fit are listed in Placed::victims.
Placing place_by_priority(State& state, const Record& winner, const Request& request,
                          const std::function<Placing()>& place);

}  // namespace gmpls::pce
