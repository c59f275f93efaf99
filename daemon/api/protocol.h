// The commands and reports between the PCE and a node, as protocol buffers.
#pragma once

#include "daemon/api/values.h"
#include "lib/control/protocol.h"

namespace gmpls::api {

inline constexpr const char* attach_to_pce = "/gmpls.v1.Pce/Attach";

void put(v1::PushHop* out, const control::PushHop& hop);
control::PushHop get(const v1::PushHop& hop);
void put(v1::Command* out, const control::Command& command);
control::Command get(const v1::Command& command);
void put(v1::Report* out, const control::Report& report);
/// Returns nothing for a kind of report that only a newer release knows.
std::optional<control::Report> get(const v1::Report& report);

}  // namespace gmpls::api
