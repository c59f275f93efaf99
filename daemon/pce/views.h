// The PCE's state, as the API shows it.
#pragma once

#include "gmpls/v1/control.pb.h"
#include "lib/pce/state.h"

namespace gmpls {

v1::Network network_view(const pce::State& state);
/// Whether an LSP and its standby are shown as one LSP, or as two. `put_lsp` leaves out the LSP's events.
enum class Paths : std::uint8_t { together, apart };
void put_lsp(v1::Lsp* out, const pce::State& state, const pce::Record& record, Paths paths = Paths::together);
/// The events that were logged after the first `seen`, as far as they are kept.
v1::EventPage events_since(const pce::State& state, std::uint64_t seen);

}  // namespace gmpls
