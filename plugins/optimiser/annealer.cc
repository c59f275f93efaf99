#include "plugins/optimiser/annealer.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gmpls::optimiser {
namespace {

// Weights and temperatures are in labels.

/// What a blocked demand of the mean bandwidth weighs.
constexpr double blocking_weight = 30;
/// What each LSP that a commodity takes beyond its first weighs.
constexpr double split_weight = 0.02;
constexpr std::uint64_t moves_between_fines = 100;

double temperature_at(double part, double hot, double cold) { return hot * std::pow(cold / hot, part); }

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
      turn_(stream) {
  const auto demands = static_cast<double>(terrain.problem.demands.size());
  for (const Commodity& commodity : terrain.commodities) {
    mean_bandwidth_ += commodity.is_standby ? 0 : static_cast<double>(commodity.bandwidth.bps) / demands;
  }
}

void Annealer::construct(const Round& round) {
  std::vector<CommodityId> order(terrain_.commodities.size());
  std::iota(order.begin(), order.end(), 0);
  random_.shuffle(order);
  goal_ = kept_goal();
  layout_.banks().cap_nodes(goal_.node_limit);
  const Terms terms{.stack_limit = goal_.stack_limit, .tunnel_prices = {0.7F, 0.7F, 0.7F}, .detour_price = 1};
  for (std::size_t placed = 0; placed < order.size(); ++placed) {
    // A plan that is half built is worth nothing, so it gives up early if it would take over a third of the time.
    const double spent = round.time_used();
    if (spent > 0.05 && static_cast<double>(placed) < 3 * spent * static_cast<double>(order.size())) {
      placer_.brought().clear();
      return;
    }
    touch(order[placed]);
    placer_.place(order[placed], terms);
  }
  placer_.brought().clear();
  record();
}

void Annealer::anneal(const Round& round) {
  round_start_ = moves_;
  ++turn_;
  if (!round.polishes && harder_goal()) {
    // While demands are blocked, there may be no plan that carries them all.
    squeeze(round, blocks_needlessly() ? 0.4 : 0.9);
  }
  cool(round);
}

Annealer::Goal Annealer::kept_goal() const {
  Goal goal{terrain_.network.rules.stack_limit()};
  if (objective_ == Objective::stack && !blocks_needlessly()) {
    goal.stack_limit = static_cast<Depth>(std::max<std::size_t>(best_.score.max_stack, 1));
  } else if (objective_ == Objective::node_labels && !blocks_needlessly()) {
    goal.node_limit = static_cast<std::uint32_t>(best_.score.max_node_labels);
  }
  return goal;
}

std::optional<Annealer::Goal> Annealer::harder_goal() const {
  Goal goal{.stack_limit = terrain_.network.rules.stack_limit(), .may_overfill = true};
  const Score& best = best_.score;
  const bool bold = turn_ % 2 == 0;
  if (blocks_needlessly() && (objective_ == Objective::labels || bold)) {
    // Where the links fall far short, a squeeze cannot succeed.
    const bool near = best.blocked - terrain_.hopeless <= 1 + terrain_.problem.demands.size() / 20;
    goal.may_overload = near;
    return near || layout_.entries().banks().has_budgets() ? std::optional(goal) : std::nullopt;
  }
  if (objective_ == Objective::stack && best.max_stack > (terrain_.repairs.empty() ? 1U : 2U)) {
    goal.stack_limit = static_cast<Depth>(best.max_stack - 1 - (bold ? best.max_stack / 6 : 0));
    return goal;
  }
  if (objective_ == Objective::node_labels && best.max_node_labels > 1) {
    goal.node_limit = static_cast<std::uint32_t>(best.max_node_labels - 1 - (bold ? best.max_node_labels / 12 : 0));
    return goal;
  }
  return std::nullopt;
}

void Annealer::load_best() {
  for (CommodityId commodity = 0; commodity < best_.draft.size(); ++commodity) {
    layout_.remove(commodity);
    for (const Part& part : best_.draft[commodity]) {
      layout_.add(commodity, part);
    }
  }
  touched_.clear();
  is_touched_.assign(best_.draft.size(), false);
}

bool Annealer::is_misfit(CommodityId commodity, const Part& part) const {
  const bool repaired = terrain_.commodities[commodity].protect == Protect::local;
  const auto is_too_deep = [&](const Hop& hop) {
    return hop.depth + (repaired ? layout_.repairs().bypass_height(hop.link).value_or(0) : 0) > goal_.stack_limit;
  };
  return part.hops.empty() ? goal_.may_overfill : std::ranges::any_of(part.hops, is_too_deep);
}

void Annealer::pursue(const Goal& goal, const Round& round) {
  goal_ = goal;
  layout_.banks().cap_nodes(goal.node_limit);
  std::vector<CommodityId> misfits;
  for (CommodityId commodity = 0; commodity < terrain_.first_bypass; ++commodity) {
    if (std::ranges::any_of(layout_.draft()[commodity], [&](const Part& part) { return is_misfit(commodity, part); })) {
      misfits.push_back(commodity);
    }
  }
  random_.shuffle(misfits);
  for (const CommodityId commodity : misfits) {
    if (round.time_used() >= 1) {
      return;
    }
    const auto twin = terrain_.commodities[commodity].twin;
    take_out(twin ? std::vector{commodity, *twin} : std::vector{commodity});
    Terms terms = draw_terms();
    terms.may_overload = goal.may_overload;
    placer_.place(commodity, terms);
    keep_move();
  }
}

double Annealer::used(const Round& round) const {
  const double by_moves = static_cast<double>(moves_ - round_start_) / static_cast<double>(round.moves);
  return std::max(round.time_used(), round.fills_time ? 0 : by_moves);
}

void Annealer::squeeze(const Round& round, double until) {
  load_best();
  pursue(*harder_goal(), round);
  for (double part = 0; part < 1; part = used(round) / until) {
    move(round, temperature_at(part, 0.3, 0.1));
    if (!record()) {
      continue;
    }
    const auto goal = harder_goal();
    if (!goal) {
      break;
    }
    if (*goal != goal_) {
      pursue(*goal, round);
    }
  }
}

void Annealer::cool(const Round& round) {
  const double start = used(round);
  if (start >= 1) {
    return;
  }
  load_best();
  pursue(kept_goal(), round);
  // Heat, and overloaded links, pay only where there are moves enough to mend what they break.
  const double moves_per_label =
      (1 - start) * static_cast<double>(round.moves) / static_cast<double>(layout_.labels() + 1);
  const double hottest = round.polishes ? 0.5 : random_.between(0.4, 1.3);
  const double hot = std::clamp(0.12 * std::sqrt(moves_per_label), 0.2, hottest);
  // Twins hold each other in place, so it takes more heat to move them.
  const double heat = terrain_.has_twins && !round.polishes ? 2 : 1;
  const bool thorough = moves_per_label > 50 && !blocks_needlessly();
  for (double part = 0; part < 1; part = (used(round) - start) / (1 - start)) {
    // The end is a plain descent, which shortens routes.
    const bool ending = part > 0.97;
    goal_.may_overload = thorough && !ending;
    move(round, ending ? 0 : temperature_at(part, heat * hot, 0.16));
    record();
  }
}

void Annealer::move(const Round& round, double temperature) {
  if (++moves_ % moves_between_fines == 0) {
    layout_.banks().adapt_fines();
    layout_.loads().adapt_fines();
    round.heartbeat();
  }
  constexpr double rounding = 1e-6;
  const double ceiling = energy() - temperature * std::log(random_.fraction()) + rounding;
  take_out(ruin_.choose());
  if (place_again(ceiling)) {
    keep_move();
  } else {
    undo_move();
  }
}

void Annealer::take_out(std::span<const CommodityId> commodities) {
  moved_.assign(commodities.begin(), commodities.end());
  removed_.clear();
  for (const CommodityId commodity : commodities) {
    removed_.push_back(layout_.remove(commodity));
  }
  for (std::size_t position = 0; position < commodities.size(); ++position) {
    if (terrain_.commodities[commodities[position]].protect != Protect::local) {
      continue;
    }
    for (const Part& part : removed_[position]) {
      for (const Hop& hop : part.hops) {
        const CommodityId bypass = terrain_.bypass(hop.link);
        if (!layout_.repairs().is_in_use(hop.link) && std::ranges::find(moved_, bypass) == moved_.end()) {
          moved_.push_back(bypass);
        }
      }
    }
  }
  while (removed_.size() < moved_.size()) {
    removed_.push_back(layout_.remove(moved_[removed_.size()]));
  }
}

bool Annealer::place_again(double ceiling) {
  Terms terms = draw_terms();
  if (ruin_.node() && random_.chance(terrain_.has_twins ? 0.6 : 0.3)) {
    terms.shunned = *ruin_.node();
  }
  // The ceiling is drawn first, so most moves can be given up after a few searches.
  const Placer::Allowance allowance = [&] { return ceiling - energy(); };
  return std::ranges::all_of(
      moved_, [&](CommodityId commodity) { return placer_.place(commodity, terms, allowance) && energy() <= ceiling; });
}

void Annealer::keep_move() {
  moved_.insert(moved_.end(), placer_.brought().begin(), placer_.brought().end());
  placer_.brought().clear();
  std::ranges::for_each(moved_, [&](CommodityId commodity) { touch(commodity); });
}

void Annealer::undo_move() {
  for (const CommodityId bypass : placer_.brought()) {
    layout_.remove(bypass);
  }
  placer_.brought().clear();
  for (std::size_t position = 0; position < moved_.size(); ++position) {
    layout_.remove(moved_[position]);
    for (Part& part : removed_[position]) {
      layout_.add(moved_[position], std::move(part));
    }
  }
}

Terms Annealer::draw_terms() {
  // Only a search that keeps the capacities ever splits a commodity.
  Terms terms{.stack_limit = goal_.stack_limit,
              .may_overfill = goal_.may_overfill,
              .may_overload = goal_.may_overload && random_.chance(0.9),
              .salt = random_.bits(),
              .label_weight = label_weight()};
  // A tunnel's label can serve more LSPs later, so it is mostly taken to be the cheaper.
  const float tunnel = random_.between(0.5, 1.1);
  for (float& price : terms.tunnel_prices) {
    price = tunnel * random_.between(0.9, 1.1);
  }
  terms.detour_price = random_.between(0, objective_ == Objective::stack ? 1.0 : 0.3);
  if (terrain_.uneven_metrics && objective_ != Objective::stack && random_.chance(0.5)) {
    terms.metric_price = std::exchange(terms.detour_price, 0);
  }
  terms.noise = random_.between(0, 0.4);
  if (terrain_.has_twins) {
    terms.escapes_traps = goal_.may_overfill || random_.chance(0.1);
    // One of two disjoint routes is often several times as long as the shortest. At the usual prices for each step, it
    // would make new labels sooner than go round by those that are there.
    const float scale = random_.between(0, 0.3);
    terms.detour_price *= scale;
    terms.metric_price *= scale;
    terms.noise *= scale;
    terms.shunned_price = random_.between(1, 6);
  }
  if (!terrain_.repairs.empty()) {
    terms.bypass_price = random_.between(0.05, 0.7);
  }
  return terms;
}

bool Annealer::stretch_is_bounded() const {
  return terrain_.problem.options.max_stretch || terrain_.network.rules.max_stretch;
}

float Annealer::label_weight() const { return goal_.may_overfill ? 0.3F : 1; }

double Annealer::energy() const {
  const double blocked = static_cast<double>(layout_.blocked_bandwidth().bps) / mean_bandwidth_ +
                         0.1 * static_cast<double>(layout_.blocked_demands());
  double detours = 0.003 * (terrain_.uneven_metrics ? layout_.metric_detours() : layout_.detours());
  if (objective_ == Objective::stack && !blocks_needlessly() && !stretch_is_bounded()) {
    const auto routes = static_cast<double>(terrain_.first_bypass);
    detours = 0.05 * layout_.detours() + std::max(0.0, layout_.detours() - (Score::tolerated_stretch - 1) * routes);
  }
  detours += terrain_.uneven_metrics ? 0 : 0.003 * layout_.protection_detours();
  return label_weight() * static_cast<double>(layout_.labels()) + layout_.entries().banks().fines() +
         layout_.loads().fines() + blocking_weight * blocked + detours +
         split_weight * static_cast<double>(layout_.splits());
}

void Annealer::touch(CommodityId commodity) {
  if (!is_touched_[commodity]) {
    is_touched_[commodity] = true;
    touched_.push_back(commodity);
  }
}

bool Annealer::record() {
  if (layout_.banks().excess() > 0 || layout_.loads().overloaded() > 0) {
    return false;
  }
  Score score = layout_.score();
  const bool carries_more =
      std::pair(score.blocked_bandwidth, score.blocked) < std::pair(best_.score.blocked_bandwidth, best_.score.blocked);
  const bool too_long = objective_ == Objective::stack && !stretch_is_bounded() &&
                        score.mean_stretch > std::max(Score::tolerated_stretch, best_.score.mean_stretch);
  if (score.rank(objective_) >= best_.score.rank(objective_) || (too_long && !carries_more)) {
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
