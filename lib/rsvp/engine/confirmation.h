// ResvConf (RFC 2205 sections 2.6 and 3.1.9).
//
// A request goes upstream, once, with a reservation that is new or changed. The node at which it stops confirms: the
// ingress, or one that had the same reservation already. The confirmation then follows the LSP downstream.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Confirms the LSP's reservation once the switch has all that it needs, if it is still there then.
void confirm_reservation(Context& context, const LspKey& key, Recipient receiver);

void receive_resv_conf(Context& context, PortId channel, const ResvConf& confirmation);

}  // namespace gmpls::rsvp
