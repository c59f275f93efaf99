#include "daemon/config/links.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "lib/formats/yaml_network.h"

namespace gmpls::config {
namespace {

constexpr std::size_t min_secret_size = 16;

Abilities abilities_in(const YamlMap& link, Abilities abilities) {
  with(link, "ordinary_router",
       [&](const YamlValue& ordinary) { abilities = ordinary.boolean() ? Abilities::ordinary_router() : Abilities(); });
  with(link, "understands", [&](const YamlValue& value) {
    const YamlMap map = value.map({"private_objects", "generalized", "hello", "refresh_reduction", "keepalives"});
    flag(map, "private_objects", abilities.private_objects);
    flag(map, "generalized", abilities.generalized);
    flag(map, "hello", abilities.hello);
    flag(map, "refresh_reduction", abilities.refresh_reduction);
    flag(map, "keepalives", abilities.keepalives);
  });
  return abilities;
}

std::vector<IntegrityKey> keys_in(const YamlValue& list) {
  std::vector<IntegrityKey> keys;
  for (const YamlValue& item : list.list()) {
    const YamlMap map = item.map({"id", "secret", "algorithm"});
    IntegrityKey key{map.required("id").integer<std::uint64_t>(0, (1ULL << 48U) - 1)};
    key.secret = map.required("secret").text();
    if (key.secret.size() < min_secret_size) {
      map.required("secret").fail(fmt::format("a secret needs at least {} characters", min_secret_size));
    }
    with(map, "algorithm", [&](const YamlValue& value) {
      key.algorithm = static_cast<IntegrityKey::Algorithm>(choice(value, {"hmac-sha256", "hmac-md5"}));
    });
    if (std::ranges::count(keys, key.id, &IntegrityKey::id) > 0) {
      map.required("id").fail("the link has two keys with this id");
    }
    keys.push_back(std::move(key));
  }
  return keys;
}

/// The keys that a link and an interface both have.
void read_link_attributes(const YamlMap& map, LinkConfig& link) {
  with(map, "remote_router_id", [&](const YamlValue& id) { link.remote_router_id = address_in(id); });
  with(map, "capacity", [&](const YamlValue& rate) { link.capacity = rate.rate(); });
  with(map, "metric", [&](const YamlValue& metric) {
    link.metric = metric.number();
    if (link.metric < 0) {
      metric.fail("a metric may not be negative");
    }
  });
  with(map, "mtu", [&](const YamlValue& mtu) { link.mtu = mtu.integer<std::uint32_t>(576, 65'000); });
  with(map, "groups", [&](const YamlValue& groups) {
    for (const YamlValue& group : one_or_more(groups)) {
      link.groups |= 1U << group.integer<unsigned>(0, 31);
    }
  });
  with(map, "reaches", [&](const YamlValue& prefixes) {
    std::ranges::transform(one_or_more(prefixes), std::back_inserter(link.reaches), prefix_in);
  });
  with(map, "wavelengths",
       [&](const YamlValue& count) { link.wavelengths = count.integer<std::uint32_t>(0, max_channels); });
  with(map, "penalties", [&](const YamlValue& penalties) {
    for (const YamlValue& penalty : penalties.list()) {
      link.penalties.push_back(penalty.integer<std::uint32_t>());
    }
    if (link.penalties.size() > link.wavelengths.value_or(max_channels)) {
      penalties.fail("there are more penalties than wavelengths");
    }
  });
  Link distances;
  read_distances(map, distances);
  link.length = distances.length;
  link.delay = distances.delay;
  link.srlgs = std::move(distances.srlgs);
  link.abilities = abilities_in(map, link.abilities);
  with(map, "keys", [&](const YamlValue& keys) { link.keys = keys_in(keys); });
}

LinkConfig link_in(const YamlValue& value, PortId default_id) {
  const YamlMap map = value.map(
      {"id",        "neighbour",  "local",  "remote",  "remote_router_id", "remote_id",   "capacity", "metric",
       "mtu",       "max_labels", "groups", "reaches", "ordinary_router",  "understands", "keys",     "wavelengths",
       "penalties", "length",     "delay",  "srlgs",   "control"});
  LinkConfig link{default_id, name_in(map.required("neighbour")), address_in(map.required("local")),
                  address_in(map.required("remote"))};
  with(map, "id", [&](const YamlValue& id) { link.id = PortId{id.integer<std::uint32_t>(1)}; });
  with(map, "remote_id", [&](const YamlValue& id) {
    link.remote_id = PortId{id.integer<std::uint32_t>(1)};
    map.required("remote_router_id");
  });
  with(map, "max_labels", [&](const YamlValue& most) { link.max_labels = most.integer<std::uint32_t>(); });
  with(map, "control", [&](const YamlValue& id) { link.control = PortId{id.integer<std::uint32_t>(1)}; });
  read_link_attributes(map, link);
  return link;
}

InterfaceConfig interface_in(const YamlValue& value, PortId default_id) {
  // A neighbour that is found may be any vendor's, so assume an ordinary router.
  InterfaceConfig interface{.link = {.id = default_id, .abilities = Abilities::ordinary_router()}};
  if (!value.is_map()) {
    interface.device = device_in(value);
    return interface;
  }
  const YamlMap map = value.map({"name", "id", "neighbour", "remote", "remote_router_id", "capacity", "metric", "mtu",
                                 "groups", "reaches", "ordinary_router", "understands", "keys", "wavelengths",
                                 "penalties", "length", "delay", "srlgs"});
  interface.device = device_in(map.required("name"));
  LinkConfig& link = interface.link;
  with(map, "id",
       [&](const YamlValue& id) { link.id = PortId{id.integer<std::uint32_t>(1, InterfaceConfig::max_id)}; });
  with(map, "neighbour", [&](const YamlValue& name) { link.neighbour = name_in(name); });
  with(map, "remote", [&](const YamlValue& address) { link.remote_address = address_in(address); });
  read_link_attributes(map, link);
  return interface;
}

bool has_usable_control(const NodeConfig& node, const LinkConfig& link) {
  const LinkConfig* channel = node.find_link(link.control.value_or(link.id));
  return channel != nullptr && channel->neighbour == link.neighbour && !channel->control;
}

}  // namespace

NodeConfig node_in(const YamlMap& map, NodeConfig node) {
  if (node.name.empty() || map.find("name")) {
    node.name = name_in(map.required("name"));
  }
  if (node.router_id == Ipv4{} || map.find("router_id")) {
    node.router_id = address_in(map.required("router_id"));
  }
  with(map, "max_labels", [&](const YamlValue& most) { node.max_labels = most.integer<std::uint32_t>(); });
  node.position = read_position(map);
  with(map, "links", [&](const YamlValue& links) {
    std::set<std::pair<Ipv4, Ipv4>> ends;
    for (const YamlValue& item : links.list()) {
      LinkConfig link = link_in(item, PortId{static_cast<std::uint32_t>(node.links.size() + 1)});
      if (node.find_link(link.id) != nullptr) {
        item.fail(fmt::format("two links have the id {}", raw(link.id)));
      }
      if (!ends.emplace(link.local_address, link.remote_address).second || link.local_address == link.remote_address) {
        item.fail("each link needs its own pair of two different addresses");
      }
      node.links.push_back(std::move(link));
    }
    for (std::size_t index = 0; index < node.links.size(); ++index) {
      if (!has_usable_control(node, node.links[index])) {
        links.list()[index].fail(
            "`control` must be the id of another link to the same neighbour, which has no `control`");
      }
    }
  });
  return node;
}

std::vector<InterfaceConfig> interfaces_in(const YamlMap& map) {
  std::vector<InterfaceConfig> interfaces;
  std::set<PortId> ids;
  with(map, "links", [&](const YamlValue& links) {
    for (const YamlValue& item : links.list()) {
      ids.insert(link_in(item, PortId{static_cast<std::uint32_t>(ids.size() + 1)}).id);
    }
  });
  with(map, "interfaces", [&](const YamlValue& list) {
    for (const YamlValue& item : one_or_more(list)) {
      InterfaceConfig interface = interface_in(item, PortId{static_cast<std::uint32_t>(ids.size() + 1)});
      if (std::ranges::count(interfaces, interface.device, &InterfaceConfig::device) > 0) {
        item.fail(fmt::format("the interface {} is listed twice", interface.device));
      }
      if (!ids.insert(interface.link.id).second) {
        item.fail(fmt::format("another link or interface has the id {}", raw(interface.link.id)));
      }
      interfaces.push_back(std::move(interface));
    }
  });
  return interfaces;
}

}  // namespace gmpls::config
