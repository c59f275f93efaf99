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

/// One for each egress of each LSP, in order.
Json route_rows(const Json& data) {
  Json rows = Json::array();
  for (const Json& lsp : data["lsps"]) {
    for (const Json& branch : lsp.contains("branches") ? lsp["branches"] : Json::array({lsp})) {
      std::string depths;
      for (const Json& depth : branch["depths"]) {
        depths += (depths.empty() ? "" : " ") + as_text(depth);
      }
      rows.push_back({{"name", lsp["name"]},
                      {"from", lsp["from"]},
                      {"to", branch["route"].back()},
                      {"bandwidth", lsp["bandwidth"]},
                      {"route", as_route(branch["route"])},
                      {"depths", depths},
                      {"delay", branch["delay"]}});
    }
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
          {"Blocked demands", "summary.blocked"},
          {"Labels", "summary", labels_beside_swapping},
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
  Json rows = route_rows(data);
  for (Json& row : rows) {
    // In Mbit/s, so that the file can be read back as demands with given routes.
    row["bandwidth"] = row["bandwidth"].get<double>() / 1e6;
  }
  return csv_table(rows, {"name", "from", "to", "bandwidth", "route", "depths", "delay"});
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
