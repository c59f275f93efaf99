// What becomes of the LSPs on a link that fails. Upstream of it they lose their labels but keep their path state,
// so they come back with the link unless their ingress has moved them. Downstream of it they are torn down.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void link_failed(Context& context, PortId link);
void link_restored(Context& context, PortId link);
/// For links that leave the config. Unlike a failure, this also removes the path state upstream of them.
void links_removed(Context& context, const std::vector<PortId>& links);

/// Like `link_failed`, for a neighbour that Hello has lost while the links to it still work. `resignal_over` is for
/// when it is back.
void abandon_lsps_over(Context& context, PortId channel);
/// For an LSP that can no longer leave by its link. It may be gone afterwards.
void lose_way_out(Context& context, LspState& lsp, const ErrorSpec& error);
void resignal_over(Context& context, PortId channel);

}  // namespace gmpls::rsvp
