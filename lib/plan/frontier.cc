#include "lib/plan/frontier.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "lib/plan/planning.h"

namespace gmpls {
namespace {

Network with_load_limit(Network network, std::optional<Rate> limit) {
  for (const LinkId id : network.link_ids()) {
    if (std::optional<Rate>& capacity = network.link(id).capacity; limit) {
      capacity = std::min(capacity.value_or(*limit), *limit);
    }
  }
  return network;
}

Summary summary_of(const Network& network, const Plan& plan, std::span<const Demand> demands) {
  const Tables tables = build_tables(network, plan);
  return summarise(network, tables, verify(network, tables), plan, demands);
}

std::pair<Rate, std::size_t> blocked(const Plan& plan) {
  Rate bandwidth;
  for (const Blocked& item : plan.blocked) {
    bandwidth += item.demand.bandwidth;
  }
  return {bandwidth, plan.blocked.size()};
}

/// To the microsecond, so that rounding makes no plan better than another.
double extra_delay(const Summary& summary) { return std::round(summary.max_extra_delay.value_or(0) * 1000) / 1000; }

class Explorer {
 public:
  Explorer(const Registry& registry, std::string_view method, const Network& network,
           const std::vector<Demand>& demands, const FrontierGrid& grid, const PlanOptions& options)
      : registry_(registry),
        method_(registry.method(method)),
        network_(network),
        demands_(demands),
        grid_(grid),
        options_(options),
        deepest_(grid.deepest_stack) {}

  std::vector<FrontierPoint> run() && {
    const Rate least = least_load();
    const std::uint32_t delays = knows_every_delay(network_) ? grid_.delays : 0;
    plans_left_ = deepest_ * (grid_.loads + delays);
    plan_each_stack({});
    Rate most;
    double slowest = 0;
    for (const Tried& tried : tried_) {
      most = std::max(most, tried.point.summary.max_link_load);
      slowest = std::max(slowest, extra_delay(tried.point.summary));
    }
    // Most of the labels are saved by the first small detours, so the limits crowd towards zero.
    for (std::uint32_t step = 0; step < delays && slowest > 0; ++step) {
      plan_each_stack({.extra_delay = slowest * std::pow(static_cast<double>(step) / delays, 2.5)});
    }
    for (std::uint32_t step = 0; step + 1 < grid_.loads && Rate{} < least && least < most; ++step) {
      const double ratio = static_cast<double>(most.bps) / static_cast<double>(least.bps);
      const double load = static_cast<double>(least.bps) * std::pow(ratio, step / (grid_.loads - 1.0));
      plan_each_stack({.load = Rate{std::llround(load)}});
    }
    return unbeaten();
  }

 private:
  struct Tried {
    FrontierPoint point;
    Solution solution;
  };

  struct Limits {
    std::optional<Rate> load;
    std::optional<double> extra_delay;
  };

  bool interrupted() const { return options_.runtime.interrupted && options_.runtime.interrupted(); }

  /// The lowest load limit, to within a fiftieth, under which shortest routes carry as much as they do with none.
  /// It also lowers the deepest stack to that of label stripping, past which there is little to gain.
  Rate least_load() {
    Network roomy = network_;
    for (const NodeId node : roomy.node_ids()) {
      roomy.node(node).max_labels.reset();
    }
    for (const LinkId link : roomy.link_ids()) {
      roomy.link(link).max_labels.reset();
    }
    const auto route = [&](std::optional<Rate> limit) {
      const Network limited = with_load_limit(roomy, limit);
      Occupancy empty(limited);
      return make_plan(registry_, "cspf+mp2p", {.live = empty, .demands = demands_, .options = options_});
    };
    const Plan unlimited = route({});
    std::size_t longest = 1;
    for (const Lsp& lsp : unlimited.lsps) {
      // A bypass takes room for one more label.
      longest = std::max({longest, lsp.hops.size() + (lsp.protect == Protect::local ? 1 : 0), lsp.standby.size()});
    }
    deepest_ = std::min(deepest_, static_cast<int>(longest));
    Rate enough = summary_of(roomy, unlimited, demands_).max_link_load;
    for (Rate too_little; (enough - too_little).bps > enough.bps / 50 + 1 && !options_.should_stop();) {
      const Rate middle{too_little.bps + (enough - too_little).bps / 2};
      (blocked(route(middle)) <= blocked(unlimited) ? enough : too_little) = middle;
    }
    return enough;
  }

