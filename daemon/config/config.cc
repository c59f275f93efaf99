#include "daemon/config/config.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>

#include <fmt/core.h>
#include <unistd.h>

#include "daemon/config/frr.h"
#include "daemon/config/links.h"
#include "daemon/files/files.h"
#include "daemon/host/ip_tables.h"
#include "lib/formats/text.h"
#include "lib/formats/yaml.h"
#include "lib/formats/yaml_network.h"
#include "lib/labels/wavelength.h"

namespace gmpls {
namespace {

using namespace config;

/// A config is read more than once, and a pipe would be empty the second time.
std::string read_config(const std::string& path) {
  if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
    throw InputError(fmt::format("cannot read {}: a config must be a regular file", path));
  }
  return read_file(path);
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

TrafficConfig traffic_in(const YamlValue& value, Plane plane) {
  const YamlMap map = value.map({"device", "address", "mtu", "bindings"});
  TrafficConfig traffic;
  with(map, "device", [&](const YamlValue& device) { traffic.device = device_in(device); });
  with(map, "address", [&](const YamlValue& address) { traffic.address = address_in(address); });
  with(map, "mtu", [&](const YamlValue& mtu) { traffic.mtu = mtu.integer<std::uint32_t>(576, 64'000); });
  with(map, "bindings", [&](const YamlValue& bindings) {
    for (const YamlValue& item : bindings.list()) {
      const YamlMap binding = item.map({"prefix", "lsp"});
      const BoundPrefix prefix = binding.required("prefix").parse(parse_bound_prefix);
      if (prefix.ipv6 && !abilities_of(plane).native) {
        item.fail("a simulated switch carries IPv4 only; IPv6 needs `switch.forwarding: linux`");
      }
      if (std::ranges::count(traffic.bindings, prefix, &TrafficConfig::Binding::prefix) > 0) {
        item.fail("this prefix is bound twice");
      }
      traffic.bindings.push_back({prefix, name_in(binding.required("lsp"))});
    }
  });
  return traffic;
}

LabelRange parse_label_range(std::string_view text) {
  const LabelSet labels = parse_label_set(text);
  if (labels.ranges().size() != 1) {
    throw InputError(fmt::format("'{}' is not one range of labels, such as 100000-199999", text));
  }
  if (labels.ranges().front().first < first_label || labels.ranges().front().last >= last_label) {
    throw InputError(fmt::format("the kernel's labels are from {} to {}", raw(first_label), raw(last_label) - 1));
  }
  return labels.ranges().front();
}

bool names_label_space(const YamlMap& file) {
  const auto rules = file.optional("rules");
  return rules && rules->map({"label_space", "php", "max_stack", "metric", "extra_delay", "max_stretch", "stretch_by"})
                      .optional("label_space");
}

/// The node's rules must have been read.
void read_plane(const YamlMap& file, const YamlMap& map, NodeConfig& node) {
  with(map, "forwarding", [&](const YamlValue& kind) {
    node.plane = kind.parse(parse_plane);
    if (!abilities_of(node.plane).per_fibre && !names_label_space(file)) {
      node.rules.label_space = LabelSpace::per_platform;
    }
    if (const auto fault = rules_fault(node.plane, node.rules)) {
      kind.fail(*fault + "; change `rules` at every node");
    }
  });
  if (node.plane == Plane::simulated) {
    with(map, "labels", [](const YamlValue& range) { range.fail("a simulated switch has every label to itself"); });
    return;
  }
  // Above the blocks from which FRR gives labels to LDP and to segment routing.
  node.labels = {Label{100'000}, Label{199'999}};
  with(map, "labels", [&](const YamlValue& range) { node.labels = range.parse(parse_label_range); });
  node.max_labels = std::min(node.max_labels.value_or(UINT32_MAX), raw(node.labels.last) - raw(node.labels.first) + 1);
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

/// A node that lists interfaces takes its name and its router id from the host, unless it gives them.
NodeConfig identity_of_host(const YamlMap& map, const std::vector<InterfaceConfig>& interfaces) {
  NodeConfig node;
  if (interfaces.empty()) {
    return node;
  }
  std::array<char, 256> hostname{};
  gethostname(hostname.data(), hostname.size() - 1);
  node.name = hostname.data();
  if (!map.find("router_id")) {
    std::vector<std::string> devices;
    std::ranges::transform(interfaces, std::back_inserter(devices), &InterfaceConfig::device);
    const auto chosen = host::choose_router_id(devices);
    if (!chosen) {
      map.required("interfaces").fail("neither lo nor any of these has an address for the router id; give `router_id`");
    }
    node.router_id = *chosen;
  }
  return node;
}

/// Knows where the file lies, which relative paths need.
class ConfigFile {
 public:
  explicit ConfigFile(const std::string& path)
      : directory_(std::filesystem::absolute(path).parent_path()),
        source_(read_config(path), path),
        document_(source_) {}

  const std::filesystem::path& directory() const { return directory_; }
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
      const YamlMap tls = value.map({"ca", "certificate", "key", "revoked"});
      service.security.tls = {path_in(tls.required("ca")), path_in(tls.required("certificate")),
                              path_in(tls.required("key"))};
      with(tls, "revoked", [&](const YamlValue& list) { service.security.tls->revoked = path_in(list); });
    });
    with(map, "socket_mode", [&](const YamlValue& mode) {
      service.security.socket_mode = std::array{0600U, 0660U, 0666U}.at(choice(mode, {"owner", "group", "all"}));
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

NodeFile read_node_file(const std::string& path) {
  const ConfigFile input(path);
  const YamlMap map = input.root().map(
      {"name",       "network",       "router_id",   "rules",  "max_labels", "lon",        "lat",
       "links",      "interfaces",    "advertise",   "rsvp",   "listen",     "pce",        "switch",
       "store",      "tls",           "insecure",    "log",    "traffic",    "converters", "conversion_penalty",
       "geographic", "first_channel", "socket_mode", "plugins"});
  const std::vector<InterfaceConfig> interfaces = interfaces_in(map);
  NodeFile file{node_in(map, identity_of_host(map, interfaces)), input.service_in(map, "node"), "",
                "unix:/run/gmpls/switch.sock"};
  file.link_sources = {file.node.links, interfaces};
  with(map, "advertise", [&](const YamlValue& value) { file.advertise = advertise_in(value, input.directory()); });
  flag(map, "geographic", file.node.geographic);
  with(map, "network", [&](const YamlValue& name) { file.node.network = name.text(); });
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
    const YamlMap optical = value.map({"listen", "port", "keepalive", "forwarding", "labels"});
    with(optical, "listen",
         [&](const YamlValue& address) { file.switch_address = input.endpoint_in(address, file.service.security); });
    with(optical, "port", [&](const YamlValue& port) { file.data_port = port.integer<std::uint16_t>(1); });
    seconds(optical, "keepalive", file.node.keepalive, 0.002);
    read_plane(map, optical, file.node);
  });
  with(map, "traffic", [&](const YamlValue& traffic) { file.traffic = traffic_in(traffic, file.node.plane); });
  return file;
}

PceFile read_pce_file(const std::string& path) {
  const ConfigFile input(path);
  const YamlMap map =
      input.root().map({"listen", "store", "tls", "insecure", "log", "method", "plugins", "routers", "http", "rules",
                        "revert_after", "node_timeout", "install_timeout", "reoptimise_every", "socket_mode", "igp"});
  PceFile file{input.service_in(map, "pce")};
  with(map, "rules", [&](const YamlValue& rules) { file.limits = limits_in(rules); });
  if (const auto hold = map.optional("revert_after"); hold && (hold->view() == "never" || hold->view() == "off")) {
    file.revert_after.reset();
  } else {
    seconds(map, "revert_after", *file.revert_after, 0);
  }
  seconds(map, "node_timeout", file.node_timeout, 0.25);
  seconds(map, "install_timeout", file.install_timeout, 1);
  if (map.optional("reoptimise_every")) {
    seconds(map, "reoptimise_every", file.reoptimise_every.emplace(), 1, 366 * 86'400);
  }
  with(map, "http", [&](const YamlValue& http) { file.http = http.parse(parse_http_address); });
  with(map, "igp", [&](const YamlValue& igp) { file.igp = igp_in(igp, input.directory()); });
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

}  // namespace gmpls
