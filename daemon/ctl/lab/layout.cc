#include "daemon/ctl/lab/layout.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/formats/escape.h"
#include "lib/formats/yaml_network.h"
#include "lib/labels/wavelength.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {

YamlInline tls_files(const std::string& directory, const std::string& stem) {
  return YamlInline::map()
      .add("ca", directory + "/ca.pem")
      .add("certificate", directory + "/" + stem + ".pem")
      .add("key", directory + "/" + stem + ".key")
      .add("revoked", directory + "/revoked.pem");
}

YamlInline link_item(const LinkConfig& link) {
  YamlInline item = YamlInline::map();
  item.add("id", raw(link.id))
      .add("neighbour", link.neighbour)
      .add("local", to_string(link.local_address))
      .add("remote", to_string(link.remote_address))
      .add("remote_router_id", to_string(*link.remote_router_id))
      .add_if_set("remote_id", link.remote_id ? std::optional(raw(*link.remote_id)) : std::nullopt)
      .add_if_set("capacity", link.capacity)
      .add("metric", link.metric)
      .add_if_set("wavelengths", link.wavelengths)
      .add_if_set("max_labels", link.max_labels)
      .add_if_set("length", link.length)
      .add_if_set("delay", link.delay);
  if (!link.srlgs.empty()) {
    YamlInline groups = YamlInline::list();
    for (const std::uint32_t group : link.srlgs) {
      groups.add(group);
    }
    item.add("srlgs", groups);
  }
  if (!link.keys.empty()) {
    const IntegrityKey& key = link.keys.front();
    item.add("keys", YamlInline::list().add(YamlInline::map().add("id", key.id).add("secret", key.secret)));
  }
  return item;
}

void write_node_keys(YamlWriter& out, const Node& node) {
  if (node.max_labels) {
    out.field("max_labels", *node.max_labels);
  }
  if (node.converters) {
    out.field("converters", *node.converters);
  }
  if (node.position) {
    out.field("lon", node.position->lon);
    out.field("lat", node.position->lat);
  }
}

std::map<LinkId, std::vector<NodeId>> nodes_beyond(const Network& network, NodeId from) {
  std::map<LinkId, std::vector<NodeId>> by_link;
  IdVector<NodeId, std::optional<LinkId>> first_hop(network.node_count());
  std::vector<NodeId> queue{from};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const NodeId node = queue[next];
    for (const LinkId link : network.out_links(node)) {
      const NodeId far = network.link(link).to;
      if (far != from && !first_hop[far]) {
        first_hop[far] = first_hop[node].value_or(link);
        queue.push_back(far);
        if (node != from) {
          by_link[*first_hop[far]].push_back(far);
        }
      }
    }
  }
  return by_link;
}

std::string node_stem(const Network& network, NodeId node) { return node_stem(raw(node) + 1, network.node(node).name); }

std::string node_stem(std::uint32_t number, const std::string& name) {
  return fmt::format("{}-{}", number, file_safe(name, 32));
}

Layout::Layout(const Network& network, LabSettings settings) : network_(network), settings_(std::move(settings)) {
  const std::size_t max_links = (0x10000 - first_link_offset) / (settings_.bridged ? 8 : 2);
  if (network.node_count() == 0 || network.node_count() > max_lab_nodes || network.link_count() / 2 >= max_links) {
    throw InputError(fmt::format("a lab has from 1 to {} nodes, and fewer than {} links", max_lab_nodes, max_links));
  }
  if (const auto fault = rules_fault(settings_.plane, network.rules)) {
    throw InputError(*fault + "; --label-space and --max-stack change the rules");
  }
}

Ipv4 Layout::address(LinkId link) const {
  return {settings_.base.value + first_link_offset +
          (settings_.bridged ? raw(link) / 2 * 8 + 2 + raw(link) % 2 : raw(link))};
}

Ipv4 Layout::traffic_address(Ipv4 router_id) { return {namespace_base.value + 0x10000 + (router_id.value & 0xffffU)}; }

std::uint32_t Layout::port(LinkId link) const {
  const auto links = network_.out_links(network_.link(link).from);
  return static_cast<std::uint32_t>(std::ranges::find(links, link) - links.begin() + 1);
}

LinkConfig Layout::link_config(LinkId fibre) const {
  const Link& link = network_.link(fibre);
  LinkConfig config{.id = PortId{port(fibre)},
                    .neighbour = network_.node(link.to).name,
                    .local_address = address(fibre),
                    .remote_address = address(opposite(fibre)),
                    .remote_router_id = router_id(link.to),
                    .capacity = link.capacity,
                    .metric = link.metric,
                    .max_labels = network_.link(opposite(fibre)).max_labels,
                    .wavelengths = link.wavelengths > max_channels ? max_channels : link.wavelengths,
                    .length = link.length,
                    .delay = link.delay,
                    .srlgs = link.srlgs};
  if (settings_.unnumbered) {
    config.remote_id = PortId{port(opposite(fibre))};
  }
  if (!settings_.secret.empty()) {
    config.keys.push_back({.id = 1, .secret = fmt::format("{}-{}", settings_.secret, raw(fibre) / 2)});
  }
  return config;
}

