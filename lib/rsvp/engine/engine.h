// One node's RSVP-TE, as a state machine with no socket and no clock.
//
// Messages, commands and the time go in. Messages to send, switch changes (through Resources) and the next deadline
// come out. The daemon and the simulator drive this same engine.
//
// It keeps these true: bandwidth is held from the Path on, so setups that cross cannot overbook a link; a Resv goes
// upstream only when the switch has confirmed its entry; and an LSP's state owns its bandwidth and labels, so
// whatever ends the state frees them.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lib/base/event_log.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/priorities.h"
#include "lib/node/resources.h"
#include "lib/node/routing_table.h"
#include "lib/rsvp/wire/messages.h"

namespace gmpls::rsvp {

struct Outgoing {
  PortId link{};
  Message message;
};

/// The source and the destination of an IP packet.
using IpEnds = std::pair<Ipv4, Ipv4>;

/// Its IP TTL is to be the Send_TTL of its header (RFC 2205 section 3.1.1).
struct Datagram {
  PortId link{};
  Bytes bytes;
  /// It is to have the Router Alert option (RFC 2205 section 3.3).
  bool alert = false;
  /// Set if its IP header is to name other ends than those of the link. It still leaves by the link.
  std::optional<IpEnds> end_to_end;
};

/// Something a neighbour sent that could not be used.
struct Complaint {
  PortId link{};
  std::string cause;
};

struct Outcome {
  std::optional<Fault> fault;
  /// LSPs that were torn down on the way. Nodes downstream may not have heard yet.
  std::vector<LspKey> torn;
  /// What the fault was on the wire, if a node refused the LSP.
  std::optional<ErrorSpec> error;
};

/// It must not call back into the engine.
using OnOutcome = std::function<void(const Outcome&)>;

/// Cleared by whoever drives the engine.
struct Outbox {
  std::vector<Outgoing> messages;
  std::vector<Complaint> complaints;
  /// The names of LSPs that start here and whose status changed, or that are gone.
  std::vector<std::string> changed;
  /// For the switch.
  std::vector<Tunnelled> tunnelled;
  /// Answers to other vendors' backup Paths, which `take_datagrams` gives with the rest.
  std::vector<Datagram> routed;
};

struct Counters {
  std::map<MessageType, std::uint64_t> received;
  std::map<MessageType, std::uint64_t> sent;
  /// By cause, such as "malformed".
  std::map<std::string_view, std::uint64_t> refused;
  std::uint64_t expired = 0;
  std::uint64_t pre_empted = 0;
  std::uint64_t retransmitted = 0;
};

struct NeighbourView {
  std::string_view hello;
  bool refresh_reduction = false;
  std::size_t sessions = 0;
  std::uint64_t restarts = 0;
};

/// An LSP as one node sees it.
struct SessionView {
  LspKey key;
  std::string name;
  std::optional<PortId> in_link;
  std::optional<PortId> out_link;
  Rate bandwidth;
  bool up = false;
  LabelStack in_stack;
  LabelStack out_stack;
  /// The hops downstream, as the Resv recorded them.
  std::optional<RouteObject> record;
  TimePoint next_path = never;
  TimePoint next_resv = never;
  TimePoint path_expiry = never;
  TimePoint resv_expiry = never;
  /// The labels with which a bidirectional LSP comes back from downstream, and goes on upstream.
  std::optional<Label> reverse_in;
  std::optional<Label> reverse_out;
};

struct Context;

class Engine {
 public:
  /// `seed` fixes the jitter and the ids, so a run can be repeated. Signed messages are numbered from it, so it must
  /// rise from one run to the next by more than their count.
  Engine(Resources& resources, std::uint64_t seed);
  ~Engine();

  /// For an LSP that started here before a restart. Comes after `start`.
  void restore_lsp(LspSpec spec, const LspKey& key, TimePoint now);
  /// `recovering` says that the switch kept entries from an earlier run, which neighbours should help to claim.
  void start(bool recovering, TimePoint now);
  void link_changed(PortId link, bool up, TimePoint now);
  /// Fails the links and lets go of all that names them. They must leave the config straight afterwards.
  void remove_links(const std::vector<PortId>& links, TimePoint now);

  /// Without it, only a link's `reaches` leads beyond a neighbour. It must outlive the engine's last use.
  void use_routes(RoutingTable& routes);
  /// Moves the LSPs that follow the routing table to where it now leads.
  void routes_changed(TimePoint now);

  /// `ends` may be left out if they are those of the link.
  void receive(PortId link, ByteView bytes, TimePoint now, const std::optional<IpEnds>& ends = std::nullopt);
  void receive(PortId link, Message message, TimePoint now);
  void receive(const Tunnelled& message, TimePoint now);
  /// Whether a node that is no neighbour may have something to say, as the other end of a bypass.
  bool has_locally_protected_lsps() const;
  void select(const Selection& selection, TimePoint now);
  /// The LSPs whose traffic is on their standby.
  std::vector<std::string> on_standby() const;
  bool is_on_standby(const std::string& name) const;

  /// Signals an LSP from this node. If the name is in use, the new LSP is made before the old one is broken.
  /// `done` comes when it is in the switch, or has failed and is torn down.
  void set_lsp(LspSpec spec, TimePoint now, OnOutcome done);
  /// Gives up the setup of an instance. `done` gets no fault if it came too late, and the instance carries the traffic.
  void cancel_setup(const std::string& name, InstanceId instance, TimePoint now, OnOutcome done);
  void remove_lsp(const std::string& name, TimePoint now, OnOutcome done);
  /// Asks head ends to take their LSPs off the node, or off the links (RFC 5817).
  void ask_for_reroutes(bool whole_node, std::span<const PortId> links, TimePoint now);
  /// Drops the state of an LSP whose PathTear is known to have been sent but did not arrive.
  void forget(const LspKey& key, TimePoint now);

  void advance(TimePoint now);
  TimePoint next_deadline() const;
  Outbox& outbox();
  /// Empties the outbox of its messages, and returns them as they go on the wire.
  std::vector<Datagram> take_datagrams(TimePoint now);

  bool holds(const LspKey& key) const;
  std::optional<LspStatus> status(const std::string& name) const;
  /// The LSP that carries a name's traffic.
  std::optional<LspKey> active_key(const std::string& name) const;
  std::vector<std::string> names() const;
  std::size_t session_count() const;
  /// Of every LSP that the node holds, in order.
  std::vector<LspKey> keys() const;
  std::optional<SessionView> session(const LspKey& key) const;
  std::span<const Event> events(const std::string& name) const;
  NeighbourView neighbour(PortId link) const;
  /// On each outgoing fibre, the bandwidth that a Path of each setup priority could not pre-empt.
  std::map<PortId, RateByPriority> reserved_by_priority() const;
  bool is_recovering() const;
  const Counters& counters() const;

 private:
  std::unique_ptr<Context> context_;
};

}  // namespace gmpls::rsvp
