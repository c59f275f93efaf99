// How well a protected LSP is protected just now.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// The bypass by which the instance's traffic would get round a hop of its booking, if a working one is there.
const Record* cover_of(const State& state, const Instance& instance, std::size_t hop);
/// Why one failure could stop the traffic of an LSP that asks for protection and is up.
std::optional<Failure> gap_of(const State& state, const Record& record);
/// Why a packet of the LSP could not take a bypass with so deep a stack.
std::optional<Failure> stack_fault(const State& state, const Hop& hop, const Lsp& bypass);

enum class Carrier : std::uint8_t { none, working, standby, bypass };

Carrier carrier_of(const State& state, const Record& record);
/// Empty for none.
std::string_view to_string(Carrier carrier);
/// The names of those that are up and lead round a link or a node of the LSP's route.
std::vector<std::string> bypasses_of(const State& state, const Record& record);

}  // namespace gmpls::pce
