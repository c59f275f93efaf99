// A node's answers to ListSessions and GetStatus.
#pragma once

#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"
#include "lib/control/agent.h"

namespace gmpls {

void list_sessions(const control::Agent& agent, const std::string& name, const rpc::StreamPtr& call);

/// All that the agent knows. The daemon adds the rest.
v1::NodeStatus status_of(const control::Agent& agent);

}  // namespace gmpls
