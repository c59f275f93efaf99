#include <fmt/format.h>

#include "lib/network/input_error.h"
#include "lib/pce/upkeep.h"
#include "tests/protocol/storm/storm.h"

namespace gmpls::test {
namespace {

std::string outcome(const std::optional<control::Failure>& failure) { return failure ? to_string(*failure) : "ok"; }

}  // namespace

void Storm::make_request() {
  if (!cluster_.is_pce_working()) {
    return;
  }
  std::vector<std::string> names;
  for (const auto& [name, record] : cluster_.pce()->records) {
    if (!pce::is_companion(record)) {
      names.push_back(name);
    }
  }
  const std::uint32_t kind = names.size() < 4 ? 0 : pick(13);
  const std::string name = kind < 5 ? "" : names[pick(names.size())];
  try {
    if (kind < 5) {
      add();
    } else if (kind < 8) {
      change(name);
    } else if (kind < 11) {
      remove(name);
    } else if (kind < 12) {
      drain_or_undrain();
    } else {
      reoptimise();
    }
  } catch (const InputError& error) {
    note("bad request", error.what());
  }
}

std::vector<std::string> Storm::random_route(NodeId from) {
  std::vector<std::string> route{name_of(from)};
  for (std::uint32_t hops = 1 + pick(3); hops > 0; --hops) {
    const NodeId next = network_.link(network_.out_links(from)[pick(network_.out_links(from).size())]).to;
    if (std::ranges::count(route, name_of(next)) == 0) {
      route.push_back(name_of(from = next));
    }
  }
  return route;
}

Protection Storm::random_protection() {
  const bool may_be_local = network_.rules.label_space == LabelSpace::per_platform;
  const Protect kind = may_be_local && pick(3) > 0 ? Protect::local : Protect::path;
  const Protection protection{kind, pick(3) == 0 ? Disjoint::node : Disjoint::link};
  note(fmt::format("{} protection", to_string(kind)), std::string(to_string(protection.disjoint)));
  return protection;
}

void Storm::add() {
  const NodeId from = any_node();
  control::Addition asked{{fmt::format("lsp{}", ++requests_), name_of(from), {name_of(any_node())}}};
  control::Request& request = asked.request;
  if (!deleted_.empty() && pick(2) == 0) {
    request.name = deleted_.extract(deleted_.begin()).value();
    doomed_.erase(request.name);
    given_depths_.erase(request.name);
    note("reused name");
  }
  request.bandwidth = mbps(50) + mbps(pick(400));
  request.options.setup_priority = request.options.holding_priority = static_cast<std::uint8_t>(5 + pick(3));
  if (pick(5) == 0) {
    request.options.affinities = {.exclude_any = 1};
  }
  const std::uint32_t kind = pick(8);
  if (kind == 0) {
    request.options.wavelength.emplace({.bidirectional = pick(2) == 0});
    note("wavelength LSP");
  } else {
    request.install = pick(3) == 0 ? Install::push : Install::signal;
    request.method = std::array{"", "", "swap", "mp2p"}.at(pick(4));
  }
  if (kind == 1) {
    request.egresses.push_back(name_of(any_node()));
    note("tree");
  } else if (kind == 2) {
    asked.route.items = random_route(from);
    request.egresses = {asked.route.items.back()};
    asked.route.depths.assign(asked.route.items.size() - 1, 1);
    asked.route.depths.front() = static_cast<Depth>(asked.route.depths.size() > 2 ? 1 + pick(2) : 1);
    asked.route.depths.back() = network_.rules.last_hop_depth();
    given_depths_[request.name] = asked.route.depths;
  }
  if (kind != 1 && pick(3) == 0) {
    request.options.protection = random_protection();
  }
  note("add", fmt::format("{} {}>{} {} {} {}", request.name, request.ingress, fmt::join(request.egresses, "|"),
                          to_string(request.bandwidth), request.install == Install::push ? "push" : "",
                          fmt::join(asked.route.items, ",")));
  pce::add_lsp(cluster_.ask_pce(), asked,
               {[this, name = request.name](const auto& failure) {
                  note("added", name + ": " + outcome(failure));
                  if (!failure && !doomed_.contains(name)) {
                    acknowledged_.insert(name);
                  }
                },
                pick(4) > 0});
}

void Storm::change(const std::string& name) {
  control::Change change{name};
  if (const std::uint32_t kind = pick(8); kind < 2) {
    change.admin_down = !cluster_.pce()->records.at(name).request.options.admin_down;
  } else if (kind == 2) {
    change.unpin = true;
    given_depths_.erase(name);
  } else if (kind == 3) {
    const Protection protection = pick(2) == 0 ? random_protection() : Protection();
    change.protect = protection.kind;
    change.disjoint = protection.disjoint;
  } else if (kind == 4) {
    change.on_standby = pick(2) == 0;
  } else {
    change.bandwidth = mbps(50) + mbps(pick(700));
  }
  note(change.admin_down ? "shut or open" : "change", name);
  pce::change_lsp(cluster_.ask_pce(), change,
                  {[this, name](const auto& failure) { note("changed", name + ": " + outcome(failure)); }});
}

void Storm::remove(const std::string& name) {
  acknowledged_.erase(name);
  doomed_.insert(name);
  const NodeId ingress = network_.node_named(cluster_.pce()->records.at(name).request.ingress);
  const std::uint32_t kind = pick(4);
  if (kind == 0 && cluster_.is_working(ingress, sim::Part::daemon) && cluster_.agent(ingress)->status(name)) {
    note("delete at its ingress", name);
    cluster_.ask(ingress).delete_lsp(name, true, cluster_.now(), [](const control::Reply&) {});
    return;
  }
  note(kind == 1 ? "force" : "delete", name);
  const auto remove = kind == 1 ? pce::force_deletion : pce::delete_lsp;
  remove(cluster_.ask_pce(), name, {[this, name](const auto& failure) {
           note("deleted", name + ": " + outcome(failure));
           if (!failure) {
             deleted_.insert(name);
           }
         }});
}

void Storm::drain_or_undrain() {
  pce::State& state = cluster_.ask_pce();
  if (!state.drained.empty()) {
    note("undrain");
    pce::undrain(state, pce::Resource(*state.drained.begin()), [](const auto&) {});
    return;
  }
  std::vector<std::string> ends = random_route(any_node());
  ends.resize(1 + pick(2));
  note("drain", fmt::to_string(fmt::join(ends, " ")));
  pce::drain(state, pce::resource_named(state, ends), [](const auto&) {});
}

void Storm::reoptimise() {
  note("reoptimise");
  pce::State& state = cluster_.ask_pce();
  const pce::Snapshot snapshot = pce::take_snapshot_for_moves(state);
  const std::string method = requests_ % 16 == 0 ? "auto" : "mptf";
  Reoptimisation better = plan_reoptimisation(methods(), method, state.network(), snapshot.running, {.iterations = 20});
  pce::make_moves(state, snapshot, std::move(better.rounds), method, Objective::labels, [](const pce::BatchResult&) {});
}

}  // namespace gmpls::test
