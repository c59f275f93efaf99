#include "daemon/config/config.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>

#include <fmt/core.h>

#include "daemon/files/files.h"
#include "lib/formats/text.h"
#include "lib/formats/yaml.h"
#include "lib/formats/yaml_network.h"
#include "lib/labels/wavelength.h"

namespace gmpls {
namespace {

constexpr std::size_t min_secret_size = 16;

/// A config is read more than once, and a pipe would be empty the second time.
std::string read_config(const std::string& path) {
  if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
    throw InputError(fmt::format("cannot read {}: a config must be a regular file", path));
  }
  return read_file(path);
}

/// Calls `read` with the key's value if it has one.
template <typename Read>
void with(const YamlMap& map, std::string_view key, Read read) {
  if (const auto value = map.optional(key)) {
    read(*value);
  }
}

void flag(const YamlMap& map, std::string_view key, bool& target) {
  with(map, key, [&](const YamlValue& value) { target = value.boolean(); });
}

std::size_t choice(const YamlValue& value, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, value.view());
  if (found == choices.end()) {
    value.fail(unknown_name("value", value.view(), choices));
  }
  return found - choices.begin();
}

std::string name_in(const YamlValue& value) {
  if (value.view().empty()) {
    value.fail("a name may not be empty");
  }
  return composed(value.view());
}

Ipv4 address_in(const YamlValue& value) {
  const auto address = parse_ipv4(value.view());
  if (!address || *address == Ipv4{} || address->is_multicast()) {
    value.fail(fmt::format("'{}' is not a unicast IPv4 address", value.view()));
  }
  return *address;
}

Prefix parse_prefix(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto address = parse_ipv4(text.substr(0, slash));
  if (!address) {
    throw InputError(fmt::format("'{}' is not an IPv4 prefix", text));
  }
  return {*address, static_cast<std::uint8_t>(
                        slash == std::string_view::npos ? 32 : parse_integer(text.substr(slash + 1), 0, 32))};
}

Prefix prefix_in(const YamlValue& value) { return value.parse(parse_prefix); }

void seconds(const YamlMap& map, std::string_view key, std::chrono::milliseconds& target, double least = 0.01) {
  with(map, key, [&](const YamlValue& value) {
    if (value.number() < least || value.number() > 86'400) {
      value.fail(fmt::format("a time must be from {} to 86400 seconds", least));
    }
    target = std::chrono::round<std::chrono::milliseconds>(std::chrono::duration<double>(value.number()));
  });
}

std::vector<YamlValue> one_or_more(const YamlValue& value) {
  return value.is_list() ? value.list() : std::vector{value};
}

