// A switch's answers to Trace.
#pragma once

#include "daemon/common/forwarding_plane.h"
#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls {

/// Closes the call when every probe is back or overdue. All that it is given must outlive the call.
void trace(const NodeConfig& config, ForwardingPlane& plane, const v1::TraceRequest& request,
           const rpc::StreamPtr& call);

}  // namespace gmpls
