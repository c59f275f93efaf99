#include "lib/sim/whatif.h"

#include <algorithm>
#include <array>

#include <nlohmann/json.hpp>

#include "lib/network/input_error.h"
#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"

namespace gmpls::sim {
namespace {

using Report = nlohmann::ordered_json;
using Requests = std::vector<control::Request>;
using LabelsByNode = std::map<std::string, std::size_t>;

constexpr auto failure_names = std::to_array<std::string_view>({"links", "nodes", "srlgs"});
/// Time enough for an alarm to cross any network.
constexpr std::chrono::milliseconds switching_time{200};

/// One failure, and the LSPs that deliver before it.
struct Trial {
  Risk risk;
  std::vector<LinkId> fibres;
  Requests hit;
  Requests spared;
  /// Those that start or end at a node that fails. Nothing could save them.
  std::size_t ended = 0;
};

struct Aftermath {
  std::set<std::string> switched;
  std::vector<std::string> lost;
  std::vector<std::string> pre_empted;
  std::size_t labels = 0;
  /// The most labels that each node held at any one time.
  LabelsByNode peak;
};

std::set<Risk> failures_in(const pce::State& state, Risk::Kind kind) {
  std::set<Risk> risks;
  const Network& network = state.network();
  for (const LinkId link : network.link_ids()) {
    if (!state.te.exists(link) || state.link_state(link) == LinkState::down) {
      continue;
    }
    risks.insert({Risk::Kind::node, raw(network.link(link).from)});
    std::ranges::copy(risks_of(network, {&link, 1}), std::inserter(risks, risks.end()));
  }
  std::erase_if(risks, [&](Risk it) { return it.kind != kind; });
  return risks;
}

Trial trial_of(const pce::State& state, const Requests& delivering, Risk risk) {
  Trial trial{risk};
  RiskMap(state.network()).add_fibres(risk, trial.fibres);
  std::erase_if(trial.fibres, [&](LinkId link) { return !state.te.exists(link); });
  const std::string node = risk.kind == Risk::Kind::node ? state.network().node(NodeId{risk.id}).name : "";
  const auto fails = [&](const Hop& hop) { return std::ranges::count(trial.fibres, hop.link) > 0; };
  for (const control::Request& request : delivering) {
    const pce::Record& record = state.records.at(request.name);
    const bool on_standby = pce::carrier_of(state, record) == pce::Carrier::standby;
    const pce::Instance* used =
        pce::live_instance((on_standby ? *pce::partner_record(state, request) : record).working);
    if (request.ingress == node || std::ranges::count(request.egresses, node) > 0) {
      ++trial.ended;
    } else {
      (used != nullptr && std::ranges::any_of(used->booking->lsp().hops, fails) ? trial.hit : trial.spared)
          .push_back(request);
    }
  }
  return trial;
}

void raise_to_books(LabelsByNode& peak, const pce::State& state) {
  for (const NodeId node : state.network().node_ids()) {
    std::size_t& most = peak[state.network().node(node).name];
    most = std::max(most, state.books->packets.table(node).size());
  }
}

Aftermath suffer(Replica& replica, const Trial& trial) {
  const pce::State& state = *replica.pce();
  Aftermath after;
  replica.freeze_pce(true);
  for (const LinkId fibre : trial.fibres) {
    replica.cut(fibre);
  }
  if (trial.risk.kind == Risk::Kind::node) {
    replica.power_off(replica.id_of(state.network().node(NodeId{trial.risk.id}).name));
  }
  replica.run_for(switching_time);
  for (const control::Request& request : trial.hit) {
    if (replica.delivers(request)) {
      after.switched.insert(request.name);
    }
  }
  replica.freeze_pce(false);
  // Labels rise only when a new instance is booked, so look only then.
  replica.settle([&, seen = InstanceId{}]() mutable {
    if (std::exchange(seen, state.last_instance) != state.last_instance) {
      raise_to_books(after.peak, state);
    }
  });
  for (const auto& [requests, down] :
       {std::pair(&trial.hit, &after.lost), std::pair(&trial.spared, &after.pre_empted)}) {
    for (const control::Request& request : *requests) {
      if (!replica.delivers(request)) {
        down->push_back(request.name);
        after.switched.erase(request.name);
      }
    }
  }
  after.labels = state.books->packets.labels();
  return after;
}

Report row_of(const Network& network, const Trial& trial, const Aftermath& after) {
  std::set<std::pair<std::string, std::string>> links;
  for (const LinkId fibre : trial.fibres) {
    const Link& link = network.link(std::min(fibre, opposite(fibre)));
    links.emplace(network.node(link.from).name, network.node(link.to).name);
  }
  Report failed = Report::array({trial.risk.id});
  if (trial.risk.kind == Risk::Kind::link) {
    failed = Report::array({links.begin()->first, links.begin()->second});
  } else if (trial.risk.kind == Risk::Kind::node) {
    failed = Report::array({network.node(NodeId{trial.risk.id}).name});
  }
  return {{"failed", std::move(failed)},
          {"hit", trial.hit.size()},
          {"protected", after.switched.size()},
          {"restored", trial.hit.size() - after.switched.size() - after.lost.size()},
          {"lost", after.lost.size()},
          {"ended", trial.ended},
          {"pre_empted", after.pre_empted.size()},
          {"labels", after.labels},
          {"links", links},
          {"lost_lsps", after.lost},
          {"pre_empted_lsps", after.pre_empted}};
}

}  // namespace

Risk::Kind parse_failures(std::string_view text) {
  const auto* found = std::ranges::find(failure_names, text);
  if (found == failure_names.end()) {
    throw InputError(
        unknown_name("kind of failure", text, std::vector<std::string>(failure_names.begin(), failure_names.end())));
  }
  return static_cast<Risk::Kind>(found - failure_names.begin());
}

Report what_if(const Blueprint& blueprint, Risk::Kind kind, const Registry& registry,
               const PreferenceRegistry& preferences, const OnFailureTried& progress) {
  Replica intact(blueprint, registry, preferences);
  const pce::State& state = *intact.pce();
  Requests delivering;
  for (const auto& [name, record] : state.records) {
    if (!pce::protection_of(record).is_bypass() && !pce::is_standby(record) && intact.delivers(record.request)) {
      delivering.push_back(record.request);
    }
  }
  LabelsByNode needed;
  raise_to_books(needed, state);
  Report report{{"network", state.network().name},
                {"fail", failure_names.at(raw(kind))},
                {"lsps", delivering.size()},
                {"labels", state.books->packets.labels()},
                {"labels_now", needed},
                {"failures", Report::array()}};
  const Blueprint unlimited = without_label_limits(blueprint);
  const std::set<Risk> risks = failures_in(state, kind);
  for (const Risk risk : risks) {
    progress(report["failures"].size(), risks.size());
    // Each replica of one blueprint numbers nodes and links alike.
    const Trial trial = trial_of(state, delivering, risk);
    const auto outcome_in = [&](const Blueprint& which) {
      Replica replica(which, registry, preferences);
      return suffer(replica, trial);
    };
    const Aftermath after = outcome_in(blueprint);
    report["failures"].push_back(row_of(state.network(), trial, after));
    if (after.switched.size() < trial.hit.size()) {
      const LabelsByNode peak = unlimited.nodes == blueprint.nodes ? after.peak : outcome_in(unlimited).peak;
      for (const auto& [node, labels] : peak) {
        needed[node] = std::max(needed[node], labels);
      }
    }
  }
  report["labels_needed"] = needed;
  return report;
}

}  // namespace gmpls::sim
