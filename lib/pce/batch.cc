#include "lib/pce/batch.h"

#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/pce/health.h"

namespace gmpls::pce {
namespace {

/// Keeps only so many LSPs of a batch under way. The nodes start on the first while the PCE gets on with the rest,
/// and no queue grows with the size of the batch.
class Window : public std::enable_shared_from_this<Window> {
 public:
  using Start = std::function<void(const std::string& name, std::size_t index, OnResult done)>;

  Window(State& state, std::vector<std::string> names, BatchProgress progress, Start start)
      : state_(state), names_(std::move(names)), progress_(std::move(progress)), start_(std::move(start)) {
    if (names_.empty()) {
      progress_(result_);
    }
  }

  void fill() {
    filling_ = true;
    for (; started_ < names_.size() && started_ - finished_ < size_; ++started_) {
      start_(names_[started_], started_,
             [self = shared_from_this(), index = started_](const auto& failure) { self->finish(index, failure); });
    }
    filling_ = false;
  }

 private:
  void finish(std::size_t index, const std::optional<Failure>& failure) {
    ++finished_;
    result_.count(names_[index], failure);
    progress_(result_);
    // Each refill costs a commit, so wait until a quarter of the window has finished.
    if (!filling_ && started_ < names_.size() && started_ - finished_ <= size_ / 4 * 3) {
      filling_ = true;
      state_.batch_steps.emplace_back([self = shared_from_this()] { self->fill(); });
    }
  }