std::optional<double> Layout::keepalive() const {
  // On one machine, hundreds of switches that each send four keepalives a second would keep a core busy.
  const double spaced = static_cast<double>(network_.node_count()) / 200;
  const double usual = std::chrono::duration<double>(NodeConfig().keepalive).count();
  return settings_.keepalive || spaced <= usual ? settings_.keepalive : spaced;
}

std::string Layout::node_config(NodeId id) const {
  const Node& node = network_.node(id);
  const Rules& rules = network_.rules;
  YamlWriter out;
  out.field("name", node.name);
  out.field("network", network_.name);
  out.field("router_id", to_string(router_id(id)));
  YamlInline rules_map = YamlInline::map();
  rules_map.add("label_space", to_string(rules.label_space))
      .add("php", rules.php)
      .add("max_stack", rules.max_stack ? YamlInline(unsigned{*rules.max_stack}) : YamlInline("none"));
  add_distance_rules(rules_map, rules);
  out.field("rules", rules_map);
  write_node_keys(out, node);
  if (!network_.geographic) {
    out.field("geographic", false);
  }
  YamlInline switch_keys = YamlInline::map();
  if (settings_.plane != Plane::simulated) {
    switch_keys.add("forwarding", std::string(abilities_of(settings_.plane).name));
  }

  if (settings_.pce_machine.empty()) {
    out.field("listen", "unix:node.sock");
    out.field("store", "node.db");
    if (settings_.open_sockets) {
      out.field("socket_mode", "all");
    }
    out.field("pce", settings_.tls ? to_string(pce_host()) + ":7400" : "unix:../../pce.sock");
    if (settings_.tls) {
      out.field("tls", tls_files("../../tls", fmt::format("node-{}", raw(id) + 1)));
    }
    switch_keys.add("listen", "unix:switch.sock").add_if_set("keepalive", keepalive());
    // A namespace is shared with no other software, so its labels can start where a plan's do.
    if (settings_.plane != Plane::simulated) {
      switch_keys.add("labels", "16-131071");
    }
    out.field("switch", switch_keys);
  } else {
    out.field("pce", settings_.pce_machine + ":7400");
    out.field("tls", tls_files("tls", "node"));
    if (settings_.keepalive || settings_.plane != Plane::simulated) {
      out.field("switch", switch_keys.add_if_set("keepalive", settings_.keepalive));
    }
  }
  out.field("rsvp", YamlInline::map()
                        .add("transport", settings_.udp ? "udp" : "ip")
                        .add_if_set("refresh", settings_.refresh)
                        .add_if_set("recovery_time", settings_.recovery_time));
  auto beyond = nodes_beyond(network_, id);
  out.open("links");
  for (const LinkId fibre : network_.out_links(id)) {
    YamlInline prefixes = YamlInline::list();
    for (const NodeId far : beyond[fibre]) {
      prefixes.add(to_string(router_id(far)));
    }
    out.item(link_item(link_config(fibre)).add("reaches", prefixes));
  }
  out.close();
  return out.text();
}

std::string Layout::pce_config() const {
  YamlWriter out;
  if (settings_.pce_machine.empty()) {
    YamlInline addresses = YamlInline::list().add("unix:pce.sock");
    out.field("listen", settings_.tls ? addresses.add(to_string(pce_host()) + ":7400") : addresses);
    out.field("store", "pce.db");
    if (settings_.open_sockets) {
      out.field("socket_mode", "all");
    }
  } else {
    out.field("listen", YamlInline::list().add("unix:/run/gmpls/pce.sock").add("0.0.0.0:7400"));
  }
  if (settings_.tls) {
    out.field("tls", tls_files("tls", "pce"));
  }
  if (!settings_.http.empty()) {
    out.field("http", settings_.http);
  }
  if (!settings_.method.empty()) {
    out.field("method", settings_.method);
  }
  if (!settings_.revert_after.empty()) {
    out.field("revert_after", settings_.revert_after);
  }
  YamlInline plugins = YamlInline::list();
  for (const std::string& path : settings_.plugins) {
    plugins.add(std::filesystem::absolute(path).string());
  }
  out.field("plugins", plugins);
  return out.text();
}

}  // namespace gmpls::ctl
