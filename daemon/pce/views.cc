#include "daemon/pce/views.h"

#include "daemon/api/requests.h"
#include "daemon/api/views.h"
#include "daemon/common/loop.h"
#include "daemon/survey/survey.h"
#include "lib/pce/companions.h"
#include "lib/pce/cover.h"
#include "lib/pce/health.h"

namespace gmpls {
namespace {

void put_node_state(v1::Node* out, const pce::State& state, NodeId id) {
  const pce::Peer& peer = state.peer(id);
  out->set_available(peer.is_available());
  out->set_reason(peer.is_available() ? "" : peer.absence);
  out->set_router(peer.router);
  out->set_labels(state.books->packets.table(id).size());
  out->set_converters_in_use(peer.spectrum.converters_in_use);
  out->set_drained(state.drained.contains({peer.config.name}));
  out->set_debts(peer.debts.size());
  if (!peer.router) {
    const PlaneAbilities& can = abilities_of(peer.config.plane);
    v1::Forwarding* forwarding = out->mutable_forwarding();
    forwarding->set_kind(std::string(can.name));
    forwarding->set_max_stack(can.max_stack);
    forwarding->set_per_fibre(can.per_fibre);
    forwarding->set_trees(can.trees);
    forwarding->set_wavelengths(can.wavelengths);
    forwarding->set_counters(can.counters);
  }
}

void put_link_state(v1::Link* out, const pce::State& state, LinkId id) {
  const Network& network = state.network();
  const Occupancy& packets = state.books->packets;
  out->set_state(api::to_api(state.link_state(id)));
  out->set_drained(state.drained.contains(pce::Resource::link(out->from(), out->to())));
  out->set_reserved(packets.load(id).bps);
  out->set_wavelengths_in_use(state.books->wavelengths[id]);
  if (network.rules.label_space == LabelSpace::per_fibre) {
    out->set_labels(packets.table(network.link(id).to).size(id));
  }
}

/// Each link gets the first reason for which an LSP on it should move.
void put_warnings(v1::Network& view, const pce::State& state) {
  for (const std::string& name : state.repairs.misplaced) {
    const pce::Instance* instance = state.records.at(name).working.find(pce::is_held);
    if (instance == nullptr || !instance->booking) {
      continue;
    }
    for (const Hop& hop : instance->booking->lsp().hops) {
      v1::Link* link = view.mutable_links(static_cast<int>(raw(hop.link)));
      if (const auto why = link->warning().empty() ? pce::breach_at(state, *instance, hop) : std::nullopt) {
        link->set_warning(name + " should move: " + to_string(*why));
      }
    }
  }
}

void put_hops(api::Repeated<v1::Hop>* out, const pce::State& state, const std::vector<RouteHop>& route) {
  const Network& network = state.network();
  for (const RouteHop& hop : route) {
    v1::Hop* item = out->Add();
    item->set_address(to_string(hop.interface));
    item->set_depth(hop.depth);
    const auto link = state.te.arriving_at(hop.interface);
    item->set_from(link ? network.node(network.link(*link).from).name : "?");
    item->set_to(link ? network.node(network.link(*link).to).name : item->address());
  }
}

/// To its slowest egress.
std::optional<double> delay_of(const Network& network, const pce::Instance& instance) {
  if (!instance.booking) {
    return std::nullopt;
  }
  const Lsp& lsp = instance.booking->lsp();
  double slowest = 0;
  for (const NodeId egress : lsp.to) {
    slowest = std::max(slowest, extent_of(network, route_to(network, lsp, egress)).delay);
  }
  return api::if_set(slowest != Extent::endless, slowest);
}

void put_protection(v1::ProtectionState* out, const pce::State& state, const pce::Record& record) {
  if (const auto gap = pce::gap_of(state, record)) {
    out->set_gap(to_string(*gap));
  }
  out->set_carrying(std::string(to_string(pce::carrier_of(state, record))));
  api::put(out->mutable_bypasses(), pce::bypasses_of(state, record));
  const pce::Record* standby = pce::partner_record(state, record.request);
  if (const pce::Instance* current = standby != nullptr ? standby->working.current() : nullptr) {
    put_hops(out->mutable_standby(), state, current->spec.route);
    if (const auto delay = delay_of(state.network(), *current)) {
      out->set_standby_delay(*delay);
    }
  }
}

}  // namespace

v1::Network network_view(const pce::State& state) {
  const Network& network = state.network();
  v1::Network view = survey::network_view(state.te);
  for (v1::Node& node : *view.mutable_nodes()) {
    put_node_state(&node, state, network.node_named(node.name()));
  }
  for (const LinkId link : network.link_ids()) {
    put_link_state(view.mutable_links(static_cast<int>(raw(link))), state, link);
  }
  put_warnings(view, state);
  view.set_lsps(state.lsp_count());
  view.set_labels(state.books->packets.labels());
  view.set_default_method(state.settings.method);
  view.set_store_error(state.store_fault.value_or(""));
  return view;
}

void put_lsp(v1::Lsp* out, const pce::State& state, const pce::Record& record, Paths paths) {
  api::put(out, record.request);
  if (pce::protection_of(record).kind != Protect::none && !pce::is_companion(record)) {
    put_protection(out->mutable_protection(), state, record);
  }
  const pce::Condition condition =
      paths == Paths::apart ? pce::path_condition(state, record) : pce::condition_of(state, record);
  out->set_state(static_cast<v1::LspState>(condition.kind));
  if (condition.reason) {
    out->set_reason(to_string(*condition.reason));
    out->set_cause(std::string(to_string(condition.reason->cause)));
  }
  if (condition.kind == pce::Condition::Kind::partial) {
    api::put(out->mutable_missing(), condition.missing);
  }
  for (const auto& instance : record.working.instances) {
    v1::Instance* item = out->add_instances();
    item->set_id(instance->spec.instance);
    item->set_phase(std::string(to_string(instance->phase)));
  }
  if (record.working.home) {
    put_hops(out->mutable_home(), state, record.working.home->route);
  }
  const pce::Instance* shown = condition.instance;
  put_hops(out->mutable_hops(), state, shown != nullptr ? shown->spec.route : record.request.route);
  if (shown == nullptr) {
    return;
  }
  out->set_install(api::to_api(shown->spec.install));
  // It may have yet to follow a change.
  if (paths == Paths::apart) {
    out->set_bandwidth(shown->spec.bandwidth.bps);
  }
  if (const auto delay = delay_of(state.network(), *shown)) {
    out->set_delay(*delay);
  }
  if (const auto why = state.repairs.misplaced.contains(record.request.name) ? breach(state, *shown) : std::nullopt) {
    out->set_warning(to_string(*why));
    out->set_warning_cause(std::string(to_string(why->cause)));
  }
}

v1::EventPage events_since(const pce::State& state, std::uint64_t seen) {
  v1::EventPage page;
  const std::size_t count = std::min<std::uint64_t>(state.events_logged - seen, state.events.size());
  for (std::size_t index = state.events.size() - count; index < state.events.size(); ++index) {
    const pce::NetworkEvent& event = state.events[index];
    api::put(page.add_events(), event.subject, {event.time, event.text}, wall_time(event.time));
  }
  page.set_seen(state.events_logged);
  return page;
}

}  // namespace gmpls
