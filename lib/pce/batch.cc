#include "lib/pce/batch.h"

#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/plan/planning.h"

namespace gmpls::pce {
namespace {

class Tally {
 public:
  Tally(std::size_t total, BatchProgress progress) : result_{total}, progress_(std::move(progress)) {
    if (total == 0) {
      progress_(result_);
    }
  }

  void count(const std::string& name, const std::optional<std::string>& failure) {
    if (failure) {
      result_.failures.emplace_back(name, *failure);
    } else {
      ++result_.succeeded;
    }
    progress_(result_);
  }

 private:
  BatchResult result_;
  BatchProgress progress_;
};

/// Keeps only so many LSPs of a batch under way. The nodes start on the first while the PCE gets on with the rest,
/// and no queue grows with the size of the batch.
class Window : public std::enable_shared_from_this<Window> {
 public:
  using Start = std::function<void(const std::string& name, std::size_t index, Done done)>;

  Window(State& state, std::vector<std::string> names, BatchProgress progress, Start start)
      : state_(state), names_(std::move(names)), tally_(names_.size(), std::move(progress)), start_(std::move(start)) {}

  void fill() {
    filling_ = true;
    for (; started_ < names_.size() && started_ - finished_ < size_; ++started_) {
      start_(names_[started_], started_,
             [self = shared_from_this(), index = started_](const auto& failure) { self->finish(index, failure); });
    }
    filling_ = false;
  }

 private:
  void finish(std::size_t index, const std::optional<std::string>& failure) {
    ++finished_;
    tally_.count(names_[index], failure);
    // Each refill costs a commit, so it waits for a quarter to finish.
    if (!filling_ && started_ < names_.size() && started_ - finished_ <= size_ / 4 * 3) {
      filling_ = true;
      state_.timers.emplace(state_.now, [self = shared_from_this()] { self->fill(); });
    }
  }

