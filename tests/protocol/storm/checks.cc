#include <fmt/format.h>

#include "lib/audit/audit.h"
#include "lib/pce/repairs.h"
#include "lib/sim/survey.h"
#include "tests/protocol/storm/storm.h"

namespace gmpls::test {

namespace {

bool is_path_up(const pce::State& state, const pce::Record& record) {
  return pce::path_condition(state, record).kind == pce::Condition::Kind::up;
}

/// Whether it is up, where it was put and within its limits.
bool is_in_place(const pce::State& state, const pce::Record& record) {
  return is_path_up(state, record) && !record.working.home && !pce::breach(state, *record.working.current());
}

/// Cross-connects take no label.
std::size_t labels_in(const aols::Switch& optical) {
  return std::ranges::count_if(optical.bank().correlators(),
                               [](const auto& it) { return !is_wavelength(it.first.label); });
}

std::string holdings_of(const sim::Cluster& cluster, NodeId node) {
  std::string text = "node " + cluster.config(node).name + ":";
  if (const control::Agent* agent = cluster.agent(node)) {
    for (const rsvp::LspKey& key : agent->engine().keys()) {
      const rsvp::SessionView view = *agent->engine().session(key);
      text += fmt::format(" {}#{} ({} > {})", view.name, key.sender.lsp_id, to_string(view.in_stack),
                          to_string(view.out_stack));
    }
    for (const std::string& name : agent->names()) {
      const auto fault = agent->status(name)->fault;
      text += fault ? fmt::format(" [{}: {}]", name, to_string(*fault)) : "";
    }
    for (const auto& [key, part] : agent->pushed().parts()) {
      text += fmt::format(" pushed {}#{}", key.name, key.instance);
    }
  }
  if (const aols::Switch* optical = cluster.optical_switch(node)) {
    for (const SwitchChange& item : optical->bank().contents()) {
      const auto* entry = std::get_if<AddEntry>(&item);
      text +=
          "\n  " + (entry != nullptr ? std::to_string(raw(entry->key.label)) : std::get<IngressEntry>(item).name) + ":";
      for (const Output& out : entry != nullptr ? entry->action.out : std::get<IngressEntry>(item).out) {
        text += fmt::format(" {} to {}", to_string(out.push), cluster.config(node).link(out.link).neighbour);
      }
    }
  }
  return text + "\n";
}

}  // namespace

void Storm::require(bool holds, const std::string& otherwise) {
  if (holds || !fault_.empty()) {
    return;
  }
  note("FAULT", fault_ = otherwise);
  for (const NodeId node : network_.node_ids()) {
    history_ += holdings_of(cluster_, node);
  }
  if (cluster_.pce() == nullptr) {
    return;
  }
  for (const pce::NetworkEvent& event : cluster_.pce()->events) {
    history_ +=
        fmt::format("{:.4f}   PCE {}: {}\n", Seconds(event.time - TimePoint()).count(), event.subject, event.text);
  }
  for (const auto& [name, record] : cluster_.pce()->records) {
    for (const auto& instance : record.working.instances) {
      history_ += fmt::format("{} {} has {} of {} and is {}:", name, instance->spec.instance,
                              to_string(instance->spec.bandwidth), to_string(record.request.bandwidth),
                              to_string(instance->phase));
      for (const Hop& hop : instance->booking ? instance->booking->lsp().hops : std::vector<Hop>()) {
        history_ += fmt::format(" {}/{}", cluster_.pce()->network().describe(hop.link), hop.depth);
      }
      history_ += "\n";
    }
    if (record.working.home) {
      history_ += fmt::format("{} has a home of {} hops\n", name, record.working.home->route.size());
    }
  }
}

void Storm::check_totals() {
  const pce::State* state = cluster_.pce();
  if (state != nullptr && state->runnable.empty()) {
    const auto figures = [](const pce::Totals& it) {
      return std::array{it.up,        it.fully_protected, it.short_of_protection,  it.on_standby,
                        it.on_bypass, it.swap_labels,     it.shortest_swap_labels, it.max_stack};
    };
    const auto kept = figures(totals_.count(*state));
    const auto fresh = figures(pce::TotalsCounter().count(*state));
    require(kept == fresh,
            fmt::format("the totals are {}, and should be {}", fmt::join(kept, " "), fmt::join(fresh, " ")));
  }
}

void Storm::check_limits() {
  for (const NodeId node : network_.node_ids()) {
    const control::Agent* agent = cluster_.agent(node);
    const aols::Switch* optical = cluster_.optical_switch(node);
    if (std::max(agent != nullptr ? agent->resources().forwarding.table().size() : 0,
                 optical != nullptr ? labels_in(*optical) : 0) > *network_.node(node).max_labels) {
      require(false, "too many labels at " + name_of(node));
    }
    for (const LinkId link : network_.out_links(node)) {
      if (agent != nullptr && agent->resources().bandwidth.reserved(link) > *network_.link(link).capacity) {
        require(false, "overbooked: " + network_.describe(link));
      }
    }
  }
}

void Storm::check_forwarding() {
  for (const NodeId node : network_.node_ids()) {
    if (!cluster_.is_working(node, sim::Part::optical_switch)) {
      continue;
    }
    for (const auto& [name, ingress] : cluster_.optical_switch(node)->bank().ingresses()) {
      // A wavelength is used again at once, so light from an ingress that has not heard of a fault may go astray.
      if (ingress.entry.out.empty() || is_wavelength(ingress.entry.out.front().push)) {
        continue;
      }
      for (const NodeId end : cluster_.send(node, name)) {
        if (std::ranges::count(ingress.entry.egresses, name_of(end)) == 0) {
          require(false, fmt::format("{} is misdelivered at {}", name, name_of(end)));
        }
      }
    }
  }
}

bool Storm::is_working(NodeId node) const {
  return cluster_.is_working(node, sim::Part::daemon) && cluster_.is_working(node, sim::Part::optical_switch);
}

bool Storm::delivers(const pce::Record& record) {
  const control::Request& request = record.request;
  if (request.options.admin_down) {
    return record.working.current() != nullptr;
  }
  return cluster_.send(network_.node_named(request.ingress), request.name).size() == request.egresses.size();
}

/// By what is really so of links and processes, and by the books for the room that is left.
bool Storm::has_free_route(const pce::Record& record) {
  pce::State& state = cluster_.ask_pce();
  const Network& known = state.network();
  std::vector<LinkId> closed;
  for (const LinkId link : network_.link_ids()) {
    const Link& fibre = network_.link(link);
    const LinkConfig& port = cluster_.config(fibre.from).link(link);
    const auto same = state.te.arriving_at(cluster_.config(fibre.from).remote_end(port));
    if (same && (cut_.contains(link) || !is_working(fibre.from) || !is_working(fibre.to))) {
      closed.push_back(*same);
    }
  }
  const bool is_known =
      std::ranges::all_of(record.request.egresses, [&](auto& it) { return known.find_node(it).has_value(); });
  if (!is_known || (record.request.options.wavelength && few_converters_)) {
    return false;
  }
  IdVector<NodeId, std::size_t> held;
  for (const NodeId node : known.node_ids()) {
    held.push_back(state.books->packets.table(node).size());
  }
  IdVector<LinkId, Rate> load;
  for (const LinkId link : known.link_ids()) {
    load.push_back(state.books->packets.load(link));
  }
  // A tree that serves some leaves keeps what it holds.
  pce::Lift lifted(state);
  if (record.working.current() == nullptr || record.request.egresses.size() == 1) {
    lifted.add(record.working);
  }
  const auto placed = pce::place_anew(state, record.request, pce::Path(), pce::Leaves::all, closed);
  const auto is_closed = [&](const Hop& hop) { return std::ranges::count(closed, hop.link) > 0; };
  // A node may hold entries or bandwidth of which the books know nothing: for a restarting neighbour, or until they
  // expire.
  const auto may_hold_more = [&](const Hop& hop) {
    const NodeId booked = known.link(hop.link).to;
    const control::Agent& agent = *cluster_.agent(network_.node_named(known.node(booked).name));
    const control::Agent& sender = *cluster_.agent(network_.node_named(known.node(known.link(hop.link).from).name));
    const bool reserves_more = sender.resources().bandwidth.reserved(state.te.port(hop.link).id) > load[hop.link];
    return record.working.current() == nullptr && (reserves_more || agent.engine().is_recovering() ||
                                                   agent.resources().forwarding.table().size() > held[booked]);
  };
  return placed && std::ranges::none_of(placed->booking->lsp().hops, is_closed) &&
         std::ranges::none_of(placed->booking->lsp().hops, may_hold_more);
}

/// A daemon that is away can neither tell nor hear of a label that a restart has changed, and the PCE cannot know.
bool Storm::may_have_untold_label(const pce::Record& record) const {
  const pce::State& state = *cluster_.pce();
  const pce::Instance* current = record.working.current();
  if (current == nullptr || current->spec.install != Install::signal) {
    return false;
  }
  const std::vector<NodeId> nodes = state.te.nodes_of(current->spec);
  const auto node_of = [&](NodeId known) { return network_.node_named(state.network().node(known).name); };
  return std::ranges::any_of(nodes, [&](NodeId it) { return !cluster_.is_working(node_of(it), sim::Part::daemon); }) &&
         std::ranges::all_of(nodes,
                             [&](NodeId it) { return cluster_.is_working(node_of(it), sim::Part::optical_switch); }) &&
         std::ranges::none_of(current->booking->lsp().hops,
                              [&](const Hop& hop) { return cut_.contains(LinkId{raw(state.te.port(hop.link).id)}); });
}

void Storm::check_lull() {
  if (!cluster_.is_pce_working()) {
    return;
  }
  note("lull");
  // An LSP counts only if it has had a free route, and no traffic, at every look.
  std::map<std::string, Duration> outages;
  for (Duration waited{}; waited < longest_outage + 3s && fault_.empty(); waited += 1s) {
    run_for(1s);
    std::map<std::string, Duration> still;
    for (const auto& [name, record] : cluster_.pce()->records) {
      if (record.standing == pce::Record::Standing::kept && !doomed_.contains(name) && !delivers(record) &&
          has_free_route(record) && !may_have_untold_label(record)) {
        still[name] = outages[name] + 1s;
        require(still[name] < longest_outage, name + " has a free route, and stays down");
      }
    }
    outages = std::move(still);
    if (waited >= 3s && outages.empty()) {
      return;
    }
  }
}

std::string Storm::unsettled() {
  pce::State& state = cluster_.ask_pce();
  for (const std::string& name : acknowledged_) {
    require(state.records.contains(name), name + " was acknowledged, and is lost");
  }
  std::set<std::string> excused;
  for (const auto& [name, record] : state.records) {
    require(!deleted_.contains(name), name + " was deleted, and is still there");
    const pce::Instance* current = record.working.current();
    if (record.standing != pce::Record::Standing::kept || record.errand || !record.working.is_at_rest()) {
      return name + " is still under way";
    }
    if (const auto given = given_depths_.find(name); current != nullptr && given != given_depths_.end()) {
      require(std::ranges::equal(current->spec.route, given->second, {}, &RouteHop::depth),
              name + " has lost the depths that it was given");
    }
    const bool up = is_path_up(state, record);
    if (!up && has_free_route(record)) {
      return name + " fits, but is not up";
    }
    if (!up || pce::breach(state, *current)) {
      excused.insert("'" + name + (up ? "' should move" : "' is not up"));
    }
    if (!up) {
      excused.insert("'" + name + "'");
    }
    if (pce::gap_of(state, record)) {
      excused.insert("'" + name + "' is not protected");
    }
  }
  for (const std::string& finding : audit::audit(sim::survey_of(cluster_)).faults) {
    const bool reloaded = finding.find("capacity") != std::string::npos && !state.repairs.misplaced.empty();
    if (!reloaded && !excused.contains(finding.substr(0, finding.find(':')))) {
      return "the audit finds: " + finding;
    }
  }
  for (const NodeId node : network_.node_ids()) {
    const NodeId booked = state.network().node_named(name_of(node));
    if (labels_in(*cluster_.optical_switch(node)) != state.books->packets.table(booked).size()) {
      return "the switch and the books differ at " + name_of(node);
    }
    if (!state.peer(booked).debts.empty()) {
      return name_of(node) + " has not paid its debts";
    }
  }
  return "";
}

void Storm::check_protection() {
  if (!fault_.empty()) {
    return;
  }
  const pce::State& state = *cluster_.pce();
  const NodeId node = any_node();
  const LinkId link = network_.out_links(node)[pick(network_.out_links(node).size())];
  const bool loses_power = pick(3) == 0;
  std::vector<control::Request> promised;
  for (const auto& [name, record] : state.records) {
    const control::Request& request = record.request;
    const Protection& protection = request.options.protection;
    const bool rides_out_power_loss = protection.kind == Protect::path && protection.disjoint == Disjoint::node &&
                                      request.ingress != name_of(node) && request.egresses.front() != name_of(node);
    if (protection.kind != Protect::none && !protection.is_companion() && !request.options.admin_down &&
        pce::is_up(state, record) && !pce::gap_of(state, record) && (!loses_power || rides_out_power_loss)) {
      promised.push_back(request);
    }
  }
  if (promised.empty()) {
    return;
  }
  note("one failure", loses_power ? name_of(node) : network_.describe(link));
  cluster_.kill_pce();
  if (loses_power) {
    cluster_.power_off(node);
    run_for(longest_silence);
  } else {
    if (pick(2) == 0) {
      cluster_.kill_daemon(node);
    }
    cut_.insert({link, opposite(link)});
    cluster_.set_cut(node, link, true);
  }
  for (Duration waited{}; waited < 3s && fault_.empty(); waited += std::max(waited, longest_local_gap)) {
    for (const control::Request& request : promised) {
      const bool is_due =
          waited >= (request.options.protection.kind == Protect::path ? longest_path_gap : longest_local_gap);
      require(!is_due || cluster_.send(network_.node_named(request.ingress), request.name).size() == 1,
              request.name + " is protected, and one failure has stopped it");
    }
    run_for(std::max(waited, longest_local_gap));
  }
  tally_["protected LSP held against a failure"] += promised.size();
  heal();
}

void Storm::check_return() {
  pce::State* state = &cluster_.ask_pce();
  delete_all([&](const pce::Record& record) {
    const pce::Record* standby = pce::partner_record(*state, record.request);
    return !is_in_place(*state, record) || pce::gap_of(*state, record) ||
           (standby != nullptr && !is_in_place(*state, *standby)) ||
           (record.request.options.wavelength && few_converters_);
  });
  if (!fault_.empty() ||
      !std::ranges::all_of(state->records, [&](auto& it) { return is_in_place(*state, it.second); })) {
    return;
  }
  std::map<std::string, std::vector<RouteHop>> routes;
  for (const auto& [name, record] : state->records) {
    routes[name] = record.working.current()->spec.route;
  }
  const std::size_t labels = state->books->packets.labels();
  take_steps(8, false);
  heal();
  state = &cluster_.ask_pce();
  const auto shortfall = [&]() -> std::string {
    // With its protection, such an LSP may hold more on its detour than any one move gives back.
    const auto is_held_away = [&](const auto& it) {
      const pce::Record& record = it.second;
      return record.working.home && record.working.current() != nullptr &&
             pce::protection_of(record).kind != Protect::none &&
             (pce::home_obstacle(*state, record.request, record.working) ||
              !pce::place_at_home(*state, record.request, record.working));
    };
    if (std::ranges::any_of(state->records, is_held_away)) {
      return "";
    }
    for (const auto& [name, record] : state->records) {
      if (!routes.contains(name)) {
        continue;
      }
      if (!is_path_up(*state, record)) {
        return name + " was up before the faults, and is not after the repair";
      }
      // One stays away only if it would have to be broken, and that would save nothing.
      if (record.working.current()->spec.route != routes.at(name) &&
          (!record.working.home || record.working.home->route != routes.at(name) ||
           (!pce::home_obstacle(*state, record.request, record.working) &&
            pce::place_at_home(*state, record.request, record.working)))) {
        return name + " has not returned to its route";
      }
    }
    return state->books->packets.labels() > labels ? "the network has more labels after the repair than before" : "";
  };
  for (int waits = 0; waits < 60 && fault_.empty() && !shortfall().empty(); ++waits) {
    run_for(1s);
  }
  require(shortfall().empty(), shortfall());
  tally_["LSP held against its former route"] += routes.size();
  for (const pce::NetworkEvent& event : state->events) {
    tally_["homecoming"] += event.text == "back on its former route" ? 1 : 0;
  }
}

}  // namespace gmpls::test
