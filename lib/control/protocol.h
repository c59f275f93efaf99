// What the PCE and a node say to each other. Every command can be repeated safely, so after any break either side
// simply says again what it wants or has.
#pragma once

#include <map>
#include <variant>

#include "lib/labels/binding.h"
#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/switch_batch.h"
#include "lib/rsvp/wire/objects.h"

namespace gmpls::control {

/// Signal this LSP, in place of any other version of it.
struct SetLsp {
  LspSpec spec;
};

/// Stop sending traffic on an LSP that starts here, however it was installed.
struct RemoveLsp {
  std::string name;
};

struct PushedKey {
  std::string name;
  std::uint32_t version = 0;
  /// The hops that lie before this node on the route: zero at the ingress. A route may pass a node twice.
  std::uint32_t position = 0;
  auto operator<=>(const PushedKey&) const = default;
};

/// One node's part of an LSP that is installed without signalling.
struct PushHop {
  PushedKey key;
  std::string ingress;
  Rate bandwidth;
  /// At the ingress only `next` counts.
  HopRequest request;
  /// At the ingress.
  std::optional<LspSpec> spec;
};

struct RemovePushed {
  std::string name;
  std::uint32_t version = 0;
};

/// Reply once these LSPs, which their ingress has torn down, are gone from here too.
struct AwaitTeardown {
  std::vector<rsvp::LspKey> keys;
  /// The route is broken, so the PathTear is not worth waiting for.
  bool at_once = false;
};

struct Command {
  using Body = std::variant<SetLsp, RemoveLsp, PushHop, RemovePushed, AwaitTeardown>;
  std::uint64_t id = 0;
  Body body;
};

/// Comes when the command has taken effect in the switch and in the node's store.
struct Reply {
  std::uint64_t id = 0;
  std::optional<Fault> fault;
  /// For a PushHop: what the hop before must send.
  LabelStack stack;
  std::vector<rsvp::LspKey> torn;
};

/// Starts a registration. The node's links and all that it holds follow, and then Registered.
struct Registering {
  NodeConfig config;
};

struct Registered {};

/// The node can take no commands until it registers again.
struct Withdrawn {
  std::string reason;
};

struct LinkReport {
  LinkId link{};
  LinkState state{};
};

struct PushedReport {
  std::string name;
  std::uint32_t version = 0;
  std::string ingress;
};

/// A user deleted the LSP at its ingress. It is reported until the PCE sends a RemoveLsp.
struct DeletedReport {
  std::string name;
};

using Report =
    std::variant<Reply, Registering, Registered, Withdrawn, LinkReport, LspStatus, PushedReport, DeletedReport>;

}  // namespace gmpls::control
