#pragma once

#include "daemon/config/config.h"
#include "daemon/rpc/session.h"
#include "lib/base/paced_queue.h"
#include "lib/control/agent.h"

namespace gmpls {

/// A daemon's stream to its switch.
class SwitchLink {
 public:
  /// `changed` is fired after each input to the agent.
  SwitchLink(Loop& loop, rpc::Transport& transport, const NodeFile& file, control::Agent& agent, Alarm& changed);

  void flush();
  /// Tells the agent the state of each link again. Call it when the agent has gained links, since the switch may have
  /// been reloaded first and reported them already.
  void repeat_link_states();
  const rpc::Session& session() const { return session_; }

 private:
  void receive(std::string_view bytes);
  void send_signalling();

  control::Agent& agent_;
  Alarm& changed_;
  std::vector<SwitchChange> contents_;
  std::map<PortId, LinkState> link_states_;
  /// RSVP messages for bypasses. A cut makes one for each protected LSP at once. They share a fibre with the traffic
  /// that the bypass has just taken, and nothing acknowledges them, so a flood would cost packets of both.
  PacedQueue<Tunnelled> signalling_{32, std::chrono::milliseconds(2)};
  rpc::Session session_;
};

}  // namespace gmpls
