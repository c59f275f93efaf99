// What is wrong with a route or an instance, and so what users are shown.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

std::vector<LinkId> links_of(const Lsp& lsp);

/// Why nothing new can be installed on the route: a node is away, or a link is down.
std::optional<Failure> obstacle(const State& state, const Lsp& lsp);
/// Why the LSP may not use the link, though it works: its groups, or a drain.
std::optional<Failure> exclusion(const State& state, const Request& request, LinkId link);
/// Why a new LSP may not be made between the request's ends.
std::optional<Failure> drained_end(const State& state, const Request& request);
/// An obstacle or an exclusion, on any hop.
std::optional<Failure> closure(const State& state, const Request& request, const Lsp& lsp);
std::optional<Lsp> home_lsp(const State& state, const Request& request, const Path& path);
/// Why a path that has a home cannot go there, however much room there is.
std::optional<Failure> home_obstacle(const State& state, const Request& request, const Path& path);

struct Reach {
  /// The egresses of the request that get nothing.
  std::vector<std::string> missing;
  /// Why the first of them does not, if the cause is on the instance's route.
  std::optional<Failure> cause;
};

Reach reach_of(const State& state, const Instance& instance);
/// Why no traffic gets anywhere on the instance, if none does.
std::optional<Failure> breakage(const State& state, const Instance& instance);
/// The same as `breach`, for one hop of a booked instance.
std::optional<Failure> breach_at(const State& state, const Instance& instance, const Hop& hop);
/// Why an instance of a standby no longer suits its LSP.
std::optional<Failure> misalignment(const State& state, const Instance& instance);
/// Why the instance should not be where it is: a link is closed to it or over a limit, its traffic is on a bypass,
/// or it is a misaligned standby.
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

/// Of the record's own path.
Condition path_condition(const State& state, const Record& record);
/// An LSP is up if its standby is.
Condition condition_of(const State& state, const Record& record);
inline bool is_up(const State& state, const Record& record) {
  return condition_of(state, record).kind == Condition::Kind::up;
}
std::string_view to_string(Condition::Kind kind);

}  // namespace gmpls::pce
