#include "daemon/pce/views.h"

#include "daemon/api/views.h"
#include "daemon/common/loop.h"
#include "lib/pce/wavelengths.h"

namespace gmpls {
namespace {

void put_node(v1::Node* out, const pce::State& state, NodeId id) {
  const Node& node = state.network().node(id);
  const pce::Peer& peer = state.peer(id);
  out->set_name(node.name);
  out->set_router_id(to_string(peer.config.router_id));
  out->set_available(peer.ready || peer.router);
  out->set_reason(out->available() ? "" : peer.absence);
  out->set_router(peer.router);
  out->set_labels(state.occupancy->table(id).size());
  if (node.max_labels) {
    out->set_max_labels(*node.max_labels);
  }
  if (node.converters) {
    out->set_converters(*node.converters);
  }
  if (node.position) {
    out->set_lon(node.position->lon);
    out->set_lat(node.position->lat);
  }
}

void put_link(v1::Link* out, const pce::State& state, LinkId id) {
  const Network& network = state.network();
  const Link& link = network.link(id);
  out->set_id(raw(id));
  out->set_from(network.node(link.from).name);
  out->set_to(network.node(link.to).name);
  out->set_from_port(raw(state.topology->port(id).id));
  out->set_to_port(raw(state.topology->port(opposite(id)).id));
  out->set_address(to_string(state.topology->arrival(id)));
  out->set_state(api::to_api(state.link_state(id)));
  out->set_reserved(state.occupancy->load(id).bps);
  out->set_metric(link.metric);
  if (link.capacity) {
    out->set_capacity(link.capacity->bps);
  }
  if (network.rules.label_space == LabelSpace::per_fibre) {
    out->set_labels(state.occupancy->table(link.to).size(id));
  }
  if (link.wavelengths) {
    out->set_wavelengths(*link.wavelengths);
  }
  if (link.max_labels) {
    out->set_max_labels(*link.max_labels);
  }
}

}  // namespace

v1::Network network_view(const pce::State& state) {
  const Network& network = state.network();
  v1::Network view;
  view.set_name(network.name);
  api::put(view.mutable_rules(), network.rules);
  for (const NodeId node : network.node_ids()) {
    put_node(view.add_nodes(), state, node);
  }
  const auto lit = pce::wavelengths_in_use(state);
  for (const LinkId link : network.link_ids()) {
    put_link(view.add_links(), state, link);
    view.mutable_links()->rbegin()->set_wavelengths_in_use(lit[link]);
  }
  view.set_lsps(state.records.size());
  view.set_labels(state.occupancy->labels());
  view.set_default_method(state.settings.method);
  view.set_store_error(state.store_fault.value_or(""));
  return view;
}

void put_lsp(v1::Lsp* out, const pce::State& state, const pce::Record& record) {
  api::put(out, record.spec);
  if (record.deleting) {
    out->set_state(v1::LSP_STATE_DELETING);
  } else if (record.is_up()) {
    out->set_state(v1::LSP_STATE_UP);
  } else if (record.trouble) {
    out->set_state(v1::LSP_STATE_DOWN);
    out->set_reason(*record.trouble);
  }
  if (!record.is_up() && !state.is_ready(record.spec.ingress)) {
    out->set_reason(state.absence(record.spec.ingress));
  }
  if (!record.installed && !record.next && !record.spec.pinned) {
    return;
  }
  const Network& network = state.network();
  for (const RouteHop& hop : record.spec.route) {
    v1::Hop* item = out->add_hops();
    item->set_address(to_string(hop.interface));
    item->set_depth(hop.depth);
    const auto link = state.topology->arriving_at(hop.interface);
    item->set_from(link ? network.node(network.link(*link).from).name : "?");
    item->set_to(link ? network.node(network.link(*link).to).name : item->address());
  }
}

v1::EventPage events_since(const pce::State& state, std::uint64_t seen) {
  v1::EventPage page;
  const std::size_t count = std::min<std::uint64_t>(state.events_logged - seen, state.events.size());
  for (std::size_t index = state.events.size() - count; index < state.events.size(); ++index) {
    const pce::NetworkEvent& event = state.events[index];
    api::put(page.add_events(), event.subject, {event.time, event.text}, wall_time(event.time));
  }
  return page;
}

}  // namespace gmpls
