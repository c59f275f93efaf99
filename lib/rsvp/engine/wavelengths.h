// Wavelength LSPs (RFC 3473 sections 2.6, 3 and 4.1; Andriolli et al., "Label Preference Schemes in GMPLS Controlled
// Networks").
//
// The node at which a fibre arrives chooses its channel. In the forward direction it does so on the Resv, so a Path
// reserves nothing and two setups can pick the same channel. The reverse direction of a bidirectional LSP is reserved
// on the Path, by Upstream Label. Once a node has its cross-connect it ignores all preferences, so a refresh never
// moves the LSP to another channel.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Why the ingress cannot signal these options, if it cannot.
std::optional<std::string> wavelength_fault(const Context& context, const WavelengthOptions& options);
/// Turns an ingress's first Path into one for a wavelength. `returning` limits its Upstream Label.
void ask_for_wavelength(Context& context, const WavelengthOptions& options, ChannelSet returning, Path& path);
/// Whether another try could get past the error. If so, `attempt` is updated to avoid it.
bool may_retry(const Context& context, HeadEnd::Attempt& attempt, const ErrorSpec& error);
/// What an error means for a wavelength LSP.
std::string wavelength_cause(const ErrorSpec& error);

/// For a Path that has passed the other checks: looks up its scheme and cost, checks that some channel can continue,
/// and reserves any reverse direction. The result goes in `changed`.
std::optional<ErrorSpec> admit_wavelength(Context& context, const Path& path, LspState& changed);
/// Sets the Label Set and the suggestions of the Path that goes downstream.
void offer_wavelengths(Context& context, const LspState& lsp, Path& onward);
void forget_preferences(Path& path);

/// Makes the cross-connect to the wavelength that the next hop chose or, at the egress, to the local drop port.
std::optional<ErrorSpec> bind_wavelength(Context& context, LspState& lsp);
/// Whether the switch refused any of the LSP's cross-connects.
bool is_wavelength_refused(const Context& context, const LspState& lsp);

}  // namespace gmpls::rsvp
