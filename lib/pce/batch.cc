#include "lib/pce/batch.h"

#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"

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
    // Each refill costs a commit, so it waits for a quarter to finish.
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
  /// Enough for every node to work in batches.
  std::size_t size_ = std::max<std::size_t>(16'384, 256 * state_.network().node_count());
  std::size_t started_ = 0;
  std::size_t finished_ = 0;
  bool filling_ = false;
};

std::vector<std::string> names_of(const Network& network, const std::vector<NodeId>& nodes) {
  std::vector<std::string> names;
  names.reserve(nodes.size());
  for (const NodeId node : nodes) {
    names.push_back(network.node(node).name);
  }
  return names;
}

}  // namespace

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
  }
  return hash | 1U;
}

std::size_t drop_repeats(const State& state, std::vector<Demand>& demands, std::uint64_t origin) {
  const Network& network = state.network();
  std::map<std::pair<std::string, std::vector<std::string>>, Rate> carried;
  for (const auto& [name, record] : state.records) {
    if (record.origin == origin && record.standing != Record::Standing::deleting) {
      carried[{record.request.ingress, record.request.egresses}] += record.request.bandwidth;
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
    const Request& request = known->second.request;
    if (known->second.standing == Record::Standing::deleting || std::pair(request.ingress, request.egresses) != ends ||
        request.bandwidth != demand.bandwidth) {
      throw InputError(fmt::format("there is already a different LSP named '{}'", demand.name));
    }
    return true;
  });
}

void install_plan(State& state, const Snapshot& snapshot, Plan plan, Request pattern, std::uint64_t origin, bool wait,
                  BatchProgress progress) {
  // LSPs to one egress share entries, which then stay in the processor's cache.
  std::ranges::stable_sort(plan.lsps, {}, [](const Lsp& lsp) { return lsp.to.front(); });
  std::vector<std::string> names;
  names.reserve(plan.lsps.size());
  std::ranges::transform(plan.lsps, std::back_inserter(names), &Lsp::name);
  state.plans_under_way += names.empty() ? 0 : 1;
  auto add = [&state, planned_on = snapshot.te, lsps = std::move(plan.lsps), pattern = std::move(pattern), origin,
              wait](const std::string&, std::size_t index, OnResult done) mutable {
    state.plans_under_way -= index + 1 == lsps.size() ? 1 : 0;
    if (const auto lsp = carried_over(std::move(lsps[index]), *planned_on, state.te)) {
      add_planned(state, *lsp, pattern, origin, {std::move(done), wait});
    } else {
      done(Failure{Cause::link_gone});
    }
  };
  std::make_shared<Window>(state, std::move(names), std::move(progress), std::move(add))->fill();
}

void delete_lsps(State& state, std::vector<std::string> names, Removal until, BatchProgress progress) {
  for (const std::string& name : names) {
    record_named(state, name);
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
