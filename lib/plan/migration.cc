#include "lib/plan/migration.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "lib/plan/planning.h"

namespace gmpls {
namespace {

/// How often one LSP may step aside on its way.
constexpr int most_detours = 3;
constexpr std::size_t largest_group = 32;
constexpr std::uint64_t iterations_for_a_group = 400;

bool is_same_version(const Lsp& one, const Lsp& other) {
  return one.hops == other.hops && one.sharing == other.sharing;
}

bool crosses(const Lsp& lsp, LinkId link) { return std::ranges::find(lsp.hops, link, &Hop::link) != lsp.hops.end(); }

}  // namespace

/// What the LSPs that cannot move are short of.
struct Migration::Shortage {
  std::set<LinkId> bandwidth;
  std::set<NodeId> labels;
};

Migration::Migration(const Registry& registry, std::string_view method, const Network& network,
                     const RunningNetwork& running, const PlanOptions& options)
    : registry_(registry),
      method_(method),
      running_(running),
      options_(options),
      live_(network),
      fixed_(record_all(live_, running.fixed)),
      current_(record_all(live_, running.movable)),
      figures_(figures_now()) {}

Migration::Figures Migration::figures_now() const {
  Figures figures = figures_of(live_);
  figures.down = running_.down.size() - revived_.size();
  return figures;
}

bool Migration::move_towards(std::span<const Lsp> target, std::span<const Lsp> revived) {
  std::vector<Move> moves;
  moves.reserve(target.size());
  for (std::size_t lsp = 0; lsp < target.size(); ++lsp) {
    moves.push_back({lsp, target[lsp]});
  }
  return carry_out(std::move(moves), revived);
}

bool Migration::improve_groups() {
  bool gained = false;
  for (const Group& group : groups()) {
    gained = (!options_.should_stop() && carry_out(replan(group, {}, true))) || gained;
  }
  return gained;
}

bool Migration::carry_out(std::vector<Move> moves, std::span<const Lsp> revived) {
  const std::size_t before = gainful_rounds_;
  while (true) {
    std::erase_if(moves, [&](const Move& move) { return is_same_version(current_[move.lsp].lsp(), move.version); });
    for (const Move& move : moves) {
      make(move.lsp, move.version);
    }
    if (made_.empty()) {
      const Shortage lacking = shortage(moves);
      for (Move& move : moves) {
        move.detours += move.detours < most_detours && !options_.should_stop() && step_aside(move, lacking) ? 1 : 0;
      }
    }
    if (made_.empty()) {
      // They come last, since they would take the room that the moves need.
      revive(revived);
      undo_rounds();
      return gainful_rounds_ > before;
    }
    end_round();
  }
}

void Migration::revive(std::span<const Lsp> revived) {
  std::vector<Lsp> round;
  for (const Lsp& lsp : revived) {
    if (live_.has_lsp(lsp.name)) {
      continue;
    }
    if (auto placement = live_.place(lsp)) {
      revived_.push_back(std::move(*placement));
      round.push_back(lsp);
    }
  }
  if (!round.empty()) {
    rounds_.push_back(std::move(round));
    keep_rounds();
  }
}

void Migration::keep_rounds() {
  figures_ = figures_now();
  gainful_rounds_ = rounds_.size();
  broken_.clear();
}

bool Migration::make(std::size_t lsp, const Lsp& version) {
  auto placement = live_.place(version);
  if (placement) {
    made_.emplace_back(lsp, std::move(*placement));
  }
  return placement.has_value();
}

void Migration::end_round() {
  std::vector<Lsp>& round = rounds_.emplace_back();
  for (auto& [lsp, placement] : made_) {
    round.push_back(placement.lsp());
    broken_.push_back({lsp, current_[lsp].lsp()});
    current_[lsp] = std::move(placement);
  }
  made_.clear();
  if (is_better(figures_now(), figures_, options_.minimise)) {
    keep_rounds();
  }
}

void Migration::undo_rounds() {
  for (const Move& move : broken_) {
    current_[move.lsp] = {};
  }
  for (const Move& move : broken_) {
    if (!current_[move.lsp]) {
      current_[move.lsp] = live_.record(move.version);
    }
  }
  broken_.clear();
  rounds_.resize(gainful_rounds_);
}

Migration::Shortage Migration::shortage(std::span<const Move> moves) const {
  Shortage found;
  for (const Move& move : moves) {
    for (const Hop& hop : move.version.hops) {
      if (!crosses(current_[move.lsp].lsp(), hop.link) && live_.spare(hop.link) < move.version.bandwidth) {
        found.bandwidth.insert(hop.link);
      }
      if (const NodeId node = live_.network().link(hop.link).to;
          hop.depth > 0 && live_.table(node).lack_of_room(hop.link)) {
        found.labels.insert(node);
      }
    }
  }
  return found;
}

bool Migration::step_aside(const Move& move, const Shortage& lacking) {
  const Lsp present = current_[move.lsp].lsp();
  std::vector<LinkId> in_the_way;
  for (const Hop& hop : present.hops) {
    if ((lacking.bandwidth.contains(hop.link) && !crosses(move.version, hop.link)) ||
        (hop.depth > 0 && lacking.labels.contains(live_.network().link(hop.link).to))) {
      in_the_way.push_back(hop.link);
    }
  }
  if (in_the_way.empty()) {
    return false;
  }
  // It leaves all those links if it can, or else one, or else it may at least share other labels.
  std::vector<std::vector<LinkId>> choices{in_the_way};
  for (const LinkId link : in_the_way) {
    choices.push_back({link});
  }
  choices.emplace_back();
  return std::ranges::any_of(choices, [&](std::vector<LinkId>& avoided) {
    // It must not take up what others are waiting for.
    std::ranges::copy_if(lacking.bandwidth, std::back_inserter(avoided),
                         [&](LinkId link) { return !crosses(present, link); });
    const std::vector<Move> detour = replan({move.lsp}, avoided, false);
    return !detour.empty() && !is_same_version(detour.front().version, present) &&
           make(move.lsp, detour.front().version);
  });
}

std::vector<Migration::Move> Migration::replan(const Group& group, std::vector<LinkId> avoided, bool must_gain) {
  // Bounds on distance are held against what is up, not against what a move keeps off.
  Problem problem{.live = live_, .unusable = running_.unusable, .options = options_, .avoided = std::move(avoided)};
  problem.avoided.insert(problem.avoided.end(), running_.avoided.begin(), running_.avoided.end());
  problem.options.minimise = must_gain ? options_.minimise : Objective::labels;
  problem.options.iterations = iterations_for_a_group;
  problem.options.runtime.progress = {};
  std::vector<Lsp> present;
  for (const std::size_t lsp : group) {
    present.push_back(current_[lsp].lsp());
    problem.demands.push_back(demand_of(live_.network(), present.back()));
    problem.start.push_back(present.back().hops);
    current_[lsp] = {};
  }
  Plan plan = make_plan(registry_, method_, problem);
  const auto gains = [&] {
    const auto placements = place_all(live_, plan.lsps);
    return is_better(figures_now(), figures_, options_.minimise);
  };
  const bool usable = plan.blocked.empty() && (!must_gain || gains());
  std::vector<Move> moves;
  for (std::size_t member = 0; member < group.size(); ++member) {
    current_[group[member]] = live_.record(present[member]);
    if (usable) {
      moves.push_back({group[member], std::move(plan.lsps[member])});
    }
  }
  return moves;
}

std::vector<Migration::Group> Migration::groups() const {
  std::map<NodeId, Group> by_egress;
  std::map<NodeId, Group> by_ingress;
  std::map<LinkId, Group> by_link;
  for (std::size_t lsp = 0; lsp < current_.size(); ++lsp) {
    const Lsp& present = current_[lsp].lsp();
    by_egress[present.to.front()].push_back(lsp);
    by_ingress[present.from].push_back(lsp);
    for (const Hop& hop : present.hops) {
      if (Group& group = by_link[hop.link]; group.empty() || group.back() != lsp) {
        group.push_back(lsp);
      }
    }
  }
  std::set<Group> distinct;
  for (const auto* by_end : {&by_egress, &by_ingress}) {
    for (const auto& [node, group] : *by_end) {
      distinct.insert(group);
    }
  }
  for (const auto& [link, group] : by_link) {
    distinct.insert(group);
  }
  std::vector<Group> found;
  std::ranges::copy_if(distinct, std::back_inserter(found),
                       [](const Group& group) { return group.size() <= largest_group; });
  std::ranges::stable_sort(found, {}, &Group::size);
  return found;
}

std::vector<Reoptimisation::Stuck> Migration::left_behind(std::span<const Lsp> target) {
  std::vector<Reoptimisation::Stuck> stuck;
  for (std::size_t lsp = 0; lsp < target.size(); ++lsp) {
    if (!is_same_version(current_[lsp].lsp(), target[lsp])) {
      const auto placement = live_.place(target[lsp]);
      stuck.push_back({target[lsp].name,
                       placement ? "its move pays only together with others that cannot be made" : placement.error()});
    }
  }
  return stuck;
}

Reoptimisation::Figures figures_of(const Occupancy& occupancy) {
  Reoptimisation::Figures figures{.labels = occupancy.labels()};
  for (const NodeId node : occupancy.network().node_ids()) {
    figures.max_node_labels = std::max(figures.max_node_labels, occupancy.table(node).size());
  }
  occupancy.for_each_lsp([&](const Lsp& lsp) {
    figures.max_stack = std::max<std::size_t>(figures.max_stack, std::ranges::max(lsp.hops, {}, &Hop::depth).depth);
  });
  return figures;
}

bool is_better(const Reoptimisation::Figures& one, const Reoptimisation::Figures& other, Objective objective) {
  const auto rank = [&](const Reoptimisation::Figures& figures) {
    return Score{
        .added_labels = figures.labels, .max_stack = figures.max_stack, .max_node_labels = figures.max_node_labels}
        .rank(objective);
  };
  return std::pair(one.down, rank(one)) < std::pair(other.down, rank(other));
}

}  // namespace gmpls
