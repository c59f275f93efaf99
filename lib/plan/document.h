#pragma once

#include <nlohmann/json_fwd.hpp>

#include "lib/plan/summary.h"

namespace gmpls {

/// The plan document, as `plan --json` and `export` print it. The tables may be broken.
nlohmann::ordered_json plan_document(const Network& network, const Tables& tables, const Summary& summary,
                                     std::span<const Blocked> blocked = {}, const std::optional<Bound>& bound = {});

}  // namespace gmpls
