#pragma once

#include "daemon/config/config.h"
#include "daemon/rpc/session.h"
#include "lib/control/agent.h"

namespace gmpls {

/// A daemon's stream to its switch.
class SwitchLink {
 public:
  /// `changed` is set off whenever the agent was told something.
  SwitchLink(Loop& loop, rpc::Transport& transport, const NodeFile& file, control::Agent& agent, Alarm& changed);

  void flush();
  /// For links that the agent has gained, since the switch may have been reloaded first.
  void repeat_link_states();
  const rpc::Session& session() const { return session_; }

 private:
  void receive(std::string_view bytes);

  control::Agent& agent_;
  Alarm& changed_;
  std::vector<SwitchChange> contents_;
  std::map<PortId, LinkState> link_states_;
  rpc::Session session_;
};

}  // namespace gmpls
