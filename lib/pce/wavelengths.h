// Routes for wavelength LSPs. The PCE counts the channels that they take on each fibre, and leaves the choice of
// channel to signalling. They hold no correlator and no packet bandwidth, so plans neither see nor move them.
#pragma once

#include "lib/pce/placing.h"

namespace gmpls::pce {

/// For each fibre, with LSPs that are being set up or replaced.
IdVector<LinkId, std::uint32_t> wavelengths_in_use(const State& state);

/// Throws InputError if a wavelength LSP asks for what only packets can do.
void check_wavelength_request(const LspSpec& spec, const std::vector<Depth>& depths, const std::string& method);

/// The shortest route over the fibres that are not `closed` and have a free wavelength.
tl::expected<Lsp, std::string> route_wavelength(const State& state, const LspSpec& spec,
                                                const std::vector<LinkId>& closed);
/// Takes exactly this route, if each fibre has a free wavelength.
tl::expected<Placed, std::string> place_wavelength(const State& state, Lsp lsp, LspSpec spec);

}  // namespace gmpls::pce
