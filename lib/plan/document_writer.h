// Prints the plan document row by row. That of a large plan is several times the size of the plan, so it is never held.
#pragma once

#include <iosfwd>

#include <nlohmann/json_fwd.hpp>

#include "lib/plan/tables.h"

namespace gmpls {

/// Writes `document` on one line, with the rows of a sound plan in place of its `entries` and `lsps`.
void write_plan_document(std::ostream& out, const nlohmann::ordered_json& document, const Network& network,
                         const Plan& plan, const Tables& tables);

}  // namespace gmpls