Abilities abilities_in(const YamlMap& link) {
  Abilities abilities;
  if (const auto ordinary = link.optional("ordinary_router"); ordinary && ordinary->boolean()) {
    abilities = Abilities::ordinary_router();
  }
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

LinkConfig link_in(const YamlValue& value, PortId default_id) {
  const YamlMap map = value.map(
      {"id",        "neighbour",  "local",  "remote",  "remote_router_id", "remote_id",   "capacity", "metric",
       "mtu",       "max_labels", "groups", "reaches", "ordinary_router",  "understands", "keys",     "wavelengths",
       "penalties", "length",     "delay",  "srlgs",   "control"});
  LinkConfig link{default_id, name_in(map.required("neighbour")), address_in(map.required("local")),
                  address_in(map.required("remote"))};
  with(map, "id", [&](const YamlValue& id) { link.id = PortId{id.integer<std::uint32_t>(1)}; });
  with(map, "remote_router_id", [&](const YamlValue& id) { link.remote_router_id = address_in(id); });
  with(map, "remote_id", [&](const YamlValue& id) {
    link.remote_id = PortId{id.integer<std::uint32_t>(1)};
    map.required("remote_router_id");
  });
  with(map, "capacity", [&](const YamlValue& rate) { link.capacity = rate.rate(); });
  with(map, "metric", [&](const YamlValue& metric) {
    link.metric = metric.number();
    if (link.metric < 0) {
      metric.fail("a metric may not be negative");
    }
  });
  with(map, "mtu", [&](const YamlValue& mtu) { link.mtu = mtu.integer<std::uint32_t>(576, 65'000); });
  with(map, "max_labels", [&](const YamlValue& most) { link.max_labels = most.integer<std::uint32_t>(); });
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
  with(map, "control", [&](const YamlValue& id) { link.control = PortId{id.integer<std::uint32_t>(1)}; });
  Link distances;
  read_distances(map, distances);
  link.length = distances.length;
  link.delay = distances.delay;
  link.srlgs = std::move(distances.srlgs);
  link.abilities = abilities_in(map);
  with(map, "keys", [&](const YamlValue& keys) { link.keys = keys_in(keys); });
  return link;
}

bool has_usable_control(const NodeConfig& node, const LinkConfig& link) {
  const LinkConfig* channel = node.find_link(link.control.value_or(link.id));
  return channel != nullptr && channel->neighbour == link.neighbour && !channel->control;
}

NodeConfig node_in(const YamlMap& map) {
  NodeConfig node{.name = name_in(map.required("name")), .router_id = address_in(map.required("router_id"))};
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

void read_rsvp(const YamlValue& value, NodeFile& file) {
  const YamlMap map =
      value.map({"transport", "port", "refresh", "setup_timeout", "hello", "restart_time", "recovery_time",
                 "enterprise", "explicit_null", "notify", "max_sessions_per_neighbour", "max_messages_per_second"});
  RsvpConfig& rsvp = file.node.rsvp;
  with(map, "transport",
       [&](const YamlValue& kind) { file.transport = static_cast<RsvpTransport>(choice(kind, {"ip", "udp"})); });
  with(map, "port", [&](const YamlValue& port) { file.rsvp_port = port.integer<std::uint16_t>(1); });
  seconds(map, "refresh", rsvp.refresh);
  seconds(map, "setup_timeout", rsvp.setup_timeout);
  seconds(map, "hello", rsvp.hello, 0);
  seconds(map, "restart_time", rsvp.restart_time, 0);
  seconds(map, "recovery_time", rsvp.recovery_time);
  flag(map, "explicit_null", rsvp.explicit_null);
  flag(map, "notify", rsvp.notify);
  for (const auto& [key, target] : {std::pair{"enterprise", &rsvp.enterprise},
                                    std::pair{"max_sessions_per_neighbour", &rsvp.max_sessions_per_neighbour},
                                    std::pair{"max_messages_per_second", &rsvp.max_messages_per_second}}) {
    if (const auto number = map.optional(key)) {
      *target = number->integer<std::uint32_t>(1);
    }
  }
}

TrafficConfig traffic_in(const YamlValue& value) {
  const YamlMap map = value.map({"device", "address", "mtu", "bindings"});
  TrafficConfig traffic;
  with(map, "device", [&](const YamlValue& device) {
    traffic.device = name_in(device);
    if (traffic.device.size() > 15 || traffic.device.find_first_of("/:% \t") != std::string::npos) {
      device.fail("a device's name has at most 15 bytes, and no space, '/', ':' or '%'");
    }
  });
  with(map, "address", [&](const YamlValue& address) { traffic.address = address_in(address); });
  with(map, "mtu", [&](const YamlValue& mtu) { traffic.mtu = mtu.integer<std::uint32_t>(576, 64'000); });
  with(map, "bindings", [&](const YamlValue& bindings) {
    for (const YamlValue& item : bindings.list()) {
      const YamlMap binding = item.map({"prefix", "lsp"});
      const Prefix prefix = binding.required("prefix").parse(parse_bound_prefix);
      if (std::ranges::count(traffic.bindings, prefix, &TrafficConfig::Binding::prefix) > 0) {
        item.fail("this prefix is bound twice");
      }
      traffic.bindings.push_back({prefix, name_in(binding.required("lsp"))});
    }
  });
  return traffic;
}

control::RouteLimits limits_in(const YamlValue& value) {
  const YamlMap map = value.map({"metric", "extra_delay", "max_stretch", "stretch_by"});
  const Rules rules = read_rules(value);
  const auto if_given = [&](std::string_view key, auto rule) {
    return map.optional(key) ? std::optional(rule) : std::nullopt;
  };
  return {if_given("metric", rules.metric), if_given("extra_delay", rules.extra_delay.value_or(INFINITY)),
          if_given("max_stretch", rules.max_stretch.value_or(INFINITY)), if_given("stretch_by", rules.stretch_by)};
}

/// Knows where the file lies, which relative paths need.
class ConfigFile {
 public:
  explicit ConfigFile(const std::string& path)
      : directory_(std::filesystem::absolute(path).parent_path()),
        source_(read_config(path), path),
        document_(source_) {}

  YamlValue root() const { return document_.root(); }
  std::string path_in(const YamlValue& value) const { return directory_ / name_in(value); }

  std::vector<std::string> paths_in(const YamlValue& value) const {
    std::vector<std::string> paths;
    for (const YamlValue& item : one_or_more(value)) {
      paths.push_back(path_in(item));
    }
    return paths;
  }

  std::string endpoint_in(const YamlValue& value, const rpc::Security& security) const {
    return value.parse([&](std::string_view text) {
      rpc::check_address(text, security);
      const auto path = rpc::socket_path(text);
      return path ? "unix:" + (directory_ / *path).string() : std::string(text);
    });
  }

  ServiceConfig service_in(const YamlMap& map, std::string_view stem) const {
    ServiceConfig service{
        {fmt::format("unix:/run/gmpls/{}.sock", stem)}, {}, fmt::format("/var/lib/gmpls/{}.db", stem)};
    flag(map, "insecure", service.security.insecure);
    with(map, "tls", [&](const YamlValue& value) {
      const YamlMap tls = value.map({"ca", "certificate", "key"});
      service.security.tls = {path_in(tls.required("ca")), path_in(tls.required("certificate")),
                              path_in(tls.required("key"))};
    });
    with(map, "listen", [&](const YamlValue& value) {
      service.listen.clear();
      for (const YamlValue& item : one_or_more(value)) {
        service.listen.push_back(endpoint_in(item, service.security));
      }
      if (service.listen.empty()) {
        value.fail("at least one address is needed");
      }
    });
    with(map, "store", [&](const YamlValue& value) { service.store = path_in(value); });
    with(map, "log", [&](const YamlValue& value) {
      const YamlMap log = value.map({"level", "format"});
      with(log, "level", [&](const YamlValue& level) {
        service.log.level = static_cast<log::Level>(choice(level, {"debug", "info", "warning", "error"}));
      });
      with(log, "format", [&](const YamlValue& format) { service.log.json = choice(format, {"text", "json"}) == 1; });
    });
    return service;
  }

 private:
  std::filesystem::path directory_;
  Source source_;
  YamlDocument document_;
};

}  // namespace

HttpAddress parse_http_address(std::string_view text) {
  HttpAddress address;
  if (const std::size_t colon = text.rfind(':'); colon != std::string_view::npos) {
    const auto host = text.substr(0, colon) == "localhost" ? address.host : parse_ipv4(text.substr(0, colon));
    if (!host) {
      throw InputError(fmt::format("'{}' is not a port, or an IPv4 address and a port", text));
    }
    address.host = *host;
    text.remove_prefix(colon + 1);
  }
  address.port = static_cast<std::uint16_t>(parse_integer(text, 1, 65'535));
  return address;
}

Prefix parse_bound_prefix(std::string_view text) {
  const Prefix prefix = parse_prefix(text);
  if (prefix.length < 32 && prefix.address.value << prefix.length != 0) {
    throw InputError(fmt::format("'{}' has bits set beyond its length", text));
  }
  return prefix;
}

NodeFile read_node_file(const std::string& path) {
  const ConfigFile input(path);
  const YamlMap map = input.root().map({"name",
                                        "network",
                                        "router_id",
                                        "rules",
                                        "max_labels",
                                        "lon",
                                        "lat",
                                        "links",
                                        "rsvp",
                                        "listen",
                                        "pce",
                                        "switch",
                                        "store",
                                        "tls",
                                        "insecure",
                                        "log",
                                        "traffic",
                                        "converters",
                                        "conversion_penalty",
                                        "geographic",
                                        "first_channel",
                                        "plugins"});
  NodeFile file{node_in(map), input.service_in(map, "node"), "", "unix:/run/gmpls/switch.sock"};
  flag(map, "geographic", file.node.geographic);
  with(map, "network", [&](const YamlValue& name) { file.node.network = name.text(); });
  with(map, "traffic", [&](const YamlValue& traffic) { file.traffic = traffic_in(traffic); });
  with(map, "rules", [&](const YamlValue& rules) { file.node.rules = read_rules(rules); });
  with(map, "converters", [&](const YamlValue& count) { file.node.converters = count.integer<std::uint32_t>(); });
  with(map, "conversion_penalty",
       [&](const YamlValue& cost) { file.node.conversion_penalty = cost.integer<std::uint32_t>(); });
  with(map, "first_channel", [&](const YamlValue& number) {
    file.node.grid.first = number.integer<int>(-Grid::max_number, Grid::max_number - int{max_channels} + 1);
  });
  with(map, "plugins", [&](const YamlValue& plugins) { file.plugins = input.paths_in(plugins); });
  with(map, "rsvp", [&](const YamlValue& rsvp) { read_rsvp(rsvp, file); });
  with(map, "pce", [&](const YamlValue& address) { file.pce = input.endpoint_in(address, file.service.security); });
  with(map, "switch", [&](const YamlValue& value) {
    const YamlMap optical = value.map({"listen", "port", "keepalive"});
    with(optical, "listen",
         [&](const YamlValue& address) { file.switch_address = input.endpoint_in(address, file.service.security); });
    with(optical, "port", [&](const YamlValue& port) { file.data_port = port.integer<std::uint16_t>(1); });
    seconds(optical, "keepalive", file.node.keepalive);
  });
  return file;
}

PceFile read_pce_file(const std::string& path) {
  const ConfigFile input(path);
  const YamlMap map = input.root().map({"listen", "store", "tls", "insecure", "log", "method", "plugins", "routers",
                                        "http", "rules", "revert_after", "node_timeout", "install_timeout"});
  PceFile file{input.service_in(map, "pce")};
  with(map, "rules", [&](const YamlValue& rules) { file.limits = limits_in(rules); });
  if (const auto hold = map.optional("revert_after"); hold && (hold->view() == "never" || hold->view() == "off")) {
    file.revert_after.reset();
  } else {
    seconds(map, "revert_after", *file.revert_after, 0);
  }
  seconds(map, "node_timeout", file.node_timeout, 0.25);
  seconds(map, "install_timeout", file.install_timeout, 1);
  with(map, "http", [&](const YamlValue& http) { file.http = http.parse(parse_http_address); });
  with(map, "method", [&](const YamlValue& method) { file.method = method.text(); });
  with(map, "plugins", [&](const YamlValue& plugins) { file.plugins = input.paths_in(plugins); });
  with(map, "routers", [&](const YamlValue& routers) {
    for (const YamlValue& item : routers.list()) {
      NodeConfig router = node_in(item.map({"name", "router_id", "lon", "lat", "links"}));
      if (std::ranges::count(file.routers, router.name, &NodeConfig::name) > 0) {
        item.fail(fmt::format("there are two routers named '{}'", router.name));
      }
      file.routers.push_back(std::move(router));
    }
  });
  return file;
}

void check_reloadable(const NodeFile& running, const NodeFile& next) {
  NodeFile allowed = running;
  allowed.service.log = next.service.log;
  allowed.node.network = next.node.network;
  allowed.node.position = next.node.position;
  allowed.node.geographic = next.node.geographic;
  allowed.node.rules = next.node.rules;
  allowed.node.rules.label_space = running.node.rules.label_space;
  allowed.node.rules.php = running.node.rules.php;
  allowed.node.rules.max_stack = running.node.rules.max_stack;
  allowed.node.keepalive = next.node.keepalive;
  allowed.node.links = next.node.links;
  allowed.traffic = next.traffic;
  if (allowed != next) {
    throw InputError(
        "only the links, the traffic, the log, the position, the keepalive and the rules on distance can change "
        "without a restart");
  }
  for (const LinkConfig& link : running.node.links) {
    const LinkConfig* same = next.node.find_link(link.id);
    if (same == nullptr || running.node.local_end(link) != next.node.local_end(*same) ||
        running.node.remote_end(link) != next.node.remote_end(*same) || link.local_address != same->local_address ||
        link.remote_address != same->remote_address || link.max_labels != same->max_labels ||
        link.wavelengths != same->wavelengths || link.control != same->control) {
      throw InputError(
          fmt::format("the link to {} cannot be removed, readdressed, or given another control channel or other limits "
                      "of labels or wavelengths without a restart",
                      link.neighbour));
    }
  }
  if (running.node.table_limits().max_link_labels != next.node.table_limits().max_link_labels) {
    throw InputError("a link with max_labels cannot be added without a restart");
  }
}

}  // namespace gmpls
