// How a node describes itself and its links to the PCE.
#include <cmath>

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "lib/network/input_error.h"

namespace gmpls::api {
namespace {

void put_link(v1::LinkDescription* out, const LinkConfig& link) {
  out->set_id(raw(link.id));
  out->set_neighbour(link.neighbour);
  out->set_local_address(link.local_address.value);
  out->set_remote_address(link.remote_address.value);
  if (link.remote_router_id) {
    out->set_remote_router_id(link.remote_router_id->value);
  }
  if (link.remote_id) {
    out->set_remote_id(raw(*link.remote_id));
  }
  if (link.capacity) {
    out->set_capacity(link.capacity->bps);
  }
  out->set_metric(link.metric);
  if (link.max_labels) {
    out->set_max_labels(*link.max_labels);
  }
  out->set_groups(link.groups);
  if (link.wavelengths) {
    out->set_wavelengths(*link.wavelengths);
  }
  if (link.length) {
    out->set_length(*link.length);
  }
  if (link.delay) {
    out->set_delay(*link.delay);
  }
  out->mutable_srlgs()->Assign(link.srlgs.begin(), link.srlgs.end());
  out->set_standard_objects_only(!link.abilities.private_objects);
}

LinkConfig link_of(const v1::LinkDescription& link) {
  const auto is_a_size = [](double number) { return std::isfinite(number) && number >= 0; };
  if ((link.has_remote_id() && !link.has_remote_router_id()) ||
      !std::ranges::all_of(std::array{link.metric(), link.length(), link.delay()}, is_a_size) || link.capacity() < 0 ||
      link.capacity() > max_rate.bps) {
    throw InputError(fmt::format("the link to {} is not well described", link.neighbour()));
  }
  return {.id = PortId{link.id()},
          .neighbour = link.neighbour(),
          .local_address = {link.local_address()},
          .remote_address = {link.remote_address()},
          .remote_router_id = if_set(link.has_remote_router_id(), Ipv4{link.remote_router_id()}),
          .capacity = if_set(link.has_capacity(), Rate{link.capacity()}),
          .metric = link.metric(),
          .max_labels = if_set(link.has_max_labels(), link.max_labels()),
          .remote_id = if_set(link.has_remote_id(), PortId{link.remote_id()}),
          .groups = link.groups(),
          .abilities = {.private_objects = !link.standard_objects_only()},
          .wavelengths = if_set(link.has_wavelengths(), link.wavelengths()),
          .length = if_set(link.has_length(), link.length()),
          .delay = if_set(link.has_delay(), link.delay()),
          .srlgs = {link.srlgs().begin(), link.srlgs().end()}};
}

}  // namespace

void put(v1::NodeDescription* out, const NodeConfig& config) {
  out->set_name(config.name);
  out->set_network(config.network);
  out->set_router_id(config.router_id.value);
  put(out->mutable_rules(), config.rules);
  if (config.max_labels) {
    out->set_max_labels(*config.max_labels);
  }
  if (config.converters) {
    out->set_converters(*config.converters);
  }
  if (config.position) {
    out->set_lon(config.position->lon);
    out->set_lat(config.position->lat);
  }
  out->set_first_channel(config.grid.first);
  out->set_not_geographic(!config.geographic);
  out->set_forwarding(std::string(abilities_of(config.plane).name));
  for (const LinkConfig& link : config.links) {
    put_link(out->add_links(), link);
  }
}

NodeConfig get(const v1::NodeDescription& description) {
  if (description.name().empty()) {
    throw InputError("a node must have a name");
  }
  NodeConfig config{description.name(), description.network(), {description.router_id()}, get(description.rules())};
  config.max_labels = if_set(description.has_max_labels(), description.max_labels());
  config.converters = if_set(description.has_converters(), description.converters());
  config.position = if_set(description.has_lon(), Position{description.lon(), description.lat()});
  config.grid.first = std::clamp(description.first_channel(), -Grid::max_number, Grid::max_number);
  config.geographic = !description.not_geographic();
  config.plane = description.forwarding().empty() ? Plane::simulated : parse_plane(description.forwarding());
  for (const v1::LinkDescription& link : description.links()) {
    config.links.push_back(link_of(link));
  }
  return config;
}

}  // namespace gmpls::api
