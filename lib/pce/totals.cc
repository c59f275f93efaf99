#include "lib/pce/totals.h"

#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"
#include "lib/plan/summary.h"

namespace gmpls::pce {

TotalsCounter::Part TotalsCounter::part_of(const State& state, const Record& record) {
  Part part{.up = !is_companion(record) && is_up(state, record)};
  if (part.up && protection_of(record).kind != Protect::none) {
    part.short_of_protection = gap_of(state, record).has_value();
    part.fully_protected = !part.short_of_protection;
    const Carrier carrier = carrier_of(state, record);
    part.on_standby = carrier == Carrier::standby;
    part.on_bypass = carrier == Carrier::bypass;
  }
  const Instance* instance = record.working.find(is_held);
  if (instance == nullptr || !instance->booking || !kind_of(record.request.options).is_planned()) {
    return part;
  }
  const Lsp& lsp = instance->booking->lsp();
  if (!is_companion(record)) {
    part.from = lsp.from;
    part.to.assign(lsp.to.begin(), lsp.to.end());
  }
  for (const Hop& hop : lsp.hops) {
    part.swap_labels += hop.depth > 0 ? 1 : 0;
    part.max_stack = std::max(part.max_stack, hop.depth);
  }
  return part;
}

void TotalsCounter::add(const Part& part, int sign, std::vector<Demand>& demands) {
  const auto change = [sign](std::size_t& total, std::size_t amount) {
    total = sign > 0 ? total + amount : total - amount;
  };
  change(totals_.up, part.up ? 1 : 0);
  change(totals_.fully_protected, part.fully_protected ? 1 : 0);
  change(totals_.short_of_protection, part.short_of_protection ? 1 : 0);
  change(totals_.on_standby, part.on_standby ? 1 : 0);
  change(totals_.on_bypass, part.on_bypass ? 1 : 0);
  change(totals_.swap_labels, part.swap_labels);
  change(deepest_[part.max_stack], 1);
  if (!part.to.empty()) {
    // Demands with no name would be bundled, and counted once.
    demands.push_back({"lsp", part.from, {part.to.begin(), part.to.end()}});
  }
}

Totals TotalsCounter::count(const State& state) {
  std::vector<Demand> gone;
  std::vector<Demand> come;
  const auto count_again = [&](const std::string& name) {
    if (const Part* old = parts_.find(name)) {
      add(*old, -1, gone);
    }
    if (const auto record = state.records.find(name); record != state.records.end()) {
      add(parts_[name] = part_of(state, record->second), 1, come);
    } else {
      parts_.erase(name);
    }
  };
  if (!state.changes.replay(seen_, count_again)) {
    *this = {};
    for (const auto& [name, record] : state.records) {
      add(parts_[name] = part_of(state, record), 1, come);
    }
  }
  seen_ = state.changes.position();
  if (!come.empty() || !gone.empty()) {
    totals_.shortest_swap_labels += shortest_swap_labels(state.network(), come);
    totals_.shortest_swap_labels -= shortest_swap_labels(state.network(), gone);
  }
  std::erase_if(deepest_, [](const auto& item) { return item.second == 0; });
  totals_.max_stack = deepest_.empty() ? 0 : deepest_.rbegin()->first;
  totals_.events = state.events_logged;
  return totals_;
}

}  // namespace gmpls::pce
