// What the PCE and a node say to each other: the PCE sends Commands, and the node sends Reports. Every command is safe
// to repeat. So after a broken connection the node reports all that it holds, and the PCE sends again what it needs.
#pragma once

#include <map>
#include <variant>

#include "lib/labels/binding.h"
#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/port_id.h"
#include "lib/node/switch_batch.h"
#include "lib/rsvp/wire/objects.h"

namespace gmpls::control {

/// A network is upgraded one machine at a time, so a node says which commands it knows.
enum class Revision : std::uint8_t {
  first,
  /// It knows CancelSetup, AmendLsp, SetMaintenance and `withhold`, protects LSPs, and reports RSVP keys and
  /// wavelengths.
  instances,
  latest = instances,
};

/// Signal this instance. Once it is up, it replaces any other instance of the same LSP.
struct SetLsp {
  LspSpec spec;
};

/// Stop signalling this instance. A reply with no fault means that the setup had finished, and it has the traffic.
struct CancelSetup {
  std::string name;
  InstanceId instance = 0;
};

/// Change an instance that starts here in place. See `holds_the_same`.
struct AmendLsp {
  LspSpec spec;
};

/// Stop sending traffic on an LSP that starts here, however it was installed.
struct RemoveLsp {
  std::string name;
};

struct PushedKey {
  std::string name;
  InstanceId instance = 0;
  /// The node's place on the route: zero at the ingress. It is part of the key because a route may pass a node twice.
  std::uint32_t position = 0;
  auto operator<=>(const PushedKey&) const = default;
};

/// One node's part of an LSP that is installed without signalling.
struct PushHop {
  PushedKey key;
  std::string ingress;
  Rate bandwidth;
  /// At the ingress, only `next` is used.
  HopRequest request;
  /// Set only at the ingress.
  Boxed<LspSpec> spec;
};

struct RemovePushed {
  std::string name;
  InstanceId instance = 0;
  /// The ingress has not stopped sending, so the label is kept from other uses until a RemovePushed without this.
  bool withhold = false;
};

/// Drop the RSVP state of these LSPs, without waiting for a PathTear. An empty command is the PCE's keepalive.
struct RemoveSignalled {
  std::vector<rsvp::LspKey> keys;
  /// The ingress has not stopped sending, so the labels are kept from other uses as long as its soft state can last.
  bool withhold = false;
  /// Names an LSP by its ingress's router id and its name, when the ingress went away before it reported the key.
  std::optional<std::pair<Ipv4, std::string>> unreported;
};

/// From now on, ask the head ends of LSPs to take them off this node, or off these of its links.
struct SetMaintenance {
  bool node = false;
  std::vector<PortId> ports;
};

struct Command {
  using Body =
      std::variant<SetLsp, RemoveLsp, PushHop, RemovePushed, RemoveSignalled, CancelSetup, AmendLsp, SetMaintenance>;
  std::uint64_t id = 0;
  Body body;
};

/// Comes when the command has taken effect in the switch and in the node's store.
struct Reply {
  std::uint64_t id = 0;
  std::optional<Fault> fault;
  /// For a PushHop: the label stack that the previous hop must send.
  LabelStack stack;
  std::vector<rsvp::LspKey> torn;
};

/// Starts a registration. The node's links and all that it holds follow, and then Registered.
struct Registering {
  NodeConfig config;
  Revision revision = Revision::latest;
};

struct Registered {};

/// The node can take no commands, for this reason, until it registers again.
struct Withdrawn {
  std::string reason;
};

struct LinkReport {
  PortId port{};
  LinkState state{};
};

/// The wavelengths in use, whoever set them up. It comes whenever they have changed.
struct SpectrumReport {
  /// On each outgoing fibre that has any.
  std::map<PortId, ChannelSet> used;
  std::uint32_t converters_in_use = 0;
  bool operator==(const SpectrumReport&) const = default;
};

/// For an LSP that starts at this node: the instance that has the traffic.
struct LspReport {
  LspStatus status;
  std::optional<rsvp::LspKey> key;
};

struct PushedReport {
  std::string name;
  InstanceId instance = 0;
  std::string ingress;
};

/// A user deleted the LSP at its ingress. It is reported until the PCE sends a RemoveLsp.
struct DeletedReport {
  std::string name;
};

using Report = std::variant<Reply, Registering, Registered, Withdrawn, LinkReport, LspReport, PushedReport,
                            DeletedReport, SpectrumReport, Selection>;

}  // namespace gmpls::control