  void plan_each_stack(const Limits& limits) {
    for (int stack = 1; stack <= deepest_ && (tried_.empty() || !interrupted()); ++stack) {
      Network limited = with_load_limit(network_, limits.load);
      if (std::optional<double>& own = limited.rules.extra_delay; limits.extra_delay) {
        own = std::min(own.value_or(*limits.extra_delay), *limits.extra_delay);
      }
      limited.rules.max_stack = static_cast<Depth>(stack);
      Occupancy empty(limited);
      Problem problem{.live = empty, .demands = demands_, .options = share_of_time()};
      if (const Tried* start = best_within(stack, limits)) {
        for (const Assignment& assignment : start->solution.assignments) {
          problem.start.push_back(assignment.hops);
        }
      }
      Solution solution = method_.make_planner()->plan(problem);
      Plan plan = finish_plan(problem, solution);
      const Summary summary = summary_of(limited, plan, demands_);
      tried_.push_back({{limited, std::move(plan), summary}, std::move(solution)});
    }
  }

  PlanOptions share_of_time() {
    PlanOptions options = options_;
    if (const auto& elapsed = options_.runtime.elapsed) {
      const Seconds begun = elapsed();
      options.runtime.elapsed = [elapsed, begun] { return elapsed() - begun; };
      if (options_.time_limit) {
        options.time_limit = std::max(Seconds(), *options_.time_limit - begun) / plans_left_--;
      }
    }
    return options;
  }

  const Tried* best_within(std::size_t stack, const Limits& limits) const {
    const auto rank = [](const Tried& tried) {
      return std::pair(blocked(tried.point.plan), tried.point.summary.labels);
    };
    const Tried* best = nullptr;
    for (const Tried& tried : tried_) {
      const Summary& summary = tried.point.summary;
      if (summary.max_stack <= stack && (!limits.load || summary.max_link_load <= *limits.load) &&
          extra_delay(summary) <= limits.extra_delay.value_or(Extent::endless) &&
          (best == nullptr || rank(tried) < rank(*best))) {
        best = &tried;
      }
    }
    return best;
  }

  std::vector<FrontierPoint> unbeaten() {
    const bool by_node = options_.minimise == Objective::node_labels;
    const auto fullest = [&](const Summary& summary) { return by_node ? summary.max_node_labels : 0; };
    // In this order, only an earlier plan can beat a later one.
    std::ranges::stable_sort(tried_, {}, [&](const Tried& tried) {
      const Summary& summary = tried.point.summary;
      return std::tuple(blocked(tried.point.plan), summary.max_stack, summary.max_link_load, fullest(summary),
                        summary.labels, extra_delay(summary));
    });
    std::vector<FrontierPoint> points;
    for (Tried& tried : tried_) {
      const Summary& summary = tried.point.summary;
      const auto beats = [&](const FrontierPoint& other) {
        return blocked(other.plan) < blocked(tried.point.plan) ||
               (other.summary.max_link_load <= summary.max_link_load && other.summary.labels <= summary.labels &&
                fullest(other.summary) <= fullest(summary) && extra_delay(other.summary) <= extra_delay(summary));
      };
      if (std::ranges::none_of(points, beats)) {
        points.push_back(std::move(tried.point));
      }
    }
    return points;
  }

  const Registry& registry_;
  Method method_;
  const Network& network_;
  const std::vector<Demand>& demands_;
  FrontierGrid grid_;
  const PlanOptions& options_;
  int deepest_;
  std::uint32_t plans_left_ = 0;
  std::vector<Tried> tried_;
};

}  // namespace

std::vector<FrontierPoint> find_frontier(const Registry& registry, std::string_view method, const Network& network,
                                         const std::vector<Demand>& demands, const FrontierGrid& grid,
                                         const PlanOptions& options) {
  return Explorer(registry, method, network, demands, grid, options).run();
}

}  // namespace gmpls
