#include "lib/pce/lifecycle.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/pce/install.h"
#include "lib/pce/reroute.h"

namespace gmpls::pce {
namespace {

/// Lets packets on a pushed LSP's old route arrive before its labels go.
constexpr std::chrono::milliseconds drain_time{100};
constexpr std::chrono::milliseconds first_retry{100};
constexpr std::chrono::seconds store_retry{1};

void tell(std::vector<Done>& waiting, const std::optional<std::string>& failure) {
  for (const Done& done : std::exchange(waiting, {})) {
    done(failure);
  }
}

void erase(State& state, Record& record) {
  state.touch(record);
  state.waiting.erase(record.spec.name);
  state.unbooked.erase(record.spec.name);
  std::ranges::move(record.on_stored, std::back_inserter(state.on_erased));
  std::ranges::move(record.on_done, std::back_inserter(state.on_erased));
  state.records.erase(state.dirty.back());
  resources_returned(state);
}

void drop_next(Record& record) {
  record.next.reset();
  record.next_carries = false;
  record.next_placement = {};
}

void wait_for_route(State& state, Record& record) {
  state.waiting.insert(record.spec.name);
  state.unbooked.erase(record.spec.name);
  resources_returned(state);
}

void unblock(State& state, Record& victim) {
  const auto name = std::exchange(victim.pre_empted_by, {});
  if (Record* winner = name ? state.find(*name) : nullptr; winner != nullptr && winner->blockers > 0) {
    --winner->blockers;
    state.wake(*winner);
  }
}

void cleared(State& state, Record& record) {
  record.busy = false;
  record.installed = false;
  record.reported_down.reset();
  record.placement = {};
  if (record.next) {
    record.spec = *record.next;
    drop_next(record);
  }
  unblock(state, record);
  if (record.deleting) {
    state.log(record, "deleted");
    erase(state, record);
    return;
  }
  tell(record.on_done, record.trouble);
  state.touch(record);
  wait_for_route(state, record);
}

void clear(State& state, Record& record) {
  const std::size_t holds_up_rerouting = record.deleting ? 0 : 1;
  state.clearing += holds_up_rerouting;
  record.busy = true;
  stop_ingress(state, record, [&state, &record, holds_up_rerouting](bool answered) {
    if (!answered) {
      state.clearing -= holds_up_rerouting;
      record.busy = false;
      state.wake(record);
      return;
    }
    std::vector<const LspSpec*> versions{&record.spec};
    if (record.next && record.installed) {
      versions.push_back(&*record.next);
    } else if (record.next) {
      versions = {&*record.next};
    }
    release(state, record, versions, [&state, &record, holds_up_rerouting] {
      state.clearing -= holds_up_rerouting;
      cleared(state, record);
    });
  });
}

void install_succeeded(State& state, Record& record) {
  const bool moved = record.installed;
  record.spec = std::move(*record.next);
  record.placement = std::move(record.next_placement);
  drop_next(record);
  record.busy = false;
  record.installed = record.confirmed = record.kept = true;
  record.failures = 0;
  record.trouble.reset();
  book(state, record);
  state.log(record, moved ? "changed, make before break" : "up");
  state.touch(record);
  if (record.pre_empted_by) {
    mark_broken(state, record, "pre-empted by " + *record.pre_empted_by);
  } else if (auto why = dead_link(state, record.spec)) {
    mark_broken(state, record, std::move(*why));
  } else if (record.reported_down && record.reported_down->first == record.spec.version) {
    mark_broken(state, record, state.topology->explain(record.reported_down->second));
  }
  if (!record.deleting) {
    tell(record.on_done, std::nullopt);
  }
  if (moved) {
    resources_returned(state);
  }
}

void install_failed(State& state, Record& record, const std::string& why) {
  record.busy = false;
  drop_next(record);
  state.log(record, (record.installed ? "not changed: " : "not set up: ") + why);
  state.touch(record);
  if (record.deleting) {
    return;
  }
  tell(record.on_done, why);
  if (record.installed) {
    resources_returned(state);
  } else if (record.kept) {
    record.trouble = why;
    record.retry_after = state.now + first_retry * (1U << std::min(record.failures++, 6U));
    wait_for_route(state, record);
  } else {
    erase(state, record);
  }
}

void finish_install(State& state, Record& record, const Installed& result) {
  if (result.lost) {
    record.busy = false;
    state.wake(record);
  } else if (result.failure && !(record.installed && record.next_carries)) {
    const auto give_up = [&state, &record, why = *result.failure] {
      release(state, record, {&*record.next}, [&state, &record, why] { install_failed(state, record, why); });
    };
    // An ingress that could not store a new LSP is carrying it all the same.
    record.installed ? give_up() : stop_ingress(state, record, [give_up](bool) { give_up(); });
  } else if (!record.installed) {
    install_succeeded(state, record);
  } else {
    if (result.failure && !record.deleting) {
      tell(record.on_done, "it is changed, but: " + *result.failure);
    }
    state.timers.emplace(state.now + (record.spec.install == Install::push ? drain_time : Duration()),
                         [&] { release(state, record, {&record.spec}, [&] { install_succeeded(state, record); }); });
  }
}

void drive(State& state, Record& record) {
  const bool must_clear = record.deleting || (record.installed && record.trouble);
  if (record.busy || record.unstored || (!must_clear && (!record.next || record.blockers > 0))) {
    return;
  }
  if (record.deleting && !record.installed && !record.next) {
    cleared(state, record);
  } else if (!state.is_ready(record.spec.ingress)) {
    record.kept = true;
    unblock(state, record);
    tell(record.on_done, state.absence(record.spec.ingress) + ". The request is stored, and goes on when it is back");
  } else if (must_clear) {
    clear(state, record);
  } else {
    record.busy = true;
    install_next(state, record, [&](const Installed& result) { finish_install(state, record, result); });
  }
}

/// Takes back a request that could not be stored. No node has heard of it.
void withdraw(State& state, Record& record, const std::string& why) {
  record.unstored = false;
  tell(record.on_stored, why);
  tell(record.on_done, why);
  if (record.deleting) {
    record.deleting = false;
    state.wake(record);
    return;
  }
  drop_next(record);
  if (!record.kept) {
    erase(state, record);
  } else if (!record.installed) {
    record.retry_after = state.now + store_retry;
    wait_for_route(state, record);
  }
}

void store_records(State& state) {
  std::vector<std::string> names = std::exchange(state.dirty, {});
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  Changes changes;
  std::vector<Record*> records;
  for (const std::string& name : state.dirty_nodes) {
    changes.nodes.push_back(&state.peers.at(name).config);
  }
  for (const std::string& name : names) {
    if (Record* record = state.find(name)) {
      records.push_back(record);
      changes.lsps.push_back(record);
    } else {
      changes.erased_lsps.push_back(name);
    }
  }
  const bool was_failing = std::exchange(state.store_fault, state.store.commit(changes)).has_value();
  // A stored note of deletion is as good as the erasure.
  tell(state.on_erased, std::nullopt);
  for (Record* record : records) {
    state.wake(*record);
    if (!state.store_fault) {
      record->unstored = false;
      record->kept = record->kept || !record->on_stored.empty();
      tell(record->on_stored, std::nullopt);
    } else if (record->unstored) {
      withdraw(state, *record, *state.store_fault);
    }
  }
  if (!state.store_fault) {
    state.dirty_nodes.clear();
    return;
  }
  if (!was_failing) {
    state.log("store", *state.store_fault);
  }
  state.dirty.clear();
  state.timers.emplace(state.now + store_retry, [&state, names = std::move(names)] {
    state.dirty.insert(state.dirty.end(), names.begin(), names.end());
  });
}

}  // namespace

void run_records(State& state) {
  if (!state.dirty.empty() || !state.dirty_nodes.empty()) {
    store_records(state);
  }
  for (const std::string& name : std::exchange(state.runnable, {})) {
    if (Record* record = state.find(name)) {
      drive(state, *record);
    }
  }
}

void propose(State& state, Record& record, LspSpec spec, Occupancy::Placement placement) {
  spec.version = ++record.last_version;
  if (!record.installed) {
    record.spec = spec;
  }
  record.next = std::move(spec);
  record.next_placement = std::move(placement);
  record.unstored = true;
  state.waiting.erase(record.spec.name);
  state.touch(record);
}

void mark_broken(State& state, Record& record, std::string why) {
  if (record.installed && !record.trouble && !record.deleting) {
    state.log(record, "down: " + why);
    record.trouble = std::move(why);
    state.wake(record);
  }
}

void mark_deleting(State& state, Record& record) {
  if (std::exchange(record.deleting, true)) {
    state.wake(record);
    return;
  }
  tell(record.on_stored, "the LSP was deleted meanwhile");
  tell(record.on_done, "the LSP was deleted meanwhile");
  record.unstored = true;
  state.touch(record);
  // A setup that gets no answer would hold the deletion up until it timed out.
  if (record.busy && !record.installed && record.spec.install == Install::signal) {
    stop_ingress(state, record, [](bool) {});
  }
}

std::optional<std::string> dead_link(const State& state, const LspSpec& spec) {
  for (const RouteHop& hop : spec.route) {
    const auto link = state.topology->arriving_at(hop.interface);
    if (link && state.link_state(*link) == LinkState::down) {
      return fmt::format("the link {} is down", state.network().describe(*link));
    }
  }
  return std::nullopt;
}

void book(State& state, Record& record) {
  if (record.spec.options.wavelength) {
    return;
  }
  const auto place = [&](const LspSpec& spec, Occupancy::Placement& placement) {
    if (const auto lsp = placement ? std::nullopt : state.topology->lsp_of(spec)) {
      if (auto placed = state.occupancy->place(*lsp)) {
        placement = std::move(*placed);
      }
    }
  };
  if (record.installed && !record.pre_empted_by) {
    place(record.spec, record.placement);
  }
  if (record.next) {
    place(*record.next, record.next_placement);
  }
  if (record.installed && !record.placement && !record.pre_empted_by) {
    state.unbooked.insert(record.spec.name);
  } else if (!state.unbooked.empty()) {
    state.unbooked.erase(record.spec.name);
  }
}

}  // namespace gmpls::pce
