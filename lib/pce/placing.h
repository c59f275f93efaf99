// Finds room for one LSP beside those that are there, and books it.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

struct Placed {
  LspSpec spec;
  Occupancy::Placement placement;
};

/// The hops of a route that a user gave by node names and interface addresses, each with one label. An item that
/// starts with '~' is a loose hop. Throws InputError.
std::vector<Hop> resolve_route(const State& state, const LspSpec& spec, const std::vector<std::string>& route);

/// Books exactly this LSP. `spec` gives what an Lsp does not say.
tl::expected<Placed, std::string> place_exactly(State& state, Lsp lsp, LspSpec spec);

/// Chooses a route, or keeps that of a pinned `spec`, and chooses the depths. A refusal names the limit that it met.
/// `old` is the version that it is to replace, with which it shares bandwidth.
tl::expected<Placed, std::string> place_anew(State& state, const LspSpec& spec, const std::string& method,
                                             Record* old = nullptr);

/// Tries `place` as things are, and then without the LSPs that `winner` may pre-empt. Those that no longer fit are
/// taken down, and `winner` waits for them.
tl::expected<Placed, std::string> place_by_priority(State& state, Record& winner, std::uint8_t setup_priority,
                                                    const std::function<tl::expected<Placed, std::string>()>& place);

}  // namespace gmpls::pce
