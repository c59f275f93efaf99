#pragma once

#include <nlohmann/json_fwd.hpp>

#include "lib/plan/summary.h"

namespace gmpls {

/// The `rules` of the plan document.
nlohmann::ordered_json rules_document(const Rules& rules);

/// Its `summary.worst_detour`, whose `text` is a sentence for the user. Null if there is none.
nlohmann::ordered_json detour_document(const Network& network, const std::optional<Detour>& detour);

/// Its `bypasses`, which tables do not show: the `name`, the `link` that it leads round, `route`, `depths` and `delay`.
nlohmann::ordered_json bypasses_document(const Network& network, std::span<const Lsp> bypasses);

/// The plan document, as `plan --json` and `export` print it. The tables may be broken.
nlohmann::ordered_json plan_document(const Network& network, const Tables& tables, const Summary& summary,
                                     std::span<const Blocked> blocked = {}, const std::optional<Bound>& bound = {});

/// The same as text on one line, a piece at a time, with the fields of `more` added. It is far cheaper for large
/// tables.
void write_plan_text(const Network& network, const Tables& tables, const Verification& verification,
                     const nlohmann::ordered_json& more, const std::function<void(std::string_view)>& out);

}  // namespace gmpls
