#include "lib/plan/migration.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "lib/plan/trial.h"

namespace gmpls {
namespace {

/// How often one LSP may step aside.
constexpr int most_detours = 4;

bool is_same_version(const Lsp& one, const Lsp& other) {
  return one.hops == other.hops && one.sharing == other.sharing;
}

bool crosses(const Lsp& lsp, LinkId link) { return std::ranges::find(lsp.hops, link, &Hop::link) != lsp.hops.end(); }

class Mover {
 public:
  Mover(const Network& network, const RunningNetwork& running, std::span<const Lsp> target, const PlanOne& plan_one)
      : network_(network),
        unusable_(running.unusable),
        target_(target),
        plan_one_(plan_one),
        live_(network),
        fixed_(place_all(live_, running.fixed)),
        current_(place_all(live_, running.movable)),
        detours_(target.size()) {}

  Migration run() && {
    while (move_to_targets() || step_aside()) {
    }
    if (!waiting().empty()) {
      while (settle()) {
      }
    }
    return std::move(migration_);
  }

 private:
  /// What the LSPs that cannot move are short of.
  struct Shortage {
    std::set<LinkId> bandwidth;
    /// Links into full correlator banks.
    std::set<LinkId> labels;
  };

  std::vector<std::size_t> waiting() const {
    std::vector<std::size_t> found;
    for (std::size_t lsp = 0; lsp < target_.size(); ++lsp) {
      if (!is_same_version(current_[lsp].lsp(), target_[lsp])) {
        found.push_back(lsp);
      }
    }
    return found;
  }

  bool make(std::size_t lsp, const Lsp& version) {
    auto placement = live_.place(version);
    if (placement) {
      made_.emplace_back(lsp, std::move(*placement));
    }
    return placement.has_value();
  }

  /// Breaks the old versions of what was made. Returns whether there was anything.
  bool end_round() {
    if (made_.empty()) {
      return false;
    }
    std::vector<Lsp>& round = migration_.rounds.emplace_back();
    for (auto& [lsp, placement] : made_) {
      round.push_back(placement.lsp());
      current_[lsp] = std::move(placement);
    }
    made_.clear();
    migration_.figures.push_back(figures_of(live_));
    return true;
  }

  bool move_to_targets() {
    for (const std::size_t lsp : waiting()) {
      make(lsp, target_[lsp]);
    }
    return end_round();
  }

  Shortage shortage() const {
    Shortage found;
    for (const std::size_t lsp : waiting()) {
      for (const Hop& hop : target_[lsp].hops) {
        if (!crosses(current_[lsp].lsp(), hop.link) && live_.spare(hop.link) < target_[lsp].bandwidth) {
          found.bandwidth.insert(hop.link);
        }
        if (hop.depth > 0 && live_.table(network_.link(hop.link).to).lack_of_room(hop.link)) {
          found.labels.insert(hop.link);
        }
      }
    }
    return found;
  }

  /// Moves waiting LSPs off the links and labels that others are short of, by any way that fits.
  bool step_aside() {
    const Shortage lacking = shortage();
    for (const std::size_t lsp : waiting()) {
      std::vector<LinkId> in_the_way;
      for (const Hop& hop : current_[lsp].lsp().hops) {
        if ((lacking.bandwidth.contains(hop.link) && !crosses(target_[lsp], hop.link)) ||
            (hop.depth > 0 && wants_label_at(lacking, hop.link))) {
          in_the_way.push_back(hop.link);
        }
      }
      if (!in_the_way.empty() && detours_[lsp] < most_detours && detour(lsp, lacking, in_the_way)) {
        ++detours_[lsp];
      }
    }
    return end_round();
  }

  bool wants_label_at(const Shortage& lacking, LinkId link) const {
    return std::ranges::any_of(network_.out_links(network_.link(link).to),
                               [&](LinkId out) { return lacking.labels.contains(opposite(out)); });
  }

  bool detour(std::size_t lsp, const Shortage& lacking, const std::vector<LinkId>& in_the_way) {
    // It must not take up what others are waiting for.
    std::vector<LinkId> wanted = unusable_;
    std::ranges::copy_if(lacking.bandwidth, std::back_inserter(wanted),
                         [&](LinkId link) { return !crosses(current_[lsp].lsp(), link); });
    std::vector<std::vector<LinkId>> choices{in_the_way};
    for (const LinkId link : in_the_way) {
      choices.push_back({link});
    }
    choices.emplace_back();
    return std::ranges::any_of(choices, [&](std::vector<LinkId>& avoided) {
      avoided.insert(avoided.end(), wanted.begin(), wanted.end());
      const auto version = replan(lsp, avoided);
      return version && make(lsp, *version);
    });
  }

  /// Another version, planned as if the present one were gone.
  std::optional<Lsp> replan(std::size_t lsp, const std::vector<LinkId>& avoided) {
    const Lsp present = current_[lsp].lsp();
    current_[lsp] = {};
    Plan plan = plan_one_({.live = live_, .demands = {demand_of(network_, present)}, .unusable = avoided});
    current_[lsp] = live_.place(present).value();
    if (plan.lsps.empty() || is_same_version(plan.lsps.front(), present)) {
      return std::nullopt;
    }
    return std::move(plan.lsps.front());
  }

  /// Makes each single move that saves labels.
  bool settle() {
    bool saved = false;
    for (std::size_t lsp = 0; lsp < target_.size(); ++lsp) {
      const std::size_t before = live_.labels();
      const auto version = replan(lsp, unusable_);
      if (!version || !make(lsp, *version)) {
        continue;
      }
      const Lsp present = current_[lsp].lsp();
      current_[lsp] = {};
      if (live_.labels() < before) {
        saved = end_round();
      } else {
        made_.clear();
        current_[lsp] = live_.place(present).value();
      }
    }
    return saved;
  }

  const Network& network_;
  const std::vector<LinkId>& unusable_;
  std::span<const Lsp> target_;
  const PlanOne& plan_one_;
  Occupancy live_;
  std::vector<Occupancy::Placement> fixed_;
  std::vector<Occupancy::Placement> current_;
  /// The new versions of this round.
  std::vector<std::pair<std::size_t, Occupancy::Placement>> made_;
  std::vector<int> detours_;
  Migration migration_;
};

}  // namespace

Migration migrate(const Network& network, const RunningNetwork& running, std::span<const Lsp> target,
                  const PlanOne& plan_one) {
  return Mover(network, running, target, plan_one).run();
}

std::vector<Reoptimisation::Stuck> left_behind(const Network& network, const RunningNetwork& running,
                                               const Rounds& rounds, std::span<const Lsp> target) {
  std::map<std::string_view, const Lsp*> moved;
  for (const std::vector<Lsp>& round : rounds) {
    for (const Lsp& lsp : round) {
      moved[lsp.name] = &lsp;
    }
  }
  std::vector<Lsp> lsps;
  for (const Lsp& lsp : running.movable) {
    lsps.push_back(*moved.try_emplace(lsp.name, &lsp).first->second);
  }
  Occupancy live(network);
  const auto placements = std::pair(place_all(live, running.fixed), place_all(live, lsps));
  std::vector<Reoptimisation::Stuck> stuck;
  for (std::size_t lsp = 0; lsp < lsps.size(); ++lsp) {
    if (!is_same_version(lsps[lsp], target[lsp])) {
      const auto placement = live.place(target[lsp]);
      stuck.push_back({lsps[lsp].name,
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

}  // namespace gmpls
