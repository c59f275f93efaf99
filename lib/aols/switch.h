// A model of an all-optical label switch (AOLS), with no socket and no clock. gmpls-switch and the simulator both drive
// it: they give it packets and the time, and send what appears in its outbox.
//
// Its label table is the "bank" (bank.h), which has a fixed number of entries, or "correlators". The daemon fills it in
// batches. The switch does one look-up for each packet: the top label picks an entry, and the entry's labels replace
// it. Traffic enters an LSP through an ingress entry, which is found by name and takes no correlator. A probe
// (packet.h, tracer.h) follows the same entries as traffic, and each switch writes into it the stack that it saw.
//
// Real hardware knows that a fibre is whole by its light. Keepalives stand for that here, and a link that is down is
// called "dark". The switch protects traffic by itself. It sends packets into a bypass while their link is dark, and
// floods an alarm (alarms.h) so that every ingress can move its LSPs to their standbys (selector.h).
//
// It keeps these true:
// - Forwarding and protection go on while the daemon and the PCE are dead.
// - An entry that does not fit the bank is refused, whatever the daemon believes.
// - A packet that cannot be forwarded is dropped and counted by its cause.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "lib/aols/bank.h"
#include "lib/aols/packet.h"
#include "lib/aols/selector.h"
#include "lib/node/bypasses.h"

namespace gmpls::aols {

class Switch {
 public:
  /// Keepalives that may go missing before a link is down.
  static constexpr int tolerance = 8;

  struct Port {
    LinkState state = LinkState::unknown;
    /// The fibre is cut: nothing is sent or received.
    bool cut = false;
    /// The interface has no address or no carrier. Nothing is sent or received, even if the fibre is not cut.
    bool dark = false;
    int missed = 0;
    /// It has been up, so its neighbour may have traffic on it.
    bool was_lit = false;
    Traffic in;
    Traffic out;

    bool is_blocked() const { return cut || dark; }
  };

  /// What the switch wants sent or reported. Its driver empties it.
  struct Outbox {
    std::vector<std::pair<PortId, Bytes>> packets;
    /// Traffic whose LSP ends here.
    std::vector<Bytes> delivered;
    /// Replies to probes that started here.
    std::vector<Probe> replies;
    std::vector<std::pair<PortId, LinkState>> link_changes;
    std::vector<Selection> selections;
    /// RSVP that has arrived through a bypass, for the daemon.
    std::vector<Tunnelled> signalling;
  };

  /// `config` must outlive it.
  explicit Switch(const NodeConfig& config);
  Switch(const Switch&) = delete;
  Switch& operator=(const Switch&) = delete;

  /// Call when the config has gained or lost links. Entries that lead to a lost link drop their packets.
  void update_ports();

  Bank& bank() { return bank_; }
  const Bank& bank() const { return bank_; }
  void receive(PortId link, ByteView bytes);
  const Selector& selector() const { return selector_; }
  /// The ingress entry that now takes the LSP's traffic: its working path's or its standby's. Null if there is none.
  Bank::Ingress* ingress_for(const std::string& lsp) { return bank_.find(selector_.entry_for(lsp)); }
  /// Puts traffic, or a probe, on an LSP that starts here. False if there is no such LSP.
  bool send(const std::string& lsp, ByteView payload);
  bool send_probe(const std::string& lsp, std::uint64_t id, bool reply_from_each_hop);
  void send_signalling(const Tunnelled& message);
  void set_cut(PortId link, bool cut);
  void set_dark(PortId link, bool dark);
  void count_stranger() { ++drops_[Fate::stranger]; }

  void advance(TimePoint now);
  TimePoint next_deadline() const {
    return std::min({next_keepalive_, alarms_.next_deadline(), selector_.next_deadline()});
  }

  Outbox& outbox() { return outbox_; }
  const std::map<PortId, Port>& ports() const { return ports_; }
  const std::map<Fate, std::uint64_t>& drops() const { return drops_; }

 private:
  void receive_link_channel(PortId link, ByteView payload);
  void look_up(PortId link, const Packet& packet, Probe* probe);
  /// `packet` has lost its top label already.
  void forward(const Outputs& outputs, const Packet& packet, Probe* probe);
  void end(Fate fate, const Packet& packet, Probe* probe);
  void pass_back(Probe reply);
  void transmit(PortId link, const Packet& packet);
  /// Updates a port's state after `cut` or `dark` has changed.
  void reconsider(PortId link);
  void set_state(PortId link, LinkState state);
  bool is_lit(PortId link) const;
  void ingress_changed(const IngressEntry* before, const IngressEntry* after);
  void list_dark_links();
  void heed_alarms();
  /// Sends the alarm to every neighbour that runs gmpls-switch, except the one that it came from.
  void flood(ByteView alarm, std::optional<PortId> came_by);
  void send_keepalives(TimePoint now);
  void deliver(PortId link, const Packet& packet, Probe* probe);

  const NodeConfig& config_;
  Bank bank_;
  std::map<PortId, Port> ports_;
  std::map<Fate, std::uint64_t> drops_;
  TimePoint next_keepalive_;
  Outbox outbox_;
  Alarms alarms_{config_.router_id};
  Selector selector_{alarms_, outbox_.selections};
  Bypasses bypasses_;
};

}  // namespace gmpls::aols