  State& state_;
  std::vector<std::string> names_;
  BatchResult result_{names_.size()};
  BatchProgress progress_;
  Start start_;
  /// Large enough that every node gets its commands in batches.
  std::size_t size_ = std::max<std::size_t>(16'384, 256 * state_.network().node_count());
  std::size_t started_ = 0;
  std::size_t finished_ = 0;
  bool filling_ = false;
};

/// Those of the plan's bypasses that the LSP needs, under the ids of the live network.
std::vector<Lsp> bypasses_on(const Lsp& lsp, const Plan& plan, const TeDatabase& planned_on, const TeDatabase& live) {
  std::vector<Lsp> bypasses;
  for (const Lsp& bypass : plan.bypasses) {
    const bool is_needed =
        lsp.protect == Protect::local && std::ranges::count(lsp.hops, bypass.bypass_of, &Hop::link) > 0;
    if (auto same = is_needed ? carried_over(bypass, planned_on, live) : std::nullopt) {
      bypasses.push_back(std::move(*same));
    }
  }
  return bypasses;
}

}  // namespace

std::vector<std::string> names_of(const Network& network, const std::vector<NodeId>& nodes) {
  std::vector<std::string> names;
  names.reserve(nodes.size());
  for (const NodeId node : nodes) {
    names.push_back(network.node(node).name);
  }
  return names;
}

void BatchResult::count(const std::string& name, const std::optional<Failure>& failure) {
  if (failure) {
    failures.emplace_back(name, *failure);
  } else {
    ++succeeded;
  }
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
    if (demand.protection() != Protect::none) {
      mix(to_string(demand.protection()));
      mix(to_string(demand.disjoint));
    }
  }
  return hash | 1U;
}

std::optional<Failure> shortfall_of(const State& state, const Record& record) {
  const Condition condition = condition_of(state, record);
  if (condition.kind == Condition::Kind::up || (condition.kind == Condition::Kind::pending && !condition.reason)) {
    return std::nullopt;
  }
  const Failure leaves{Cause::no_room, "", "some of its leaves cannot be reached"};
  return condition.reason.value_or(leaves).with(control::Sequel::already_requested);
}

Repeats drop_repeats(const State& state, std::vector<Demand>& demands, std::uint64_t origin) {
  struct Held {
    Rate up;
    Rate down;
  };
  const Network& network = state.network();
  std::set<std::string_view> named;
  if (!state.records.empty()) {
    std::ranges::transform(demands, std::inserter(named, named.end()), &Demand::name);
  }
  Repeats repeats;
  std::map<std::pair<std::string, std::vector<std::string>>, Held> held;
  std::set<std::string_view> down;
  for (const auto& [name, record] : state.records) {
    const bool is_named = named.contains(name);
    if ((record.origin != origin && !is_named) || record.standing == Record::Standing::deleting) {
      continue;
    }
    const auto shortfall = shortfall_of(state, record);
    if (shortfall) {
      repeats.down.emplace_back(name, *shortfall);
      down.insert(name);
    }
    if (!is_named) {
      Held& between = held[{record.request.ingress, record.request.egresses}];
      (shortfall ? between.down : between.up) += record.request.bandwidth;
    }
  }
  std::erase_if(demands, [&](const Demand& demand) {
    const auto known = state.records.find(demand.name);
    if (demand.name.empty() ? held.empty() : known == state.records.end()) {
      return false;
    }
    const std::pair ends(network.node(demand.from).name, names_of(network, demand.to));
    if (demand.name.empty()) {
      const auto left = held.find(ends);
      if (left == held.end() || left->second.up + left->second.down < demand.bandwidth) {
        return false;
      }
      const Rate carried = std::min(left->second.up, demand.bandwidth);
      left->second = {left->second.up - carried, left->second.down - (demand.bandwidth - carried)};
      repeats.carried += carried == demand.bandwidth ? 1 : 0;
      return true;
    }
    const Request& request = known->second.request;
    if (known->second.standing == Record::Standing::deleting || std::pair(request.ingress, request.egresses) != ends ||
        request.bandwidth != demand.bandwidth ||
        (demand.protect && demand.protect != request.options.protection.kind)) {
      throw InputError(fmt::format("there is already a different LSP named '{}'; --sync would change it", demand.name));
    }
    repeats.carried += down.contains(demand.name) ? 0 : 1;
    return true;
  });
  return repeats;
}

void install_plan(State& state, const Snapshot& snapshot, Plan plan, Request pattern, std::uint64_t origin, bool wait,
                  BatchProgress progress) {
  // LSPs to one egress share entries, which then stay in the processor's cache.
  std::ranges::stable_sort(plan.lsps, {}, [](const Lsp& lsp) { return lsp.to.front(); });
  std::vector<std::string> names;
  names.reserve(plan.lsps.size());
  std::ranges::transform(plan.lsps, std::back_inserter(names), &Lsp::name);
  state.plans_under_way += names.empty() ? 0 : 1;
  auto add = [&state, planned_on = snapshot.te, plan = std::move(plan), pattern = std::move(pattern), origin, wait](
                 const std::string&, std::size_t index, OnResult done) mutable {
    state.plans_under_way -= index + 1 == plan.lsps.size() ? 1 : 0;
    std::vector<Lsp> bypasses = bypasses_on(plan.lsps[index], plan, *planned_on, state.te);
    if (auto lsp = carried_over(std::move(plan.lsps[index]), *planned_on, state.te)) {
      add_planned(state, {std::move(*lsp), std::move(bypasses)}, pattern, origin, {std::move(done), wait});
    } else {
      done(Failure{Cause::link_gone});
    }
  };
  std::make_shared<Window>(state, std::move(names), std::move(progress), std::move(add))->fill();
}

void change_lsps(State& state, std::vector<control::Change> changes, BatchProgress progress) {
  std::vector<std::string> names;
  std::ranges::transform(changes, std::back_inserter(names), &control::Change::name);
  auto change = [&state, changes = std::move(changes)](const std::string&, std::size_t index, const OnResult& done) {
    try {
      change_lsp(state, changes[index], {done});
    } catch (const InputError& error) {
      done(Failure{Cause::unsupported, "", error.what()});
    }
  };
  std::make_shared<Window>(state, std::move(names), std::move(progress), std::move(change))->fill();
}

void delete_lsps(State& state, std::vector<std::string> names, Removal until, BatchProgress progress) {
  for (const std::string& name : names) {
    require_users_lsp(state, name);
  }
  const auto remove = [&state, until](const std::string& name, std::size_t, OnResult done) {
    if (!state.records.contains(name)) {
      done(std::nullopt);
    } else if (until == Removal::forced) {
      force_deletion(state, name, {std::move(done)});
    } else {
      delete_lsp(state, name, {std::move(done), until == Removal::done});
    }
  };
  std::make_shared<Window>(state, std::move(names), std::move(progress), remove)->fill();
}

}  // namespace gmpls::pce
