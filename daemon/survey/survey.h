// Fills in a survey by calls of the Control service, and gives its results as the service's messages. The PCE does
// that for its API and its page. In a lab gmplsctl does it by itself, so that it works while daemons are dead.
#pragma once

#include <functional>

#include "gmpls/v1/control.pb.h"
#include "lib/audit/survey.h"
#include "lib/pce/te_database.h"

namespace gmpls::survey {

/// With no state, load or labels.
v1::Network network_view(const pce::TeDatabase& te);
/// Without the links that have gone. Nodes have the same order as in the view.
Network network_of(const v1::Network& view);

using OnPage = std::function<void(std::string_view)>;
/// Makes a call that nodes answer, and returns the pages of those that could not.
using AskNodes = std::function<std::vector<v1::NodePage>(std::string_view method, const std::string& request, OnPage)>;

audit::Survey begin(const v1::Network& view);
void add_requests(audit::Survey& survey, const v1::LspPage& page);
/// Asks for the pages that `add_requests` needs.
v1::ListLspsRequest every_path();
void read_switches(audit::Survey& survey, const AskNodes& ask);
/// Reads the daemons, and has the switches that answered send probes.
void read_daemons_and_probe(audit::Survey& survey, const AskNodes& ask);

/// Nodes are not read at one instant, so LSPs that move meanwhile look like faults. A survey that finds any is
/// therefore taken again, until it is clean, or finds the same, or time is up.
v1::AuditReport audit_report(const std::function<audit::Survey()>& take_survey);
v1::TunnelList tunnel_list(const audit::Survey& survey);
v1::ExportedPlan exported_plan(const audit::Survey& survey);

}  // namespace gmpls::survey
