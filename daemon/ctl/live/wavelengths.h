// What the live commands do and show for wavelength LSPs.
#pragma once

#include "daemon/ctl/client/client.h"
#include "gmpls/v1/control.pb.h"
#include "lib/node/lsp_spec.h"

namespace gmpls::ctl {

/// For `lsp add`.
Options wavelength_options();
void read_wavelength_options(const Arguments& arguments, LspOptions& options);

/// Its label, channel and frequency; null unless the list of labels is one wavelength.
Json wavelength_json(const Json& stack);

/// The name under which the egress sends the reverse direction of a bidirectional LSP, if its ingress can tell.
std::optional<std::string> reverse_name_of(Client& client, const v1::Lsp& lsp);

/// Adds each fibre's `channels` and each node's `converters_in_use` to a Network, from the nodes themselves.
void add_spectrum(Client& client, Json& network, Console& console);

}  // namespace gmpls::ctl
