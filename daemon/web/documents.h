// What the site serves beside its files: JSON for the page, and metrics in Prometheus's text format.
#pragma once

#include "daemon/rpc/transport.h"
#include "daemon/web/reader.h"

namespace gmpls::web {

/// The network, its totals and its latest events.
std::string network_json(Reader& reader);
std::string layout_json(Reader& reader);
/// The LSPs whose name or ends hold the text: those with the latest events, and a count of all.
std::string lsps_json(Reader& reader, const std::string& filter);
/// With the stacks that a probe finds along it.
std::string lsp_json(Reader& reader, const std::string& name);
std::string table_json(Reader& reader, const std::string& node);
std::string tunnels_json(Reader& reader);

std::string metrics_text(Reader& reader, const rpc::Transport& transport);

}  // namespace gmpls::web
