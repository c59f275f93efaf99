// Routing and stacking together, under the links' capacities (Solano et al., "All-Optical Label Stacking", section
// IV). The model is path-based, as the paper's is, with the labels counted by StackingModel.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "lib/plan/routing.h"
#include "lib/plan/trial.h"
#include "lib/plan/two_step.h"
#include "plugins/methods.h"
#include "plugins/solver/stacking_model.h"

namespace gmpls {
namespace {

// The paper lists every path. Here a pair of ends gets its shortest few, and those that cspf and pira give it.
constexpr std::size_t max_paths = 8;
constexpr std::uint32_t max_extra_hops = 3;
// Where a bound on distance leaves a pair only a few more than that, it gets them all, and the proof is complete.
constexpr std::size_t max_paths_if_all = 16;
constexpr std::size_t max_steps_for_all = 100'000;

/// Lists loop-free routes for a demand within its bounds, fewest hops first.
class PathLister {
 public:
  PathLister(const Problem& problem, Routing& routing, const Demand& demand)
      : network_(problem.network()),
        routing_(routing),
        demand_(demand),
        to_go_(routing.bounds().least_from(demand.from, &Extent::hops)),
        limit_(routing.bounds().limit(demand, demand.to.front())) {
    const std::uint32_t fewest = routing.hop_counts().to(demand.to.front())[demand.from];
    if (fewest != HopCounts::unreachable &&
        (!routing.bounds().binds(demand) || !list(max_paths_if_all + 1, network_.node_count(), max_steps_for_all))) {
      list(max_paths, fewest + max_extra_hops, SIZE_MAX);
    }
  }

  std::vector<std::vector<Hop>> paths;

 private:
  /// Whether those that it found are all there are, up to that many hops.
  bool list(std::size_t wanted, std::size_t most_hops, std::size_t steps) {
    paths.clear();
    wanted_ = wanted;
    steps_left_ = steps;
    for (std::uint32_t length = 1; length <= most_hops; ++length) {
      extend(demand_.to.front(), length, {});
    }
    return paths.size() < wanted && steps_left_ > 0;
  }

  void extend(NodeId node, std::uint32_t hops_left, const Extent& extent) {
    if (to_go_[node] > hops_left ||
        !(extent + routing_.bounds().least_between(demand_.from, node, limit_)).within(limit_)) {
      return;
    }
    if (node == demand_.from) {
      if (hops_left == 0) {
        paths.emplace_back(path_.rbegin(), path_.rend());
      }
      return;
    }
    for (const LinkId out : network_.out_links(node)) {
      const LinkId link = opposite(out);
      const NodeId previous = network_.link(link).from;
      const auto enters_previous = [&](const Hop& hop) { return network_.link(hop.link).to == previous; };
      if (paths.size() < wanted_ && steps_left_ > 0 && routing_.admits(link, demand_.bandwidth) &&
          std::ranges::none_of(path_, enters_previous)) {
        --steps_left_;
        path_.push_back({link});
        extend(previous, hops_left - 1, extent + routing_.bounds().extent(link));
        path_.pop_back();
      }
    }
  }

  const Network& network_;
  Routing& routing_;
  const Demand& demand_;
  const IdVector<NodeId, double>& to_go_;
  Extent limit_;
  std::size_t wanted_ = 0;
  std::size_t steps_left_ = 0;
  /// From the egress backwards.
  std::vector<Hop> path_;
};

class JointModel {
 public:
  JointModel(const Problem& problem, const std::vector<Solution>& heuristics)
      : problem_(problem), program_(problem.options) {
    std::size_t tunnels = 0;
    Routing routing(problem);
    for (const Demand& demand : problem.demands) {
      unit_ = std::gcd(unit_, demand.bandwidth.bps);
    }
    unit_ = std::max<std::int64_t>(unit_, 1);
    for (const Bundle& bundle : bundle_demands(problem.demands)) {
      std::vector<Lsp> paths = list_paths(bundle, routing, heuristics);
      for (const Lsp& path : paths) {
        tunnels += path.hops.size() * path.hops.size() / 2;
      }
      program_.expect_terms(tunnels);
      add_bundle(bundle, std::move(paths));
    }
    keep_capacities();
    forest_.emplace(problem, paths_);
    stacking_.emplace(problem, *forest_, program_);
    for (const MergeForest::Piece& piece : forest_->all_pieces()) {
      stacking_->enter(piece.groups.front(), used_[piece.lsp - paths_.data()]);
    }
    stacking_->keep_budgets();
  }

  /// Carries as much as it can, and then takes the fewest labels.
  Solution improve(Solution best) {
    double blocked = blocked_weight(best);
    bool proven = true;
    if (blocked > 0) {
      minimise(blocked_, stacking_->labels());
      const Program::Result result = program_.solve(blocked);
      proven = result.complete;
      if (result.values) {
        best = solution_of(result);
        blocked = result.objective;
      }
      minimise(stacking_->labels(), blocked_);
    }
    program_.at_most(blocked_, blocked);
    const Program::Result result = program_.solve(score(problem_, best).added_labels);
    if (result.values) {
      best = solution_of(result);
    }
    best.bound = Bound{proven ? static_cast<std::size_t>(result.bound.value_or(0)) : 0};
    return best;
  }

 private:
  /// Demands of one bundle and one size, and for each of the bundle's paths how many take it.
  struct Kind {
    Bundle demands;
    std::size_t first_path = 0;
    std::vector<Program::Variable> counts;
  };

