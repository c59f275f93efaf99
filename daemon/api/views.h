// What the PCE's and a node's Control services have in common.
#pragma once

#include "daemon/api/values.h"
#include "gmpls/v1/control.pb.h"
#include "lib/base/event_log.h"

namespace gmpls::api {

/// `since_1970` is the wall-clock time of the event.
void put(v1::Event* out, const std::string& subject, const Event& event, Duration since_1970);

/// The last page of a node's answer to a call: its error.
v1::NodePage node_error(const std::string& node, const std::string& error);

}  // namespace gmpls::api
