// ResvConf (RFC 2205 sections 2.6 and 3.1.9).
//
// A request for confirmation is passed upstream once, with a reservation that is new or changed. It stops at the
// ingress, or at a node that already had the same reservation. That node sends the ResvConf, which follows the LSP
// downstream.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Sends the ResvConf once the switch has confirmed every change so far, unless the LSP has gone by then.
void confirm_reservation(Context& context, const LspKey& key, Recipient receiver);

void receive_resv_conf(Context& context, PortId channel, const ResvConf& confirmation);

}  // namespace gmpls::rsvp