  State& state_;
  std::vector<std::string> names_;
  Tally tally_;
  Start start_;
  /// Enough for every node to work in batches.
  std::size_t size_ = std::max<std::size_t>(16'384, 256 * state_.network().node_count());
  std::size_t started_ = 0;
  std::size_t finished_ = 0;
  bool filling_ = false;
};

/// The same LSP under the ids of a later topology, if its nodes and links are still there.
std::optional<Lsp> carried_over(const Lsp& lsp, const Topology& from, const Topology& to) {
  LspSpec spec;
  from.describe(lsp, spec);
  return to.lsp_of(spec);
}

struct Moves {
  Snapshot snapshot;
  std::vector<std::vector<Lsp>> rounds;
  Tally tally;
  std::size_t round = 0;
  std::size_t unfinished = 0;
};

void start_round(State& state, const std::shared_ptr<Moves>& moves) {
  while (moves->round < moves->rounds.size() && moves->rounds[moves->round].empty()) {
    ++moves->round;
  }
  if (moves->round == moves->rounds.size()) {
    return;
  }
  const std::vector<Lsp>& round = moves->rounds[moves->round++];
  moves->unfinished = round.size();
  for (const Lsp& lsp : round) {
    const Done done = [&state, moves, name = lsp.name](const std::optional<std::string>& failure) {
      if (!failure) {
        moves->snapshot.versions[name] = state.records.at(name).spec.version;
      }
      moves->tally.count(name, failure);
      if (--moves->unfinished == 0) {
        state.timers.emplace(state.now, [&state, moves] { start_round(state, moves); });
      }
    };
    state.topology == moves->snapshot.topology ? move_planned(state, lsp, moves->snapshot.versions.at(lsp.name), done)
                                               : done("the network changed while the plan was made");
  }
}

void require_same_topology(const State& state, const Snapshot& snapshot) {
  if (state.topology != snapshot.topology) {
    throw InputError("a node joined or changed while the plan was made; nothing was done, so ask again");
  }
}

std::vector<std::string> names_of(const Network& network, const std::vector<NodeId>& nodes) {
  std::vector<std::string> names;
  names.reserve(nodes.size());
  for (const NodeId node : nodes) {
    names.push_back(network.node(node).name);
  }
  return names;
}

}  // namespace

Snapshot take_snapshot(const State& state) {
  Snapshot snapshot{state.topology, {.unusable = state.unusable()}};
  for (const auto& [name, record] : state.records) {
    const bool movable = record.is_up() && !record.busy && !record.next && !record.spec.options.affinities &&
                         state.is_ready(record.spec.ingress);
    if (record.placement) {
      (movable ? snapshot.running.movable : snapshot.running.fixed).push_back(record.placement.lsp());
      snapshot.versions.emplace_hint(snapshot.versions.end(), name, record.spec.version);
    }
    if (record.next_placement) {
      snapshot.running.fixed.push_back(record.next_placement.lsp());
    }
  }
  return snapshot;
}

std::uint64_t digest(const Network& network, const std::vector<Demand>& demands) {
  // FNV-1a, since the value is stored and std::hash may change.
  std::uint64_t hash = 0xcbf29ce484222325;
  const auto mix = [&](std::string_view text) {
    for (const char byte : text) {
      hash = (hash ^ static_cast<std::uint8_t>(byte)) * 0x100000001b3;
    }
    hash *= 0x100000001b3;
  };
  for (const Demand& demand : demands) {
    mix(network.node(demand.from).name);
    for (const NodeId node : demand.to) {
      mix(network.node(node).name);
    }
    mix(std::to_string(demand.bandwidth.bps));
  }
  return hash | 1U;
}

std::size_t drop_repeats(const State& state, std::vector<Demand>& demands, std::uint64_t origin) {
  const Network& network = state.network();
  std::map<std::pair<std::string, std::vector<std::string>>, Rate> carried;
  for (const auto& [name, record] : state.records) {
    if (record.origin == origin && !record.deleting) {
      carried[{record.spec.ingress, record.spec.egresses}] += record.spec.bandwidth;
    }
  }
  return std::erase_if(demands, [&](const Demand& demand) {
    const auto known = state.records.find(demand.name);
    if (demand.name.empty() ? carried.empty() : known == state.records.end()) {
      return false;
    }
    const std::pair ends(network.node(demand.from).name, names_of(network, demand.to));
    if (demand.name.empty()) {
      const auto left = carried.find(ends);
      const bool covered = left != carried.end() && left->second >= demand.bandwidth;
      if (covered) {
        left->second -= demand.bandwidth;
      }
      return covered;
    }
    const LspSpec& spec = known->second.spec;
    if (known->second.deleting || std::pair(spec.ingress, spec.egresses) != ends ||
        spec.bandwidth != demand.bandwidth) {
      throw InputError(fmt::format("there is already a different LSP named '{}'", demand.name));
    }
    return true;
  });
}

Plan plan_beside(const Snapshot& snapshot, const Registry& registry, std::string_view method,
                 std::vector<Demand> demands, PlanOptions options) {
  Occupancy live(snapshot.topology->network());
  std::deque<Occupancy::Placement> placements;
  for (const auto* lsps : {&snapshot.running.movable, &snapshot.running.fixed}) {
    for (const Lsp& lsp : *lsps) {
      placements.push_back(live.place(lsp).value());
    }
  }
  return make_plan(registry, method, {live, std::move(demands), snapshot.running.unusable, std::move(options)});
}

void install_plan(State& state, const Snapshot& snapshot, Plan plan, Install install, std::uint64_t origin, bool wait,
                  BatchProgress progress) {
  require_same_topology(state, snapshot);
  // LSPs to one egress share entries, which then stay in the processor's cache.
  std::ranges::stable_sort(plan.lsps, {}, [](const Lsp& lsp) { return lsp.to.front(); });
  std::vector<std::string> names;
  names.reserve(plan.lsps.size());
  std::ranges::transform(plan.lsps, std::back_inserter(names), &Lsp::name);
  state.plans_under_way += names.empty() ? 0 : 1;
  auto add = [&state, planned_on = snapshot.topology, lsps = std::move(plan.lsps), install, origin, wait](
                 const std::string&, std::size_t index, Done done) mutable {
    state.plans_under_way -= index + 1 == lsps.size() ? 1 : 0;
    const std::optional<Lsp> lsp =
        state.topology == planned_on ? std::move(lsps[index]) : carried_over(lsps[index], *planned_on, *state.topology);
    lsp ? add_planned(state, *lsp, {.install = install}, origin, {std::move(done), wait})
        : done("a link of its route is no longer in the network");
  };
  std::make_shared<Window>(state, std::move(names), std::move(progress), std::move(add))->fill();
}

void make_moves(State& state, Snapshot snapshot, std::vector<std::vector<Lsp>> rounds, BatchProgress progress) {
  require_same_topology(state, snapshot);
  std::size_t total = 0;
  for (const std::vector<Lsp>& round : rounds) {
    total += round.size();
  }
  start_round(state,
              std::make_shared<Moves>(std::move(snapshot), std::move(rounds), Tally(total, std::move(progress))));
}

void delete_lsps(State& state, std::vector<std::string> names, bool wait, BatchProgress progress) {
  for (const std::string& name : names) {
    record_named(state, name);
  }
  const auto remove = [&state, wait](const std::string& name, std::size_t, Done done) {
    state.records.contains(name) ? delete_lsp(state, name, {std::move(done), wait}) : done(std::nullopt);
  };
  std::make_shared<Window>(state, std::move(names), std::move(progress), remove)->fill();
}

}  // namespace gmpls::pce
