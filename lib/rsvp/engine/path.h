// Path messages: admitting an LSP, and passing its request downstream (RFC 3209 sections 4.2.4 and 4.3.4).
#pragma once

#include <optional>

#include <tl/expected.hpp>

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_path(Context& context, PortId link, Path&& path);

/// How a Path came.
struct Arrival {
  PortId data_link{};
  PortId channel{};
  /// The Path's Recovery Label, or `explicit_null` if it has none.
  Label recovered = explicit_null;
};

/// Makes or changes the state for a Path and acts on it. A refusal changes nothing. The ingress has no `arrival`.
tl::expected<LspState*, ErrorSpec> admit_path(Context& context, std::optional<Arrival> arrival, Path& path);

void send_path(Context& context, LspState& lsp);

/// RFC 3209 section 4.4.3 drops a recorded route that is too big for its message. Messages may be fragmented, so this
/// is well beyond the longest route with all its labels.
inline constexpr std::size_t max_record_size = 16 << 10;

/// Nothing if the SENDER_TSPEC holds no usable rate.
std::optional<Rate> requested_rate(const Path& path);

}  // namespace gmpls::rsvp
