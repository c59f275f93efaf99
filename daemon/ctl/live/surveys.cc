// audit, export and tunnels. The PCE's API gives each. In a lab the command asks the switches and daemons itself and
// does the same work, so that it still works while the PCE or a daemon is dead.
#include <fmt/format.h>

#include "daemon/api/json.h"
#include "daemon/api/values.h"
#include "daemon/config/config.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/files/files.h"
#include "daemon/survey/survey.h"

namespace gmpls::ctl {
namespace {

/// The network as the PCE would know it, built from the lab's config files.
v1::Network view_from_configs(const Lab& lab) {
  pce::TeDatabase te;
  for (const LabNode& node : lab.nodes) {
    NodeConfig config = read_node_file(lab.file(node, "node.yaml")).node;
    te.set_rules(config.rules);
    te.update(std::move(config));
  }
  return survey::network_view(te.tidied());
}

class LabSurvey {
 public:
  LabSurvey(Client& client, Console& console) : client_(client), console_(console) {}

  const audit::Survey& of_switches() {
    try {
      survey_ = survey::begin(client_.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest()));
    } catch (const NoAnswer& error) {
      console_.warn(fmt::format("the network is taken from the lab's configs, since {}", error.what()));
      survey_ = survey::begin(view_from_configs(*client_.lab()));
      has_pce_ = false;
    }
    survey::read_switches(survey_, ask_);
    return survey_;
  }

  const audit::Survey& of_everything() {
    of_switches();
    survey::read_daemons_and_probe(survey_, ask_);
    if (has_pce_) {
      read_requests();
      return survey_;
    }
    survey_.unanswered.emplace_back("the PCE");
    for (const NodeId node : survey_.network.node_ids()) {
      audit::NodeAccount& account = survey_.nodes[node];
      account.requests_known = account.daemon.has_value();
      if (account.requests_known) {
        client_.turn_to(client_.lab()->node_named(survey_.network.node(node).name));
        read_requests();
      }
    }
    return survey_;
  }

 private:
  void read_requests() {
    client_.stream<v1::LspPage>("ListLsps", survey::every_path(),
                                [&](const v1::LspPage& page) { survey::add_requests(survey_, page); });
  }

  Client& client_;
  Console& console_;
  survey::AskNodes ask_ = [this](std::string_view method, const std::string& request, const survey::OnPage& on_page) {
    return client_.call_nodes(method, request, on_page);
  };
  audit::Survey survey_;
  bool has_pce_ = true;
};

template <typename Report>
Report report_of(const Arguments& arguments, Console& console, std::string_view method,
                 const std::function<Report(LabSurvey&)>& make) {
  Client client(arguments);
  if (client.at_node()) {
    throw InputError("this needs the whole network, so it takes --pce, not --node");
  }
  if (client.lab()) {
    LabSurvey lab(client, console);
    return make(lab);
  }
  Report report;
  client.stream<Report>(method, v1::SurveyRequest(), [&](const Report& page) { report.MergeFrom(page); });
  return report;
}

Output audit_network(const Arguments& arguments, Console& console) {
  const auto report = report_of<v1::AuditReport>(arguments, console, "Audit", [](LabSurvey& lab) {
    return survey::audit_report([&] { return lab.of_everything(); });
  });
  Json data{{"ok", report.faults().empty()}};
  data.update(api::to_json(report));
  return {std::move(data),
          {fields("", {{"LSPs", "lsps"},
                       {"Labels", "labels"},
                       {"RSVP sessions", "sessions"},
                       {"Probes delivered", "probes"},
                       {"All agree", "ok"}}),
           table("faults", {{"FAULT", ""}}, {.most_rows = 20})},
          report.faults().empty() ? "" : fmt::format("the audit found {} faults", report.faults_size())};
}

Output export_plan(const Arguments& arguments, Console& console) {
  auto plan = report_of<v1::ExportedPlan>(arguments, console, "Export",
                                          [](LabSurvey& lab) { return survey::exported_plan(lab.of_switches()); });
  std::vector<std::string> pieces;
  std::ranges::move(*plan.mutable_json(), std::back_inserter(pieces));
  if (!plan.faults().empty()) {
    console.warn(fmt::format("the tables have {} faults, such as: {}", plan.faults_size(), plan.faults(0)));
  }
  if (plan.unanswered().empty() && !arguments.has("--output")) {
    return {.document = std::move(pieces)};
  }
  Output output{
      Json::parse(fmt::to_string(fmt::join(pieces, ""))), {to_json_text}, unanswered(api::get(plan.unanswered()))};
  if (const auto path = arguments.text("--output")) {
    write_file(*path, to_json_text(output.data) + "\n");
    output.data = Json(output.data["summary"]);
    output.sections = {fields("", {{"LSPs", "lsps"},
                                   {"Labels", "labels"},
                                   {"Swapping on shortest routes", "shortest_swap_labels"},
                                   {"Deepest stack", "max_stack"}})};
  }
  return output;
}

Output list_tunnels(const Arguments& arguments, Console& console) {
  const auto list = report_of<v1::TunnelList>(arguments, console, "ListTunnels",
                                              [](LabSurvey& lab) { return survey::tunnel_list(lab.of_switches()); });
  const Formatter count = [](const Json& items) { return std::to_string(items.size()); };
  return {api::to_json(list),
          {table("tunnels",
                 {{"ENTERED AT", "entrances"},
                  {"ENDS AT", "end"},
                  {"LINKS", "links", count},
                  {"LABELS", "labels"},
                  {"LSPS", "lsps", count}},
                 {.if_empty = "There are no tunnels."}),
           fields("", {{"Labels in use", "labels"}, {"Swapping on shortest routes", "shortest_swap_labels"}})},
          unanswered(api::get(list.unanswered()))};
}

}  // namespace

std::vector<Command> survey_commands() {
  return {
      {{"audit"},
       "Check that requests, RSVP state and switches agree, and that a probe crosses every LSP",
       "gmplsctl audit",
       {},
       connection_options(),
       audit_network},
      {{"export"},
       "Print the plan document, as read back from the switches",
       "gmplsctl export > live.json",
       {},
       Options{{"--output", "FILE", "Write it to a file, and print its summary", false, "-o"}} + connection_options(),
       export_plan},
      {{"tunnels"},
       "List the tunnels that the switches' entries make up",
       "gmplsctl tunnels",
       {},
       connection_options(),
       list_tunnels},
  };
}

}  // namespace gmpls::ctl
