// The addresses and config files of a lab.
#pragma once

#include "daemon/ctl/client/lab_state.h"
#include "lib/base/ipv4.h"
#include "lib/formats/yaml_writer.h"
#include "lib/node/config.h"

namespace gmpls::ctl {

struct LabSettings {
  /// The first address of a /16 that the lab has to itself.
  Ipv4 base;
  bool udp = true;
  bool unnumbered = false;
  /// Nodes reach the PCE over TCP, with mutual TLS.
  bool tls = false;
  /// Each link's INTEGRITY key is made from it. Empty for none.
  std::string secret;
  /// In seconds.
  std::optional<double> refresh;
  std::optional<double> recovery_time;
  std::optional<double> keepalive;
  std::string method;
  /// Seconds, or "never". Empty for the default.
  std::string revert_after;
  std::vector<std::string> plugins;
  /// Where the PCE serves the live page. Empty for nowhere.
  std::string http;
  /// Each link has a /29 and not a /31, since a container engine keeps an address of each network for itself.
  bool bridged = false;
  /// Set where each daemon has a machine to itself, and keeps its files where the package does.
  std::string pce_machine;
  /// Set when the sockets are made by a container's root. They are then open to all, and only the permissions of the
  /// lab's directory protect them.
  bool open_sockets = false;
  Plane plane = Plane::simulated;
};

/// Reserved for tests of network devices by RFC 2544, as is the /16 after it.
inline constexpr Ipv4 namespace_base{0xc6120000};

/// Where the addresses of links start in a lab's /16. Router ids lie below.
inline constexpr std::uint32_t first_link_offset = 0x4000;
inline constexpr std::size_t max_lab_nodes = 2000;

inline constexpr std::uint16_t page_port = 7401;

/// Such as "3-Denver": safe in a path, and different for each node.
std::string node_stem(const Network& network, NodeId node);
std::string node_stem(std::uint32_t number, const std::string& name);

/// For each fibre that leaves the node, the nodes beyond the neighbour that the shortest routes reach by it.
std::map<LinkId, std::vector<NodeId>> nodes_beyond(const Network& network, NodeId from);

/// A config's `tls`.
YamlInline tls_files(const std::string& directory, const std::string& stem);
/// An item of a config's `links`, as far as a lab sets its keys, and without `reaches`.
YamlInline link_item(const LinkConfig& link);
/// The keys for a node's limits and position.
void write_node_keys(YamlWriter& out, const Node& node);

/// Router ids rise with the nodes and addresses with the fibres, so the PCE numbers both as the network file does.
class Layout {
 public:
  /// Throws InputError if the network is too large for a /16, or has rules that its switches cannot keep.
  Layout(const Network& network, LabSettings settings);

  Ipv4 router_id(NodeId node) const { return {settings_.base.value + 1 + raw(node)}; }
  /// The address of the end that sends on the fibre.
  Ipv4 address(LinkId link) const;
  /// For the node's TUN device, in a lab with namespaces.
  static Ipv4 traffic_address(Ipv4 router_id);
  /// The sending node's own number for the link, from 1.
  std::uint32_t port(LinkId link) const;

  std::string node_config(NodeId id) const;
  std::string pce_config() const;
  /// For a lab with TLS.
  Ipv4 pce_host() const { return {settings_.base.value + first_link_offset - 1}; }
  const LabSettings& settings() const { return settings_; }

 private:
  std::optional<double> keepalive() const;

  LinkConfig link_config(LinkId fibre) const;

  const Network& network_;
  LabSettings settings_;
};

}  // namespace gmpls::ctl
