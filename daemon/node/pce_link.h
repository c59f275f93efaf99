#pragma once

#include <map>

#include "daemon/config/config.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/session.h"
#include "lib/control/agent.h"

namespace gmpls {

/// A daemon's stream to the PCE. Commands go to the agent. Queries that the PCE relays go to `service`, like direct
/// calls.
class PceLink {
 public:
  PceLink(Loop& loop, rpc::Transport& transport, const NodeFile& file, control::Agent& agent, rpc::Service& service,
          Alarm& changed);

  void flush();
  const rpc::Session& session() const { return session_; }

 private:
  class Query;

  void receive(std::string_view bytes);
  void lost(const rpc::Status& status);
  void drained();

  Loop& loop_;
  control::Agent& agent_;
  rpc::Service& service_;
  Alarm& changed_;
  std::map<std::uint64_t, std::shared_ptr<Query>> queries_;
  rpc::Session session_;
};

}  // namespace gmpls
