#include "lib/rsvp/engine/confirmation.h"

namespace gmpls::rsvp {

void confirm_reservation(Context& context, const LspKey& key, Recipient receiver) {
  context.resources.forwarding.when_confirmed([&context, key, receiver](TimePoint now) {
    context.now = now;
    const LspState* lsp = context.lsps.find(key);
    if (lsp != nullptr && lsp->reservation) {
      const Reservation& reservation = *lsp->reservation;
      context.send(context.out_channel(*lsp), ResvConf{key.session,
                                                       context.error_at(std::nullopt, errors::confirmation),
                                                       receiver,
                                                       reservation.style,
                                                       {{reservation.objects->flowspec, key.sender}}});
    }
  });
}

void receive_resv_conf(Context& context, PortId channel, const ResvConf& confirmation) {
  if (context.config.has_address(confirmation.confirm.address)) {
    return;
  }
  for (const Flow& flow : confirmation.flows) {
    const LspState* lsp = context.lsps.find({confirmation.session, flow.sender});
    // RFC 2205 section 3.1.9: it goes hop by hop, and may list only some of the senders.
    if (lsp != nullptr && lsp->comes_over(channel) && lsp->reservation) {
      ResvConf onward{confirmation.session,  confirmation.error, confirmation.confirm, confirmation.style, {flow},
                      confirmation.passed_on};
      context.send(context.out_channel(*lsp), std::move(onward));
    }
  }
}

}  // namespace gmpls::rsvp
