#pragma once

#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/switch_batch.h"

namespace gmpls {

/// The ingress entry for an instance that starts here and sends on `out`, with its role as working path, standby or
/// bypass.
IngressEntry ingress_entry(const NodeConfig& config, const LspSpec& spec, Outputs out);

/// This node's link that a bypass leads round, if it has that link.
const LinkConfig* bypassed_link(const NodeConfig& config, const Protection& protection);

}  // namespace gmpls
