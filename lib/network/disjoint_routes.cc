#include "lib/network/disjoint_routes.h"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

namespace gmpls {
namespace {

/// A flow of least cost. Each node is two vertices joined by an arc, whose capacity says how many routes may pass.
class TwoUnitFlow {
 public:
  TwoUnitFlow(const Network& network, const PairRequest& request)
      : network_(network), request_(request), leaving_(2 * network.node_count()), potentials_(leaving_.size()) {
    for (const NodeId node : network.node_ids()) {
      add_arc(entrance(node), way_out(node), 0, request.disjoint == Disjoint::node ? 1 : 2);
    }
    link_arcs_.resize(network.link_count());
    for (const LinkId link : network.link_ids()) {
      if (const auto cost = request.cost(link)) {
        link_arcs_[link] = arcs_.size();
        add_arc(way_out(network.link(link).from), entrance(network.link(link).to), *cost, 1);
      }
    }
  }

  std::optional<RoutePair> solve() && {
    for (int unit = 0; unit < 2; ++unit) {
      if (!augment()) {
        return std::nullopt;
      }
    }
    IdVector<LinkId, bool> unclaimed(network_.link_count());
    for (const LinkId link : network_.link_ids()) {
      // Links that cost nothing may carry a unit each way, and those cancel.
      unclaimed[link] = carries(link) && !carries(opposite(link));
    }
    Route first = claim_route(unclaimed);
    return RoutePair{std::move(first), claim_route(unclaimed)};
  }

 private:
  /// Arcs 2k and 2k+1 undo each other.
  struct Arc {
    std::size_t to = 0;
    double cost = 0;
    int room = 0;
  };

  static std::size_t entrance(NodeId node) { return 2 * std::size_t{raw(node)}; }
  static std::size_t way_out(NodeId node) { return entrance(node) + 1; }
  bool carries(LinkId link) const { return link_arcs_[link] && arcs_[*link_arcs_[link]].room == 0; }

  void add_arc(std::size_t from, std::size_t to, double cost, int room) {
    leaving_[from].push_back(arcs_.size());
    arcs_.push_back({to, cost, room});
    leaving_[to].push_back(arcs_.size());
    arcs_.push_back({from, -cost, 0});
  }

  bool augment() {
    using Queued = std::pair<double, std::size_t>;
    const std::size_t source = way_out(request_.from);
    const std::size_t sink = entrance(request_.to);
    std::vector<double> distances(leaving_.size(), Extent::endless);
    std::vector<std::size_t> reached_by(leaving_.size());
    std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
    for (queue.emplace(distances[source] = 0, source); !queue.empty();) {
      const auto [distance, vertex] = queue.top();
      queue.pop();
      if (distance > distances[vertex]) {
        continue;
      }
      for (const std::size_t position : leaving_[vertex]) {
        const Arc& arc = arcs_[position];
        // Only rounding could make it negative.
        const double offered = distance + std::max(0.0, arc.cost + potentials_[vertex] - potentials_[arc.to]);
        if (arc.room > 0 && offered < distances[arc.to]) {
          queue.emplace(distances[arc.to] = offered, arc.to);
          reached_by[arc.to] = position;
        }
      }
    }
    if (distances[sink] == Extent::endless) {
      return false;
    }
    for (std::size_t vertex = sink; vertex != source; vertex = arcs_[reached_by[vertex] ^ 1U].to) {
      --arcs_[reached_by[vertex]].room;
      ++arcs_[reached_by[vertex] ^ 1U].room;
    }
    potentials_ = std::move(distances);
    return true;
  }

  Route claim_route(IdVector<LinkId, bool>& unclaimed) const {
    Route route;
    for (NodeId node = request_.from; node != request_.to;) {
      const LinkId link =
          *std::ranges::find_if(network_.out_links(node), [&](LinkId out) -> bool { return unclaimed[out]; });
      unclaimed[link] = false;
      route.push_back(link);
      node = network_.link(link).to;
      // Cuts out a loop.
      route.erase(std::ranges::find(route, node, [&](LinkId taken) { return network_.link(taken).from; }), route.end());
    }
    return route;
  }

  const Network& network_;
  const PairRequest& request_;
  std::vector<Arc> arcs_;
  std::vector<std::vector<std::size_t>> leaving_;
  std::vector<double> potentials_;
  IdVector<LinkId, std::optional<std::size_t>> link_arcs_;
};

/// Each branch bars some risks from each route. It takes the cheapest working route that is left, and finds a few of
/// its risks that together leave it no standby worth having. A better pair's working route must avoid one of those, so
/// there is a branch for each.
class PairSearch {
 public:
  PairSearch(RouteBounds& bounds, const RiskMap& risks, const PairRequest& request)
      : bounds_(bounds), network_(bounds.network()), risks_(risks), request_(request) {}

  tl::expected<RoutePair, NoPair> run() && {
    if (request_.given.empty()) {
      auto pair = TwoUnitFlow(network_, request_).solve();
      if (!pair) {
        return tl::unexpected(NoPair{in_the_way()});
      }
      if (is_allowed(*pair)) {
        return in_order(std::move(*pair));
      }
      least_possible_ = cost_of(pair->working) + cost_of(pair->standby);
    }
    add_branch({});
    for (std::size_t tried = 0; !open_.empty() && is_worth_having(open_.begin()->first); ++tried) {
      if (tried >= (best_ ? most_branches_to_improve : most_branches)) {
        break;
      }
      explore(open_.extract(open_.begin()).mapped());
    }
    if (!best_) {
      return tl::unexpected(NoPair{in_the_way(), !open_.empty()});
    }
    return in_order(std::move(*best_));
  }

