// Questions about a route or an instance. Each function that returns a Failure returns nothing if all is well. The
// state that users see for an LSP is worked out from these each time, and is not stored.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

std::vector<LinkId> links_of(const Lsp& lsp);

/// Why nothing new can be installed on the route: a node is away, or a link is down.
std::optional<Failure> obstacle(const State& state, const Lsp& lsp);
/// Why the LSP may not use a link that works: its affinities exclude it, or it is drained.
std::optional<Failure> exclusion(const State& state, const Request& request, LinkId link);
/// Why a new LSP is refused because its ingress or an egress is drained.
std::optional<Failure> drained_end(const State& state, const Request& request);
/// The first `obstacle` or `exclusion` on any hop of the route.
std::optional<Failure> closure(const State& state, const Request& request, const Lsp& lsp);
std::optional<Lsp> home_lsp(const State& state, const Request& request, const Path& path);
/// Why a rerouted path cannot return to its former route, apart from any lack of labels or bandwidth.
std::optional<Failure> home_obstacle(const State& state, const Request& request, const Path& path);

struct Reach {
  /// The request's egresses that the instance's traffic does not reach.
  std::vector<std::string> missing;
  /// Why the first of them is not reached, if the cause is on the instance's route.
  std::optional<Failure> cause;
};

Reach reach_of(const State& state, const Instance& instance);
/// Why the instance reaches none of its egresses. Nothing if it reaches any.
std::optional<Failure> breakage(const State& state, const Instance& instance);
/// The same as `breach`, for one hop of a booked instance.
std::optional<Failure> breach_at(const State& state, const Instance& instance, const Hop& hop);
/// Why the instance must be replaced because it no longer matches its request, or is a standby that shares a risk with
/// its working path.
std::optional<Failure> misalignment(const State& state, const Instance& instance);
/// Why the instance should be moved: it is on a link that it may not use or that is over a limit, its traffic is on a
/// bypass, or it has a `misalignment`.
std::optional<Failure> breach(const State& state, const Instance& instance);

struct Condition {
  /// In the order of the API's LspState.
  enum class Kind : std::uint8_t {
    pending,
    up,
    down,
    deleting,
    /// A tree that serves only some of its leaves.
    partial,
  };

  Kind kind = Kind::pending;
  /// Why it is not up.
  std::optional<Failure> reason;
  std::vector<std::string> missing;
  /// The instance whose route is to be shown, if any.
  const Instance* instance = nullptr;
};

/// The state of the record's own path, without regard to any standby.
Condition path_condition(const State& state, const Record& record);
/// The state that users see: an LSP also counts as up if only its standby is.
Condition condition_of(const State& state, const Record& record);
inline bool is_up(const State& state, const Record& record) {
  return condition_of(state, record).kind == Condition::Kind::up;
}
std::string_view to_string(Condition::Kind kind);

}  // namespace gmpls::pce