  std::vector<Lsp> list_paths(const Bundle& bundle, Routing& routing, const std::vector<Solution>& heuristics) const {
    const Demand& smallest = problem_.demands[std::ranges::min(
        bundle, {}, [&](std::size_t position) { return problem_.demands[position].bandwidth; })];
    std::vector<Lsp> paths;
    const auto add = [&](const std::vector<Hop>& hops) {
      Lsp path{.from = smallest.from, .to = smallest.to, .hops = hops};
      flatten(problem_.network(), path);
      if (!hops.empty() && std::ranges::find(paths, path) == paths.end()) {
        paths.push_back(std::move(path));
      }
    };
    if (smallest.route.empty() && smallest.to.size() == 1) {
      std::ranges::for_each(PathLister(problem_, routing, smallest).paths, add);
    }
    if (const auto alone = routing.find(*make_cspf(), smallest)) {
      add(alone->hops);
    }
    for (const Solution& heuristic : heuristics) {
      for (const std::size_t position : bundle) {
        add(heuristic.assignments[position].hops);
      }
    }
    return paths;
  }

  double units(Rate rate) const {
    const std::int64_t whole = rate.bps / unit_;
    return static_cast<double>(whole);
  }

  /// A demand of no bandwidth still counts for something.
  double weight(std::size_t position) const { return std::max(1.0, units(problem_.demands[position].bandwidth)); }

  double blocked_weight(const Solution& solution) const {
    double blocked = 0;
    for (std::size_t position = 0; position < solution.assignments.size(); ++position) {
      blocked += solution.assignments[position].hops.empty() ? weight(position) : 0;
    }
    return blocked;
  }

  /// Equations 2 and 4: every demand takes a path or is blocked, and a path that carries anything needs labels.
  void add_bundle(const Bundle& bundle, std::vector<Lsp> paths) {
    const std::size_t first_path = paths_.size();
    for (Lsp& path : paths) {
      paths_.push_back(std::move(path));
      used_.push_back(program_.add_integer(0));
    }
    std::map<Rate, Bundle> by_size;
    for (const std::size_t position : bundle) {
      by_size[problem_.demands[position].bandwidth].push_back(position);
    }
    for (const auto& [size, demands] : by_size) {
      const auto count = static_cast<double>(demands.size());
      Kind& kind = kinds_.emplace_back(Kind{demands, first_path});
      blocked_.push_back({program_.add_integer(0, count), weight(demands.front())});
      Program::Sum answered{{blocked_.back().variable}};
      for (std::size_t path = first_path; path < paths_.size(); ++path) {
        kind.counts.push_back(program_.add_integer(0, count));
        answered.push_back({kind.counts.back()});
        program_.at_most({{kind.counts.back()}, {used_[path], -count}}, 0);
      }
      program_.exactly(answered, count);
    }
  }

  /// Equation 3.
  void keep_capacities() {
    std::map<LinkId, Program::Sum> loads;
    for (const Kind& kind : kinds_) {
      for (std::size_t path = 0; path < kind.counts.size(); ++path) {
        for (const Hop& hop : paths_[kind.first_path + path].hops) {
          loads[hop.link].push_back({kind.counts[path], units(problem_.demands[kind.demands.front()].bandwidth)});
        }
      }
    }
    for (const auto& [link, load] : loads) {
      if (problem_.network().link(link).capacity) {
        program_.at_most(load, units(problem_.live.spare(link)));
      }
    }
  }

  void minimise(const Program::Sum& sum, const Program::Sum& instead_of) {
    for (const Program::Term& term : instead_of) {
      program_.set_cost(term.variable, 0);
    }
    for (const Program::Term& term : sum) {
      program_.set_cost(term.variable, term.factor);
    }
  }

  Solution solution_of(const Program::Result& result) const {
    forest_->apply(stacking_->choices(result));
    Solution solution{std::vector<Assignment>(problem_.demands.size())};
    for (const Kind& kind : kinds_) {
      auto demand = kind.demands.begin();
      for (std::size_t path = 0; path < kind.counts.size(); ++path) {
        for (auto count = std::lround((*result.values)[kind.counts[path]]); count > 0 && demand != kind.demands.end();
             --count) {
          solution.assignments[*demand++].hops = paths_[kind.first_path + path].hops;
        }
      }
    }
    return solution;
  }

  const Problem& problem_;
  /// Bandwidths are counted in their greatest common divisor, in bit/s.
  std::int64_t unit_ = 0;
  Program program_;
  std::vector<Lsp> paths_;
  std::vector<Program::Variable> used_;
  std::vector<Kind> kinds_;
  Program::Sum blocked_;
  std::optional<MergeForest> forest_;
  std::optional<StackingModel> stacking_;
};

class Ilp : public Planner {
 public:
  Solution plan(const Problem& asked) override {
    Problem problem = asked;
    problem.options = Program(asked.options).options();
    const std::vector<Solution> heuristics{two_step_planner(make_cspf, make_mptf)->plan(problem),
                                           two_step_planner(make_pira, make_mptf)->plan(problem)};
    Solution solution = std::ranges::min(
        heuristics, {}, [&](const Solution& heuristic) { return score(problem, heuristic).rank(Objective::labels); });
    try {
      solution = JointModel(problem, heuristics).improve(solution);
    } catch (const Program::Abandoned&) {
      solution.bound = Bound();
    }
    explain_refusals(problem, *make_cspf(), solution);
    return solution;
  }
};

}  // namespace

std::unique_ptr<Planner> make_ilp() { return std::make_unique<Ilp>(); }

}  // namespace gmpls
