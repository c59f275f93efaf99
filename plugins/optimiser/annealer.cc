#include "plugins/optimiser/annealer.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <utility>

#include "plugins/optimiser/tune.h"

namespace gmpls::optimiser {
namespace {

/// A shallower stack is not bought with a mean stretch over this, unless the user gives a stretch limit.
constexpr double tolerated_stretch = 1.15;
/// Of a blocked demand of the mean bandwidth, in labels.
constexpr double blocking_weight = 30;

}  // namespace

Annealer::Annealer(const Terrain& terrain, Found start, std::uint64_t stream)
    : terrain_(terrain),
      objective_(terrain.problem.options.minimise),
      random_(terrain.problem.options.seed, stream),
      layout_(terrain),
      placer_(terrain, layout_),
      ruin_(terrain, layout_, random_),
      best_(std::move(start)),
      is_touched_(terrain.commodities.size()),
      rounds_(stream) {
  for (const Commodity& commodity : terrain.commodities) {
    mean_bandwidth_ += static_cast<double>(commodity.bandwidth.bps) / static_cast<double>(terrain.problem.demands.size());
  }
}

void Annealer::construct(const Round& round) {
  std::vector<CommodityId> order(terrain_.commodities.size());
  std::iota(order.begin(), order.end(), 0);
  for (const CommodityId commodity : order) {
    layout_.remove(commodity);
    touch(commodity);
  }
  random_.shuffle(order);
  goal_ = kept_goal();
  layout_.banks().cap_nodes(goal_.node_limit);
  Terms terms{.stack_limit = goal_.stack_limit, .detour_price = TUNE(CDET, 1.0F)};
  terms.tunnel_prices.fill(TUNE(CTUN, 0.7F));
  for (const CommodityId commodity : order) {
    if (round.time_used() >= 1) {
      return;
    }
    placer_.place(commodity, terms);
  }
  record();
  if (TUNE(DEBUG, 0)) fprintf(stderr, "constructed %zu blocked %zu at %.2f\n", layout_.labels(), layout_.blocked_demands(), terrain_.problem.options.runtime.elapsed().count());
}

void Annealer::anneal(const Round& round) {
  round_start_ = moves_;
  ++rounds_;
  double squeezing = 0;
  if (harder_goal(false)) {
    // While demands are blocked, no plan may exist that carries them all.
    squeezing = best_.score.blocked > 0 ? 0.5 : TUNE(SQ, 0.85);
    load(best_.draft);
    run(round, 0, squeezing, true);
  }
  load(best_.draft);
  pursue(kept_goal(), round);
  run(round, squeezing, 1, false);
}

Annealer::Goal Annealer::kept_goal() const {
  Goal goal{terrain_.network.rules.stack_limit()};
  if (best_.score.blocked > 0) {
    return goal;
  }
  if (objective_ == Objective::stack) {
    goal.stack_limit = static_cast<Depth>(std::max<std::size_t>(best_.score.max_stack, 1));
  } else if (objective_ == Objective::node_labels) {
    goal.node_limit = static_cast<std::uint32_t>(best_.score.max_node_labels);
  }
  return goal;
}

std::optional<Annealer::Goal> Annealer::harder_goal(bool bold) const {
  Goal goal{.stack_limit = terrain_.network.rules.stack_limit(), .may_overfill = true};
  const Score& best = best_.score;
  if (best.blocked > 0 && (objective_ == Objective::labels || rounds_ % 2 == 0)) {
    return layout_.entries().banks().has_budgets() ? std::optional(goal) : std::nullopt;
  }
  if (objective_ == Objective::stack && best.max_stack > 1) {
    goal.stack_limit = static_cast<Depth>(best.max_stack - 1 - (bold ? best.max_stack / 8 : 0));
    return goal;
  }
  if (objective_ == Objective::node_labels && best.max_node_labels > 1) {
    goal.node_limit = static_cast<std::uint32_t>(best.max_node_labels - 1 - (bold ? best.max_node_labels / 16 : 0));
    return goal;
  }
  return std::nullopt;
}

void Annealer::load(const Draft& draft) {
  for (CommodityId commodity = 0; commodity < draft.size(); ++commodity) {
    layout_.remove(commodity);
    for (const Part& part : draft[commodity]) {
      layout_.add(commodity, part);
    }
  }
  touched_.clear();
  is_touched_.assign(draft.size(), false);
}

void Annealer::pursue(const Goal& goal, const Round& round) {
  goal_ = goal;
  layout_.banks().cap_nodes(goal.node_limit);
  std::vector<CommodityId> misfits;
  for (CommodityId commodity = 0; commodity < layout_.draft().size(); ++commodity) {
    if (std::ranges::any_of(layout_.draft()[commodity], [&](const Part& part) {
          return part.hops.empty() ? goal.may_overfill : std::ranges::max(part.hops, {}, &Hop::depth).depth > goal.stack_limit;
        })) {
      misfits.push_back(commodity);
    }
  }
  random_.shuffle(misfits);
  for (const CommodityId commodity : misfits) {
    if (round.time_used() >= 1) {
      return;
    }
    layout_.remove(commodity);
    touch(commodity);
    placer_.place(commodity, draw_terms());
  }
}

void Annealer::run(const Round& round, double from, double to, bool squeeze) {
  const double hot = squeeze ? TUNE(SHOT, 0.3) : TUNE(HOT, 0.4);
  const double cold = squeeze ? TUNE(SCOLD, 0.1) : TUNE(COLD, 0.1);
  bool reached = squeeze;
  for (;; ++moves_) {
    const double used = std::max(round.time_used(), static_cast<double>(moves_ - round_start_) / static_cast<double>(round.moves));
    if (used >= to) {
      if (TUNE(DEBUG, 0)) fprintf(stderr, "%s moves %lu t %.2f now %zu excess %ld D %d stretch %.3f best %zu stack %zu node %zu blocked %zu\n", squeeze ? "squeeze" : "anneal", moves_, terrain_.problem.options.runtime.elapsed().count(), layout_.labels(), layout_.banks().excess(), goal_.stack_limit, layout_.detours() / double(layout_.carried_parts()), best_.score.added_labels, best_.score.max_stack, best_.score.max_node_labels, best_.score.blocked);
      return;
    }
    if (reached) {
      const auto goal = harder_goal(rounds_ % 2 == 1);
      if (!goal) {
        return;
      }
      if (*goal != goal_ || moves_ == round_start_) {
        pursue(*goal, round);
      }
    }
    const double part = std::max(0.0, (used - from) / (to - from));
    // The end of a round is a plain descent, which shortens routes.
    move(!squeeze && part > 0.97 ? 0 : hot * std::pow(cold / hot, part));
    reached = record() && squeeze;
    if (squeeze && moves_ % TUNE(ADAPT, 100) == 0) {
      layout_.banks().adapt_fines();
    }
    if (round.report && moves_ % 256 == 0) {
      round.report({best_.score.added_labels, best_.score.max_stack, best_.score.max_node_labels, best_.score.blocked, moves_});
    }
  }
}

void Annealer::move(double temperature) {
  const std::vector<CommodityId>& chosen = ruin_.choose();
  const double ceiling = energy() - temperature * std::log(random_.fraction()) + 1e-6;
  removed_.clear();
  for (const CommodityId commodity : chosen) {
    removed_.push_back(layout_.remove(commodity));
  }
  const Terms terms = draw_terms();
  const std::function<double()> allowance = [&] { return ceiling - energy(); };
  std::size_t placed = 0;
  while (placed < chosen.size() && energy() <= ceiling) {
    placer_.place(chosen[placed++], terms, allowance);
  }
  if (placed == chosen.size() && energy() <= ceiling && (goal_.may_overfill || layout_.banks().excess() == 0)) {
    std::ranges::for_each(chosen, [&](CommodityId commodity) { touch(commodity); });
    return;
  }
  for (std::size_t position = 0; position < placed; ++position) {
    layout_.remove(chosen[position]);
  }
  for (std::size_t position = 0; position < chosen.size(); ++position) {
    for (Part& part : removed_[position]) {
      layout_.add(chosen[position], std::move(part));
    }
  }
}

Terms Annealer::draw_terms() {
  Terms terms{.stack_limit = goal_.stack_limit, .may_overfill = goal_.may_overfill, .salt = random_.bits()};
  terms.label_weight = goal_.may_overfill ? TUNE(LW, 0.3F) : 1;
  const float tunnel = random_.between(TUNE(TLO, 0.6), TUNE(THI, 1.1));
  for (float& price : terms.tunnel_prices) {
    price = tunnel * random_.between(0.9, 1.1);
  }
  terms.detour_price = random_.between(0, objective_ == Objective::stack ? TUNE(SDET, 1.0) : TUNE(DET, 0.5));
  terms.noise = random_.between(0, TUNE(NOISE, 0.2));
  return terms;
}

double Annealer::energy() const {
  const double blocked = static_cast<double>(layout_.blocked_bandwidth().bps) / mean_bandwidth_ + 0.1 * static_cast<double>(layout_.blocked_demands());
  const double detour_weight = objective_ == Objective::stack ? TUNE(SDW, 0.05) : TUNE(DW, 0.01);
  return (goal_.may_overfill ? TUNE(LW, 0.3F) : 1) * static_cast<double>(layout_.labels()) + layout_.entries().banks().fines() +
         blocking_weight * blocked + detour_weight * layout_.detours() + TUNE(SPW, 0.02) * static_cast<double>(layout_.splits()) + excess_detours();
}

double Annealer::excess_detours() const {
  if (objective_ != Objective::stack || terrain_.problem.options.max_stretch || best_.score.blocked > 0) {
    return 0;
  }
  return std::max(0.0, layout_.detours() - (tolerated_stretch - 1) * static_cast<double>(std::max(layout_.carried_parts(), terrain_.commodities.size())));
}

void Annealer::touch(CommodityId commodity) {
  if (!is_touched_[commodity]) {
    is_touched_[commodity] = true;
    touched_.push_back(commodity);
  }
}

bool Annealer::record() {
  if (layout_.banks().excess() > 0 || excess_detours() > 0) {
    return false;
  }
  Score score = layout_.score();
  if (score.rank(objective_) >= best_.score.rank(objective_)) {
    return false;
  }
  score.max_node_labels = layout_.banks().fullest_node();
  best_.score = score;
  for (const CommodityId commodity : touched_) {
    best_.draft[commodity] = layout_.draft()[commodity];
    is_touched_[commodity] = false;
  }
  touched_.clear();
  return true;
}

}  // namespace gmpls::optimiser
