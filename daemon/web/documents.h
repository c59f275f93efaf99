// What the site serves beside its files: JSON for the page, and metrics in Prometheus's text format.
#pragma once

#include "daemon/rpc/transport.h"
#include "daemon/web/reader.h"

namespace gmpls::web {

/// Counted from what the PCE has booked.
struct Totals {
  std::size_t up = 0;
  /// Of those that are up and ask for protection.
  std::size_t fully_protected = 0;
  std::size_t short_of_protection = 0;
  std::size_t on_standby = 0;
  std::size_t on_bypass = 0;
  /// What the same routes would take with a label for each LSP on each hop.
  std::size_t swap_labels = 0;
  /// The same on shortest routes: what savings are stated against.
  std::size_t shortest_swap_labels = 0;
  std::size_t max_stack = 0;
  std::uint64_t events = 0;
};

Totals totals_of(const pce::State& state);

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
