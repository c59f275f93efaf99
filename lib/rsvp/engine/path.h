// Path messages: admitting an LSP, and passing its request downstream (RFC 3209 sections 4.2.4 and 4.3.4).
#pragma once

#include <optional>

#include <tl/expected.hpp>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_path(Context& context, LinkId link, Path&& path);

/// Makes or changes the state for a Path and acts on it. A refusal changes nothing. The ingress has no `in_link`.
tl::expected<LspState*, ErrorSpec> admit_path(Context& context, std::optional<LinkId> in_link, Path& path,
                                              std::optional<Label> recovered = std::nullopt);

void send_path(Context& context, LspState& lsp);

/// Nothing if the SENDER_TSPEC holds no usable rate.
std::optional<Rate> requested_rate(const Path& path);

}  // namespace gmpls::rsvp
