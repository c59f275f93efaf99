// The switches' tables in the planner's own types, so that one verifier judges plans and switches alike.
#pragma once

#include <set>

#include <nlohmann/json_fwd.hpp>

#include "lib/audit/survey.h"
#include "lib/plan/forwarding.h"

namespace gmpls::audit {

struct Readback {
  /// Of the switches that answered. An ordinary router has no entries here.
  Tables tables;
  Verification verification;
  /// The node, and the wavelengths in and out, of each cross-connect. An LSP's ends have zero for one of them.
  std::multiset<std::tuple<NodeId, Label, Label>> cross_connects;
  /// Entries that are left out, since they speak of a link or a node that the survey lacks.
  std::vector<std::string> strange;
};

Readback read_back(const Survey& survey);

/// The plan document, with the names of those that did not answer as `unanswered`.
nlohmann::ordered_json export_document(const Survey& survey, const Readback& readback);

}  // namespace gmpls::audit
