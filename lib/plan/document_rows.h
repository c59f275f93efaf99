// The parts of the plan document, for the code that puts them together.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "lib/plan/summary.h"

namespace gmpls {

/// The document with its `entries` and `lsps` still empty.
nlohmann::ordered_json bare_document(const Network& network, const Summary& summary, std::span<const Blocked> blocked,
                                     const std::optional<Bound>& bound);

/// One of its `entries`.
nlohmann::ordered_json entry_row(const Network& network, const Tables::Entry& entry);

/// One of its `lsps`, for a plan whose tables are known to be sound.
nlohmann::ordered_json planned_lsp_row(const Network& network, const Tables::Ingress& ingress, const Lsp& lsp);

/// A length or a delay as the document gives it: to the millimetre or the nanosecond, and null if it is unknown.
nlohmann::ordered_json distance_json(std::optional<double> value);

}  // namespace gmpls
