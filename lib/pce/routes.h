// Reads the routes that users give, with the TE database.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

class KnownNetwork : public control::RouteReader {
 public:
  explicit KnownNetwork(const State& state) : state_(state) {}

  const Rules& rules() const override { return state_.network().rules; }
  /// A loose hop is reached by the fewest hops that have room.
  std::vector<RouteHop> read(const Request& request, const std::vector<std::string>& items) const override;

 private:
  const State& state_;
};

/// The fibres that a new instance of the request may not cross.
Closed closed_to(const State& state, const Request& request);
/// Replaces the network's rules on distance with the request's own, until it is destroyed.
class OwnRules {
 public:
  OwnRules(State& state, const Request& request) : te_(state.te), usual_(state.network().rules) {
    te_.set_rules(request.limits.applied_to(usual_));
  }
  OwnRules(const OwnRules&) = delete;
  OwnRules& operator=(const OwnRules&) = delete;
  ~OwnRules() { te_.set_rules(usual_); }

 private:
  TeDatabase& te_;
  Rules usual_;
};

/// The request as the planner sees it, without any given route. Throws InputError if an end is not known.
Demand demand_for(const Network& network, const Request& request);

}  // namespace gmpls::pce
