// The switches' tables in the planner's own types, so that one verifier judges plans and switches alike.
#pragma once

#include <map>
#include <set>

#include "lib/audit/survey.h"
#include "lib/node/bypasses.h"
#include "lib/plan/forwarding.h"

namespace gmpls::audit {

struct Readback {
  /// Of the switches that answered. An ordinary router has no entries here. A standby or a bypass is an LSP here.
  Tables tables;
  Verification verification;
  /// The node, and the wavelengths in and out, of each cross-connect. An LSP's ends have zero for one of them.
  std::multiset<std::tuple<NodeId, Label, Label>> cross_connects;
  /// Entries that are left out, since they speak of a link or a node that the survey lacks.
  std::vector<std::string> strange;
  /// By name: the ingress entries that have a part in protection, with fibres in place of ports.
  std::map<std::string, IngressEntry> roles;
  Bypasses bypasses;
};

Readback read_back(const Survey& survey);

/// The plan document, with the names of those that did not answer as `unanswered`.
void export_document(const Survey& survey, const Readback& readback, const std::function<void(std::string_view)>& out);

}  // namespace gmpls::audit
