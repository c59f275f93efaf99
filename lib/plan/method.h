// The three kinds of planning plug-in. A router picks one route at a time, a reducer picks the stack depths for
// routes that are fixed, and a planner does both. Each plan gets fresh objects, so they may keep state.
//
// No plug-in is trusted with a limit: what it returns is bound into real tables and forwarded through before anyone
// sees it. A plug-in that cannot serve a problem throws InputError, saying why.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lib/plan/paths.h"
#include "lib/plan/problem.h"

namespace gmpls {

struct RouteRequest {
  NodeId from{};
  NodeId to{};
  Rate bandwidth;
  /// Whether a link is up and has room for the bandwidth.
  std::function<bool(LinkId)> admits;
};

class Router {
 public:
  virtual ~Router() = default;
  /// A route over admitted links that visits no node twice, if there is one.
  virtual std::optional<Route> route(const Problem& problem, const RouteRequest& request) = 0;
  /// Hears of each LSP that was given a route, by this router or by the user.
  virtual void routed(const Problem& /*problem*/, const Lsp& /*lsp*/) {}
};

class Reducer {
 public:
  virtual ~Reducer() = default;
  /// Sets the depths and the sharing of LSPs that arrive with one label on each hop. A solver returns its bound.
  virtual std::optional<Bound> reduce(const Problem& problem, std::span<Lsp> lsps) = 0;
};

/// How one demand is carried. Unnamed demands that are carried alike become one LSP.
struct Assignment {
  /// As in an Lsp, or empty if the demand is blocked.
  std::vector<Hop> hops;
  Sharing sharing = Sharing::shared;
  /// For a blocked demand, the limit that it met.
  std::string refusal;
  /// The second route of a demand with path protection.
  std::vector<Hop> standby;
};

struct Solution {
  /// One for each of the problem's demands.
  std::vector<Assignment> assignments;
  std::optional<Bound> bound;
  /// As in a Plan.
  std::vector<Lsp> bypasses;
};

class Planner {
 public:
  virtual ~Planner() = default;
  virtual Solution plan(const Problem& problem) = 0;
};

}  // namespace gmpls
