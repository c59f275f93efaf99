// A switch's answers to ReadTables and Trace.
#pragma once

#include <list>

#include "daemon/common/forwarding_plane.h"
#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls {

void send_tables(const NodeConfig& config, const PlaneReading& reading, rpc::Stream& call);
void send_changes(const NodeConfig& config, const std::vector<SwitchChange>& changes,
                  const std::list<rpc::StreamPtr>& watchers);

/// Closes the call when every probe is back or overdue. All that it is given must outlive the call.
void trace(const NodeConfig& config, ForwardingPlane& plane, const v1::TraceRequest& request,
           const rpc::StreamPtr& call);

}  // namespace gmpls
