// The daemons' config files. docs/configuration.md lists the keys. Relative paths start at the file's directory.
// Each reader throws InputError, with the file, the line and the cause.
#pragma once

#include <string>
#include <vector>

#include "daemon/common/log.h"
#include "daemon/config/bound_prefix.h"
#include "daemon/frr/settings.h"
#include "daemon/rpc/endpoint.h"
#include "lib/control/request.h"
#include "lib/node/interfaces.h"

namespace gmpls {

struct ServiceConfig {
  /// gRPC addresses.
  std::vector<std::string> listen;
  rpc::Security security;
  std::string store;
  log::Settings log;
  bool operator==(const ServiceConfig&) const = default;
};

enum class RsvpTransport : std::uint8_t { ip, udp };

/// Which of the host's packets enter LSPs. A simulated switch takes them, and gives them back, through a TUN device.
struct TrafficConfig {
  struct Binding {
    BoundPrefix prefix;
    std::string lsp;
    bool operator==(const Binding&) const = default;
  };

  std::string device = "gmpls0";
  std::optional<Ipv4> address;
  /// Leaves room for UDP and a label stack on a link of 1500 bytes.
  std::uint32_t mtu = 1400;
  std::vector<Binding> bindings;
  bool operator==(const TrafficConfig&) const = default;
};

struct HttpAddress {
  Ipv4 host{0x7f000001};
  std::uint16_t port = 0;
  bool operator==(const HttpAddress&) const = default;
};

/// "HOST:PORT", or a port on loopback.
HttpAddress parse_http_address(std::string_view text);

/// Read by both gmplsd and gmpls-switch, so the two cannot disagree.
struct NodeFile {
  NodeConfig node;
  ServiceConfig service;
  /// Empty for a node with no PCE.
  std::string pce;
  std::string switch_address;
  RsvpTransport transport = RsvpTransport::ip;
  std::uint16_t rsvp_port = 3455;
  std::uint16_t data_port = 6635;
  std::optional<TrafficConfig> traffic;
  /// Shared libraries that add label preference schemes or costs.
  std::vector<std::string> plugins;
  /// The interfaces on which to find links. When the file is read, `node` has only the links that it lists; the daemon
  /// adds those that it finds.
  LinkSources link_sources;
  std::optional<frr::AdvertiserSettings> advertise;
  bool operator==(const NodeFile&) const = default;
};

struct PceFile {
  ServiceConfig service;
  /// Empty for the default.
  std::string method;
  std::vector<std::string> plugins;
  std::vector<NodeConfig> routers;
  /// Where the live page and the metrics are served.
  std::optional<HttpAddress> http;
  /// These are as in pce::Settings.
  control::RouteLimits limits;
  std::optional<std::chrono::milliseconds> revert_after = std::chrono::seconds(10);
  std::chrono::milliseconds node_timeout = std::chrono::seconds(2);
  std::chrono::milliseconds install_timeout = std::chrono::seconds(40);
  std::optional<std::chrono::milliseconds> reoptimise_every;
  std::optional<frr::FeedSettings> igp;
  bool operator==(const PceFile&) const = default;
};

NodeFile read_node_file(const std::string& path);
PceFile read_pce_file(const std::string& path);

}  // namespace gmpls
