// pyNTM's models: tables of interfaces, nodes, demands and LSPs, each below a line with its name and a header. An
// interface is one direction of a link.
#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "lib/formats/table_header.h"

namespace gmpls {
namespace {

constexpr std::string_view interfaces_title = "INTERFACES_TABLE";

struct ModelTable {
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;
  };

  std::vector<std::string> titles;
  std::vector<Row> rows;

  /// Empty if the table or the row lacks it.
  std::string_view cell(const Row& row, std::string_view title) const {
    const std::size_t column = std::ranges::find(titles, title) - titles.begin();
    return column < std::min(titles.size(), row.cells.size()) ? std::string_view(row.cells[column]) : "";
  }

  std::string required(const Row& row, std::string_view title) const {
    if (cell(row, title).empty()) {
      throw InputError(fmt::format("this row has no '{}'", title));
    }
    return std::string(cell(row, title));
  }
};

using ModelTables = std::map<std::string, ModelTable>;

ModelTables split_tables(const Source& source) {
  const auto header = find_row(
      source, [](const CsvReader& row) { return std::ranges::count(row.cells(), "node_object_name", lower_case) > 0; });
  if (!header) {
    source.fail(0, "pyNTM's INTERFACES_TABLE needs a header with node_object_name");
  }
  const std::vector<std::string> known{std::string(interfaces_title), "NODES_TABLE", "DEMANDS_TABLE", "RSVP_LSP_TABLE"};
  // pyNTM itself cuts rows at any white space, and its files mix tabs with spaces.
  const bool spaced = header->delimiter() == '\t' || header->delimiter() == ' ';
  CsvReader reader(source.text(), spaced ? ' ' : header->delimiter());
  ModelTables tables;
  ModelTable* table = nullptr;
  for_each_row(source, reader, true, [&] {
    if (reader.cells().size() == 1 && lower_case(reader.cell(0)).ends_with("_table")) {
      const auto name = std::ranges::find(known, lower_case(reader.cell(0)), lower_case);
      if (name == known.end() || tables.contains(*name)) {
        throw InputError(name == known.end() ? unknown_name("table", reader.cell(0), known) : "this table is repeated");
      }
      table = &tables[*name];
    } else if (table == nullptr || reader.looks_like_comment()) {
      return;
    } else if (table->titles.empty()) {
      std::ranges::transform(reader.cells(), std::back_inserter(table->titles), lower_case);
    } else {
      check_width(reader, table->titles.size());
      table->rows.push_back({reader.line(), {reader.cells().begin(), reader.cells().end()}});
    }
  });
  return tables;
}

void read_model_network(Reading& reading, const ModelTable& nodes, const ModelTable& interfaces) {
  GraphBuilder graph = reading.graph_builder();
  // The columns are called lon and lat, but most models give places on a drawing.
  reading.coordinates = Coordinates::unspecified;
  for (const ModelTable::Row& row : nodes.rows) {
    reading.source.at(row.line, [&] {
      Node node{nodes.required(row, "name")};
      if (!nodes.cell(row, "lon").empty()) {
        node.position = {parse_number(nodes.cell(row, "lon")), parse_number(nodes.required(row, "lat"))};
      }
      graph.add_node(row.line, node.name, node);
    });
  }
  // The two ends of a circuit then come together, which pairs parallel links rightly.
  std::map<std::string_view, std::size_t> first_lines;
  std::vector<std::pair<std::size_t, const ModelTable::Row*>> ordered;
  for (const ModelTable::Row& row : interfaces.rows) {
    const std::string_view circuit = interfaces.cell(row, "circuit_id");
    ordered.emplace_back(circuit.empty() ? row.line : first_lines.emplace(circuit, row.line).first->second, &row);
  }
  std::ranges::sort(ordered);
  for (const auto& item : ordered) {
    const ModelTable::Row& row = *item.second;
    reading.source.at(row.line, [&] {
      GraphBuilder::Edge edge{row.line,
                              interfaces.required(row, "node_object_name"),
                              interfaces.required(row, "remote_node_object_name"),
                              /*directed=*/true,
                              reading.quantities.capacity(row.line, interfaces.required(row, "capacity")),
                              parse_number(interfaces.required(row, "cost"))};
      graph.mention_node(row.line, edge.from);
      graph.mention_node(row.line, edge.to);
      graph.add_edge(std::move(edge));
    });
    for (const std::string_view title : {"rsvp_enabled", "percent_reservable_bandwidth"}) {
      if (!interfaces.cell(row, title).empty()) {
        reading.note_unused(fmt::format("link {}", title));
      }
    }
  }
  reading.file.network = graph.build();
}

void read_model_demands(Reading& reading, const ModelTable& table) {
  DemandBuilder demands = reading.demand_builder();
  std::set<std::string> names;
  for (const ModelTable::Row& row : table.rows) {
    reading.source.at(row.line, [&] {
      const NodeId from = demands.node(table.required(row, "source"));
      const NodeId to = demands.node(table.required(row, "dest"));
      // pyNTM tells demands apart by their ends too, so names may repeat. It writes '' for none.
      std::string name(table.cell(row, "name") == "''" ? "" : table.cell(row, "name"));
      if (!name.empty() && !names.insert(name).second) {
        reading.source.warn(row.line, fmt::format("the name '{}' is taken, so this demand has none", name));
        name.clear();
      }
      demands.add_traffic(row.line, from, to, reading.quantities.traffic(row.line, table.required(row, "traffic")),
                          name);
    });
  }
  reading.file.demands = demands.finish();
}

}  // namespace

bool is_pyntm(const Source& source) {
  return find_row(source,
                  [](const CsvReader& row) {
                    return row.cells().size() == 1 && row.cell(0).size() == interfaces_title.size() &&
                           lower_case(row.cell(0)) == lower_case(interfaces_title);
                  })
      .has_value();
}

void read_pyntm(Reading& reading) {
  ModelTables tables = split_tables(reading.source);
  read_model_network(reading, tables["NODES_TABLE"], tables[std::string(interfaces_title)]);
  read_model_demands(reading, tables["DEMANDS_TABLE"]);
  if (!tables["RSVP_LSP_TABLE"].rows.empty()) {
    reading.note_unused("RSVP LSPs");
  }
}

}  // namespace gmpls
