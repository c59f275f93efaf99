// Whether a protected LSP would survive a failure just now, and which of its paths has the traffic.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

/// The bypass that would take the instance's traffic if the link of this hop failed. Null if none is working.
const Record* cover_of(const State& state, const Instance& instance, std::size_t hop);
/// For an LSP that is up and asks for protection: why one failure could still stop it. Nothing if it is protected.
std::optional<Failure> gap_of(const State& state, const Record& record);
/// A failure if the bypass's labels, on top of those that the LSP has on this hop, would exceed the stack limit.
std::optional<Failure> stack_fault(const State& state, const Hop& hop, const Lsp& bypass);

enum class Carrier : std::uint8_t { none, working, standby, bypass };

Carrier carrier_of(const State& state, const Record& record);
/// Empty for none.
std::string_view to_string(Carrier carrier);
/// The names of the bypasses that are up and lead round a link or a node of the LSP's route.
std::vector<std::string> bypasses_of(const State& state, const Record& record);

}  // namespace gmpls::pce
