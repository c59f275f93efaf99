#include "daemon/ctl/offline/plan_reports.h"

#include <fmt/core.h>

#include "daemon/ctl/reports.h"
#include "lib/report/map.h"

namespace gmpls::ctl {
namespace {

std::string labels_beside_swapping(const Json& summary) {
  return fmt::format("{} (plain swapping on shortest routes: {})", as_text(summary["labels"]),
                     as_text(summary["shortest_swap_labels"]));
}

Json branches_of(const Json& lsp) { return lsp.contains("branches") ? lsp["branches"] : Json::array({lsp}); }

Json route_row(const Json& lsp, const Json& way) {
  std::string depths;
  for (const Json& depth : way["depths"]) {
    depths += (depths.empty() ? "" : " ") + as_text(depth);
  }
  return {{"name", lsp["name"]},
          {"from", lsp["from"]},
          {"to", way["route"].back()},
          {"bandwidth", lsp["bandwidth"]},
          {"route", as_route(way["route"])},
          {"depths", depths},
          {"delay", way["delay"]},
          {"protect", lsp["protect"]}};
}

std::string standby_name(const std::string& lsp) { return lsp + " (standby)"; }

/// One for each egress of each LSP and for each standby, in order, and then one for each bypass.
Json route_rows(const Json& data) {
  Json rows = Json::array();
  for (const Json& lsp : data["lsps"]) {
    for (const Json& branch : branches_of(lsp)) {
      rows.push_back(route_row(lsp, branch));
    }
    if (lsp.contains("standby_path")) {
      rows.emplace_back(route_row(lsp, lsp["standby_path"]))["name"] = standby_name(as_text(lsp["name"]));
    }
  }
  for (const Json& bypass : data.value("bypasses", Json::array())) {
    const Json lsp{{"name", bypass["name"]}, {"from", bypass["route"].front()}, {"bandwidth", 0}, {"protect", nullptr}};
    rows.push_back(route_row(lsp, bypass));
  }
  return rows;
}

std::vector<Column> route_columns() {
  return {{"NAME", "name"},
          {"BANDWIDTH", "bandwidth", as_rate},
          {"DELAY (MS)", "delay"},
          {"DEPTHS", "depths"},
          {"ROUTE", "route"}};
}

MapValues loads_and_labels(const Json& statistics) {
  MapValues values{.title = "Labels at nodes and load on links", .node_title = "labels", .link_title = "Mbit/s"};
  for (const Json& node : statistics["nodes"]) {
    values.node_values.push_back(node["labels"].get<double>());
  }
  for (const Json& link : statistics["links"]) {
    values.link_values.push_back(link["load"].get<double>() / 1e6);
  }
  return values;
}

void add_routes(Page& page, const Json& data, const Planned& planned, const Layout& layout) {
  MapValues map{.title = "One LSP's route, with the stack depth on each hop"};
  const auto& worst = planned.summary.worst_detour;
  for (const Lsp& lsp : planned.plan.lsps) {
    for (const NodeId egress : lsp.to) {
      MapRoute& route = map.routes.emplace_back(MapRoute{lsp.name});
      for (const std::size_t hop : hops_to(planned.network, lsp, egress)) {
        route.hops.push_back(lsp.hops[hop]);
      }
      if (worst && worst->lsp == lsp.name && worst->to == egress) {
        map.first_shown = map.routes.size() - 1;
      }
    }
    if (!lsp.standby.empty()) {
      map.routes.push_back({standby_name(lsp.name), lsp.standby});
    }
  }
  for (const Lsp& bypass : planned.plan.bypasses) {
    map.routes.push_back({bypass.name, bypass.hops});
  }
  page.heading("Routes");
  page.paragraph("Choose an LSP to see it on the map.");
  const auto [header, rows] = table_cells(route_rows(data), route_columns());
  page.route_chooser(network_map(planned.network, layout, map), header, rows);
}

}  // namespace

std::vector<Column> plan_summary_columns() {
  return {{"Network", "network"},
          {"Method", "method"},
          {"LSPs", "summary.lsps"},
          {"  protected", "summary.protected"},
          {"Blocked demands", "summary.blocked"},
          {"Labels", "summary", labels_beside_swapping},
          {"  used only after a failure", "summary.protection_labels"},
          {"  lower bound", "summary.lower_bound"},
          {"  proven optimal", "summary.optimal"},
          {"  by the paper's count", "summary.model.objective"},
          {"  lower bound on that", "summary.model.lower_bound"},
          {"  at the fullest node", "summary.max_node_labels"},
          {"Deepest stack", "summary.max_stack"},
          {"Busiest link", "summary.max_link_load", as_rate},
          {"Mean stretch", "summary.mean_stretch"},
          {"Mean delay (ms)", "summary.mean_delay"},
          {"Greatest delay (ms)", "summary.max_delay"},
          {"Worst detour", "summary", as_worst_detour},
          {"LSPs that pass a node twice", "summary.looping_lsps"}};
}

std::vector<Column> blocked_columns() {
  return {{"FROM", "from"}, {"TO", "to"}, {"BANDWIDTH", "bandwidth", as_rate}, {"REASON", "reason"}};
}

Section route_section() {
  return [](const Json& data) { return table("rows", route_columns())({{"rows", route_rows(data)}}); };
}

std::string plan_csv(const Json& data) {
  Json rows = Json::array();
  for (const Json& lsp : data["lsps"]) {
    for (const Json& branch : branches_of(lsp)) {
      Json& row = rows.emplace_back(route_row(lsp, branch));
      // In Mbit/s, so that the file can be read back as demands with given routes.
      row["bandwidth"] = row["bandwidth"].get<double>() / 1e6;
      if (lsp.contains("standby_path")) {
        const Json standby = route_row(lsp, lsp["standby_path"]);
        row["standby_route"] = standby["route"];
        row["standby_depths"] = standby["depths"];
      }
    }
  }
  std::vector<std::string> columns{"name", "from", "to", "bandwidth", "route", "depths", "delay"};
  if (data["summary"].contains("protected")) {
    columns.insert(columns.end(), {"protect", "standby_route", "standby_depths"});
  }
  return csv_table(rows, columns);
}

std::string plan_html(const Json& data, const Planned& planned) {
  Page page("A plan for " + planned.network.name);
  std::vector<Page::Row> summary;
  for (const Column& column : plan_summary_columns()) {
    if (find_path(data, column.key) != nullptr) {
      summary.push_back({column.title, cell_text(data, column)});
    }
  }
  page.table({"Summary", ""}, summary);
  const Layout layout = lay_out(planned.network);
  page.figures({network_map(planned.network, layout, loads_and_labels(data["statistics"]))});
  if (!data["blocked"].empty()) {
    page.heading("Blocked demands");
    add_table(page, data["blocked"], blocked_columns());
  }
  add_routes(page, data, planned, layout);
  return page.html();
}

}  // namespace gmpls::ctl
