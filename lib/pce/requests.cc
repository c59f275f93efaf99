#include "lib/pce/requests.h"

#include <utility>

#include <fmt/core.h>

#include "lib/labels/binding.h"
#include "lib/network/input_error.h"
#include "lib/pce/lifecycle.h"
#include "lib/pce/placing.h"
#include "lib/pce/wavelengths.h"

namespace gmpls::pce {
namespace {

void await(Record& record, Completion completion) {
  (completion.wait ? record.on_done : record.on_stored).push_back(std::move(completion.done));
}

void check_spec(const LspSpec& spec) {
  if (const auto fault = request_fault(spec)) {
    throw InputError(*fault);
  }
}

/// Checks the ends of `spec`, and pins it to the route if there is one.
void take_route(const State& state, LspSpec& spec, const std::vector<std::string>& route,
                const std::vector<Depth>& depths) {
  const Network& network = state.network();
  Demand demand{spec.name, network.node_named(spec.ingress), {}, spec.bandwidth};
  for (const std::string& egress : spec.egresses) {
    demand.to.push_back(network.node_named(egress));
  }
  Lsp lsp{spec.name, demand.from, demand.to, spec.bandwidth, resolve_route(state, spec, route), spec.sharing, true};
  if (!route.empty()) {
    demand.route.push_back(demand.from);
  }
  for (const Hop& hop : lsp.hops) {
    demand.route.push_back(network.link(hop.link).to);
  }
  check_demand(network, demand);
  if (!depths.empty() && depths.size() != lsp.hops.size()) {
    throw InputError(fmt::format("there are {} depths for a route of {} hops", depths.size(), lsp.hops.size()));
  }
  if (const auto fault = depths_fault(depths, network.rules)) {
    throw InputError(*fault);
  }
  for (std::size_t index = 0; index < depths.size(); ++index) {
    lsp.hops[index].depth = depths[index];
  }
  if (!route.empty()) {
    state.topology->describe(lsp, spec);
  }
}

bool asks_the_same(const LspSpec& asked, const LspSpec& known) {
  const auto same_link = [](const RouteHop& left, const RouteHop& right) { return left.interface == right.interface; };
  return asked.ingress == known.ingress && asked.egresses == known.egresses && asked.bandwidth == known.bandwidth &&
         asked.options == known.options && (!asked.pinned || std::ranges::equal(asked.route, known.route, same_link));
}

void await_existing(State& state, Record& record, Completion completion) {
  if (record.next) {
    await(record, std::move(completion));
    record.on_stored.empty() ? state.wake(record) : state.touch(record);
  } else if (record.is_up() || !completion.wait) {
    completion.done(std::nullopt);
  } else {
    completion.done("it is already requested, and is down: " +
                    record.trouble.value_or(state.absence(record.spec.ingress)));
  }
}

void start(State& state, Record& record, tl::expected<Placed, std::string> placed, Completion completion) {
  if (!placed) {
    completion.done(placed.error());
    return;
  }
  propose(state, record, std::move(placed->spec), std::move(placed->placement));
  await(record, std::move(completion));
}

void start_new(State& state, Record fresh, tl::expected<Placed, std::string> placed, Completion completion) {
  Record& record = placed ? state.records.emplace(placed->spec.name, std::move(fresh)).first->second : fresh;
  record.events.add(state.now, "requested");
  start(state, record, std::move(placed), std::move(completion));
}

std::optional<std::string> obstacle_to_change(const Record& record) {
  if (record.deleting) {
    return "it is being deleted";
  }
  if (record.busy || record.next || (record.installed && record.trouble)) {
    return "another change to this LSP is under way";
  }
  return std::nullopt;
}

}  // namespace

const Record& record_named(const State& state, const std::string& name) {
  if (const auto found = state.records.find(name); found != state.records.end()) {
    return found->second;
  }
  std::vector<std::string> names;
  for (auto near = state.records.begin(); near != state.records.end() && names.size() < 10'000; ++near) {
    names.push_back(near->first);
  }
  throw InputError(unknown_name("LSP", name, names));
}

void add_lsp(State& state, const LspRequest& request, Completion completion) {
  LspSpec spec = request.spec;
  check_spec(spec);
  take_route(state, spec, request.route, request.depths);
  check_wavelength_request(spec, request.depths, request.method);
  if (Record* known = state.find(spec.name)) {
    if (known->deleting) {
      completion.done("an LSP of this name is still being deleted");
    } else if (asks_the_same(spec, known->next.value_or(known->spec))) {
      await_existing(state, *known, std::move(completion));
    } else {
      throw InputError(fmt::format("there is already a different LSP named '{}'; change it with `lsp set`", spec.name));
    }
    return;
  }
  Record fresh;
  auto placed = place_by_priority(state, fresh, spec.options.setup_priority, [&] {
    return request.depths.empty() ? place_anew(state, spec, request.method)
                                  : place_exactly(state, *state.topology->lsp_of(spec), spec);
  });
  start_new(state, std::move(fresh), std::move(placed), std::move(completion));
}

void add_planned(State& state, const Lsp& lsp, const LspSpec& spec, std::uint64_t origin, Completion completion) {
  if (state.records.contains(lsp.name)) {
    completion.done("another LSP of this name was added meanwhile");
    return;
  }
  if (lsp.name.size() > LspSpec::max_name_size) {
    completion.done(fmt::format("an LSP's name may have at most {} bytes", LspSpec::max_name_size));
    return;
  }
  Record fresh;
  fresh.origin = origin;
  start_new(state, std::move(fresh), place_exactly(state, lsp, spec), std::move(completion));
}

void change_lsp(State& state, const LspChange& change, Completion completion) {
  Record& record = *state.find(record_named(state, change.name).spec.name);
  LspSpec spec = change.spec.applied_to(record.spec);
  check_spec(spec);
  take_route(state, spec, change.route, change.depths);
  check_wavelength_request(spec, change.depths, "");
  if (const auto obstacle = obstacle_to_change(record)) {
    completion.done(obstacle);
    return;
  }
  if (spec == record.spec && record.is_up()) {
    completion.done(std::nullopt);
    return;
  }
  const bool keeps_hops = !change.depths.empty() || (change.route.empty() && record.installed && !change.spec.unpin);
  auto placed = place_by_priority(state, record, spec.options.setup_priority, [&] {
    const auto same_hops = keeps_hops ? state.topology->lsp_of(spec) : std::nullopt;
    if (same_hops) {
      if (auto kept = place_exactly(state, *same_hops, spec); kept || !change.depths.empty()) {
        return kept;
      }
    }
    return place_anew(state, spec, "", &record);
  });
  if (placed && record.installed && placed->spec.install != record.spec.install) {
    placed = tl::unexpected<std::string>("its new route loops, and a signalled LSP cannot become a pushed one");
  }
  start(state, record, std::move(placed), std::move(completion));
}

void move_planned(State& state, const Lsp& lsp, std::uint32_t version, Done done) {
  Record* record = state.find(lsp.name);
  if (record == nullptr || !record->is_up() || record->spec.version != version || obstacle_to_change(*record)) {
    done("it changed while the plan was made");
    return;
  }
  auto placed = place_exactly(state, lsp, record->spec);
  if (placed && placed->spec.install != record->spec.install) {
    placed = tl::unexpected<std::string>("its new route loops, and a signalled LSP cannot become a pushed one");
  }
  start(state, *record, std::move(placed), {std::move(done)});
}

void delete_lsp(State& state, const std::string& name, Completion completion) {
  Record& record = *state.find(record_named(state, name).spec.name);
  mark_deleting(state, record);
  if (completion.wait || record.unstored) {
    await(record, std::move(completion));
  } else {
    completion.done(std::nullopt);
  }
}

}  // namespace gmpls::pce
