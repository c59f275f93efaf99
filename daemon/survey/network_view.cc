// Between the TE database, the API's view of it, and the planner's Network.
#include "daemon/api/values.h"
#include "daemon/survey/survey.h"

namespace gmpls::survey {
namespace {

void put_node(v1::Node* out, const pce::TeDatabase& te, NodeId id) {
  const Node& node = te.network().node(id);
  out->set_name(node.name);
  out->set_router_id(to_string(te.config(id).router_id));
  out->set_available(true);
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

void put_link(v1::Link* out, const pce::TeDatabase& te, LinkId id) {
  const Network& network = te.network();
  const Link& link = network.link(id);
  out->set_id(raw(id));
  out->set_from(network.node(link.from).name);
  out->set_to(network.node(link.to).name);
  out->set_from_port(raw(te.port(id).id));
  out->set_to_port(raw(te.port(opposite(id)).id));
  out->set_address(to_string(te.arrival(id)));
  out->set_metric(link.metric);
  out->set_gone(!te.exists(id));
  out->mutable_srlgs()->Assign(link.srlgs.begin(), link.srlgs.end());
  if (link.capacity) {
    out->set_capacity(link.capacity->bps);
  }
  if (link.wavelengths) {
    out->set_wavelengths(*link.wavelengths);
  }
  if (link.max_labels) {
    out->set_max_labels(*link.max_labels);
  }
  if (const auto length = network.length(id)) {
    out->set_length(*length);
  }
  if (const auto delay = network.delay(id)) {
    out->set_delay(*delay);
  }
}

}  // namespace

v1::Network network_view(const pce::TeDatabase& te) {
  const Network& network = te.network();
  v1::Network view;
  view.set_name(network.name);
  api::put(view.mutable_rules(), network.rules);
  for (const NodeId node : network.node_ids()) {
    if (!te.is_forgotten(node)) {
      put_node(view.add_nodes(), te, node);
    }
  }
  for (const LinkId link : network.link_ids()) {
    put_link(view.add_links(), te, link);
  }
  return view;
}

Network network_of(const v1::Network& view) {
  Network network;
  network.name = view.name();
  network.rules = api::get(view.rules());
  // The view has every length that is known, so none is worked out from positions.
  network.geographic = false;
  for (const v1::Node& node : view.nodes()) {
    network.add_node({.name = node.name(),
                      .max_labels = api::if_set(node.has_max_labels(), node.max_labels()),
                      .converters = api::if_set(node.has_converters(), node.converters()),
                      .position = api::if_set(node.has_lon(), Position{node.lon(), node.lat()})});
  }
  LinkId last{};
  for (const v1::Link& link : view.links()) {
    if (link.gone()) {
      continue;
    }
    const Link fibre{.from = network.node_named(link.from()),
                     .to = network.node_named(link.to()),
                     .capacity = api::if_set(link.has_capacity(), Rate{link.capacity()}),
                     .metric = link.metric(),
                     .wavelengths = api::if_set(link.has_wavelengths(), link.wavelengths()),
                     .max_labels = api::if_set(link.has_max_labels(), link.max_labels()),
                     .length = api::if_set(link.has_length(), link.length()),
                     .delay = api::if_set(link.has_delay(), link.delay()),
                     .srlgs = {link.srlgs().begin(), link.srlgs().end()}};
    last = link.id() % 2 == 0 ? network.add_link_pair(fibre) : opposite(last);
    network.link(last) = fibre;
  }
  return network;
}

}  // namespace gmpls::survey
