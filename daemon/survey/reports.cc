

#include "daemon/api/values.h"
#include "daemon/survey/survey.h"
#include "lib/audit/audit.h"
#include "lib/audit/backups.h"
#include "lib/audit/readback.h"
#include "lib/plan/summary.h"
#include "lib/plan/tunnels.h"

namespace gmpls::survey {

v1::AuditReport audit_report(const std::function<audit::Survey()>& take_survey) {
  const auto give_up_at = std::chrono::steady_clock::now() + std::chrono::seconds(15);
  audit::Survey survey = take_survey();
  audit::Findings findings = audit::audit(survey);
  std::vector<std::string> earlier;
  // A node that does not answer would be waited for each time.
  while (!findings.faults.empty() && findings.faults != earlier && survey.unanswered.empty() &&
         std::chrono::steady_clock::now() < give_up_at) {
    earlier = std::move(findings.faults);
    survey = take_survey();
    findings = audit::audit(survey);
  }
  v1::AuditReport report;
  report.set_lsps(findings.lsps);
  report.set_labels(findings.labels);
  report.set_sessions(findings.sessions);
  report.set_probes(findings.probes);
  api::put(report.mutable_faults(), findings.faults);
  api::put(report.mutable_unanswered(), survey.unanswered);
  return report;
}

v1::TunnelList tunnel_list(const audit::Survey& survey) {
  const Network& network = survey.network;
  const audit::Readback live = audit::read_back(survey);
  Summary summary;
  audit::view_as_planned(network, live, [&](const Tables& tables, const Verification& verification) {
    summary = summarise(network, tables, verification);
  });
  v1::TunnelList list;
  for (const Tunnel& tunnel : find_tunnels(network, live.verification)) {
    v1::Tunnel* item = list.add_tunnels();
    item->set_end(network.node(tunnel.end).name);
    item->set_labels(tunnel.labels);
    for (const NodeId node : tunnel.entrances) {
      item->add_entrances(network.node(node).name);
    }
    for (const LinkId link : tunnel.links) {
      item->add_links(network.describe(link));
      item->add_link_ids(survey.fibres[link].id);
    }
    for (const std::size_t lsp : tunnel.lsps) {
      item->add_lsps(live.tables.lsps[lsp].name);
    }
  }
  list.set_labels(summary.labels);
  list.set_swap_labels(summary.swap_labels);
  list.set_shortest_swap_labels(summary.shortest_swap_labels);
  api::put(list.mutable_unanswered(), survey.unanswered);
  return list;
}

v1::ExportedPlan exported_plan(const audit::Survey& survey) {
  constexpr std::size_t piece_size = 1 << 12;
  const audit::Readback live = audit::read_back(survey);
  v1::ExportedPlan plan;
  audit::export_document(survey, live, [&](std::string_view text) {
    for (std::size_t start = 0; start < text.size(); start += piece_size) {
      plan.add_json(std::string(text.substr(start, piece_size)));
    }
  });
  api::put(plan.mutable_faults(), describe_faults(survey.network, live.tables, live.verification));
  plan.mutable_faults()->Add(live.strange.begin(), live.strange.end());
  api::put(plan.mutable_unanswered(), survey.unanswered);
  return plan;
}

}  // namespace gmpls::survey
