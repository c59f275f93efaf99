// One node's RSVP-TE (RFC 2205, 3209 and 3473), as a state machine with no socket and no clock. Messages, commands and
// the time go in. Messages to send, changes for the switch (through Resources) and the next deadline come out. The
// daemon and the simulators drive this same engine. Its data is in a Context (context.h), with one LspState for each
// LSP, and each procedure is a file of functions over that. lib/rsvp/wire turns bytes into messages and back.
//
// A setup goes like this. The ingress builds a Path (ingress.h, first_path.h). Each node that receives it (path.h)
// picks the next hop from the explicit route (next_hop.h), reserves bandwidth on that link (admission.h) and passes it
// on. The egress binds a label, waits for its switch to confirm the entry, and answers with a Resv. Each node upstream
// does the same when the Resv arrives (reservation.h). The LSP is up when the ingress's switch has confirmed its entry
// too.
//
// All this is soft state: it is refreshed, and expires if it is not (refresh.h). It also ends by a tear (teardown.h),
// an error (errors.h), the failure of a link (link_failure.h) or the loss of a neighbour (hello.h). After a restart of
// the daemon, neighbours send the state again, and it is matched to the entries that the switch kept (restart.h).
//
// It keeps these true:
// - Bandwidth is reserved on the Path, not the Resv, so two setups at once cannot overbook a link.
// - A Resv goes upstream only when the switch has confirmed its entry, so no packet meets a label that is not there.
// - An LSP's state owns its bandwidth and labels, so whatever ends the state frees them.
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

/// An RSVP message to send. Its IP TTL must be the Send_TTL in its header (RFC 2205 section 3.1.1).
struct Datagram {
  PortId link{};
  Bytes bytes;
  /// Send it with the Router Alert option (RFC 2205 section 3.3).
  bool alert = false;
  /// If set, the IP source and destination to use instead of the link's addresses. It still leaves by the link.
  std::optional<IpEnds> end_to_end;
};

/// Something a neighbour sent that could not be used.
struct Complaint {
  PortId link{};
  std::string cause;
};

struct Outcome {
  std::optional<Fault> fault;
  /// The RSVP LSPs that the command tore down. Nodes downstream may not have had the PathTear yet.
  std::vector<LspKey> torn;
  /// What the fault was on the wire, if a node refused the LSP.
  std::optional<ErrorSpec> error;
};

/// It must not call back into the engine.
using OnOutcome = std::function<void(const Outcome&)>;

/// What the engine wants sent or reported. Its driver empties it.
struct Outbox {
  std::vector<Outgoing> messages;
  std::vector<Complaint> complaints;
  /// The names of LSPs that start here and whose status changed, or that are gone.
  std::vector<std::string> changed;
  /// Messages for the switch to send through a bypass, or back along one.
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

  /// For an LSP that started here before a restart. Call it after `start`.
  void restore_lsp(LspSpec spec, const LspKey& key, TimePoint now);
  /// `recovering` means that the switch kept entries from an earlier run, so graceful restart is to recover their LSPs.
  void start(bool recovering, TimePoint now);
  void link_changed(PortId link, bool up, TimePoint now);
  /// Fails the links and drops all state that refers to them. The caller must then remove them from the config at once.
  void remove_links(const std::vector<PortId>& links, TimePoint now);

  /// Gives the engine the host's routes, for loose hops. Without them it has only each link's `reaches`. `routes` must
  /// outlive the engine's last use.
  void use_routes(RoutingTable& routes);
  /// Moves the LSPs that follow the routing table to where it now leads.
  void routes_changed(TimePoint now);

  /// `ends` may be left out if they are those of the link.
  void receive(PortId link, ByteView bytes, TimePoint now, const std::optional<IpEnds>& ends = std::nullopt);
  void receive(PortId link, Message message, TimePoint now);
  void receive(const Tunnelled& message, TimePoint now);
  /// If so, RSVP may come from a node that is not a neighbour: the other end of a bypass.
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
  /// The RSVP LSP that now carries the traffic of the named LSP.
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
