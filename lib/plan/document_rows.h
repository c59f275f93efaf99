// The parts of the plan document, for the code that puts them together. Its two long lists are given a row at a time,
// since those of a large plan are several times the size of the plan.
#pragma once

#include "lib/plan/json_lists.h"
#include "lib/plan/summary.h"

namespace gmpls {

/// The document with its `entries` and `lsps` still empty.
nlohmann::ordered_json bare_document(const Network& network, const Summary& summary, std::span<const Blocked> blocked,
                                     const std::optional<Bound>& bound);

/// Its `entries`.
void add_entry_rows(const Network& network, const Tables& tables, const JsonLists::AddRow& add);
/// Its `lsps`, with the routes that packets took through the tables.
void add_walked_rows(const Network& network, const Tables& tables, const Verification& verification,
                     const JsonLists::AddRow& add);
/// The same for tables that are known to follow the plan.
void add_planned_rows(const Network& network, const Tables& tables, const Plan& plan, const JsonLists::AddRow& add);

void put_blocked(JsonSink& row, const Network& network, const Blocked& blocked);
void put_bypass(JsonSink& row, const Network& network, const Lsp& bypass);

/// A length or a delay as the document gives it: to the millimetre or the nanosecond, and absent if it is unknown.
std::optional<double> shown_distance(std::optional<double> value);

}  // namespace gmpls
