#pragma once

#include <optional>
#include <string>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Why an LSP cannot be signalled as it stands, if it cannot.
std::optional<std::string> spec_fault(const NodeConfig& config, const LspSpec& spec);

/// Builds the Path that an ingress sends. An LSP with one label on each hop and no optical option gets standard objects
/// only.
Path first_path(const NodeConfig& config, const LspSpec& spec, const LspKey& key);

}  // namespace gmpls::rsvp