 private:
  static constexpr std::size_t most_branches = 5000;
  static constexpr std::size_t most_branches_to_improve = 100;

  struct Branch {
    std::vector<Risk> off_working;
    std::vector<Risk> off_standby;
    Route working;
  };

  double cost_of(const Route& route) const {
    double sum = 0;
    for (const LinkId link : route) {
      sum += request_.cost(link).value_or(Extent::endless);
    }
    return sum;
  }

  bool is_allowed(const RoutePair& pair) const {
    return extent_of(network_, pair.working).within(request_.working_limit) &&
           extent_of(network_, pair.standby).within(request_.standby_limit) &&
           !shared_risk(network_, pair.working, pair.standby, request_.disjoint);
  }

  bool is_worth_having(double cost) const {
    constexpr double rounding = 1 - 1e-9;
    return std::max(cost, least_possible_) < best_cost_ * rounding;
  }

  RoutePair in_order(RoutePair pair) const {
    const auto size = [&](const Route& route) { return std::pair(cost_of(route), route.size()); };
    if (request_.given.empty() && size(pair.standby) < size(pair.working)) {
      std::swap(pair.working, pair.standby);
    }
    return pair;
  }

  std::optional<Route> cheapest(std::span<const Risk> avoided, const Extent& limit, std::span<const NodeId> given) {
    std::vector<LinkId> fibres;
    for (const Risk risk : avoided) {
      risks_.add_fibres(risk, fibres);
    }
    IdVector<LinkId, bool> open(network_.link_count(), given.empty());
    for (std::size_t hop = 1; hop < given.size(); ++hop) {
      for (const LinkId link : network_.links_between(given[hop - 1], given[hop])) {
        open[link] = true;
      }
    }
    for (const LinkId link : fibres) {
      open[link] = false;
    }
    return bounds_.cheapest_within(request_.from, request_.to, limit,
                                   [&](LinkId link) { return open[link] ? request_.cost(link) : std::nullopt; });
  }

  std::optional<Route> standby_avoiding(std::vector<Risk> avoided, std::span<const Risk> more = {}) {
    avoided.insert(avoided.end(), more.begin(), more.end());
    return cheapest(avoided, request_.standby_limit, {});
  }

  void add_branch(Branch branch) {
    auto working = cheapest(branch.off_working, request_.working_limit, request_.given);
    const auto standby = working ? standby_avoiding(branch.off_standby) : std::nullopt;
    if (!standby) {
      return;
    }
    // Unless the working route is given, the two can swap roles. So the standby can be taken to cost at least as much.
    const double own = cost_of(*working);
    const double least = own + std::max(cost_of(*standby), request_.given.empty() ? own : 0);
    branch.working = std::move(*working);
    open_.emplace(least, std::move(branch));
  }

  void explore(Branch branch) {
    if (auto standby = standby_avoiding({}, risks_of(network_, branch.working, request_.disjoint))) {
      if (const double cost = cost_of(branch.working) + cost_of(*standby); cost < best_cost_) {
        best_cost_ = cost;
        best_ = {branch.working, std::move(*standby)};
      }
    }
    for (const Risk risk : decisive_risks(branch)) {
      Branch next{branch.off_working, branch.off_standby};
      next.off_working.push_back(risk);
      add_branch(std::move(next));
      // The later branches are for working routes that do run this risk.
      branch.off_standby.push_back(risk);
    }
  }

  /// A minimal set of the working route's risks, such that no standby that avoids them all would give a better pair.
  std::vector<Risk> decisive_risks(const Branch& branch) {
    std::vector<Risk> decisive = risks_of(network_, branch.working, request_.disjoint);
    for (std::size_t position = 0; position < decisive.size();) {
      std::vector<Risk> fewer = decisive;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(position));
      const auto standby = standby_avoiding(branch.off_standby, fewer);
      if (standby && is_worth_having(cost_of(branch.working) + cost_of(*standby))) {
        ++position;
      } else {
        decisive = std::move(fewer);
      }
    }
    return decisive;
  }

  std::vector<Risk> in_the_way() {
    auto working = cheapest({}, request_.working_limit, request_.given);
    if (!working || !standby_avoiding({})) {
      return {};
    }
    for (const Risk risk : risks_of(network_, *working, request_.disjoint)) {
      if (!standby_avoiding({risk})) {
        return {risk};
      }
    }
    return decisive_risks({.working = std::move(*working)});
  }

  RouteBounds& bounds_;
  const Network& network_;
  const RiskMap& risks_;
  const PairRequest& request_;
  /// By the least that a pair in the branch can cost.
  std::multimap<double, Branch> open_;
  std::optional<RoutePair> best_;
  double best_cost_ = Extent::endless;
  double least_possible_ = 0;
};

}  // namespace

tl::expected<RoutePair, NoPair> cheapest_pair(RouteBounds& bounds, const RiskMap& risks, const PairRequest& request) {
  return PairSearch(bounds, risks, request).run();
}

}  // namespace gmpls
