

#include <fmt/format.h>

#include "daemon/api/json.h"
#include "daemon/api/values.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "daemon/ctl/live/wavelengths.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

std::string action_text(const Json& entry) {
  const bool ingress = entry.contains("name");
  std::vector<std::string> parts(entry.value("deliver", false) ? 1 : 0, "deliver");
  for (const Json& output : entry["out"]) {
    const Json& push = output["push"];
    const std::string what = push.empty() ? (ingress ? "send" : "pop")
                                          : (!wavelength_json(push).is_null() ? "on "
                                             : ingress                        ? "push "
                                                                              : "swap ") +
                                                as_stack(push);
    parts.push_back(fmt::format("{} to {}", what, as_text(output["to"])));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string change_text(const Json& change) {
  const std::string subject = change.contains("name") ? "ingress of " + as_text(change["name"])
                              : change["from"].is_null()
                                  ? "label " + as_text(change["label"])
                                  : fmt::format("label {} from {}", as_label(change["label"]), as_text(change["from"]));
  return change["change"] == "removed"
             ? fmt::format("- {}  {}", as_text(change["node"]), subject)
             : fmt::format("+ {}  {}: {}", as_text(change["node"]), subject, action_text(change));
}

std::string packets_text(const Json& entry) {
  return entry["packets"].is_null() ? "unknown" : as_text(entry["packets"]);
}

using ParsedTablePage = rpc::Scratch<v1::TablePage>;

/// One switch's pages. Its ports come with the last page of its table, so names are filled in after that.
struct NodeTable {
  std::vector<std::shared_ptr<const ParsedTablePage>> pages;

  const v1::TablePage& last() const { return **pages.back(); }
  bool is_complete() const { return !pages.empty() && last().complete(); }

  void put_neighbour(JsonSink& out, std::uint32_t port) const {
    const auto found = std::ranges::find(last().ports(), port, &v1::Port::id);
    if (found != last().ports().end()) {
      out.text(found->neighbour());
    } else {
      out.text(fmt::format("port {}", port));
    }
  }

  /// For an entry or an ingress.
  template <typename Item>
  void put_outputs_and_counters(JsonSink& row, const Item& item) const {
    row.key("out").list(item.out(), [&](const v1::Output& output) {
      row.object([&] {
        put_neighbour(row.key("to"), output.port());
        row.key("port").count(output.port());
        row.key("push").list(output.push(), [&](std::uint32_t label) { row.count(label); });
      });
    });
    row.key("packets").count_or_null(api::if_set(!last().uncounted(), item.packets()));
    row.key("bytes").count_or_null(api::if_set(!last().uncounted(), item.bytes()));
  }

  void put_fields(JsonSink& row, const v1::TableChange& change) const {
    row.key("node").text(last().node());
    if (change.has_ingress() || change.has_removed_ingress()) {
      row.key("name").text(change.has_ingress() ? change.ingress().name() : change.removed_ingress());
      put_outputs_and_counters(row, change.ingress());
      return;
    }
    const v1::Entry& entry = change.has_entry() ? change.entry() : change.removed_entry();
    if (entry.has_in_port()) {
      put_neighbour(row.key("from"), entry.in_port());
    } else {
      row.key("from").null();
    }
    row.key("in_port").count_or_null(api::if_set(entry.has_in_port(), entry.in_port()));
    row.key("label").count(entry.label());
    row.key("deliver").boolean(entry.deliver());
    put_outputs_and_counters(row, entry);
  }
};

const char* list_for(const v1::TableChange& change) {
  if (!change.has_entry()) {
    return "ingresses";
  }
  return is_wavelength(Label{change.entry().label()}) ? "cross_connects" : "entries";
}

Output tables_output(const std::map<std::string, NodeTable>& tables, const Console& console) {
  Output output{Json{{"labels", 0}}};
  output.add_long_table("entries", {{"NODE", "node"},
                                    {"FROM", "from"},
                                    {"LABEL", "label"},
                                    {"ACTION", "", action_text},
                                    {"PACKETS", "", packets_text}});
  output.add_long_table("cross_connects", {{"NODE", "node"},
                                           {"FROM", "from"},
                                           {"WAVELENGTH", "label", as_label},
                                           {"ACTION", "", action_text},
                                           {"PACKETS", "packets"}});
  output.add_long_table(
      "ingresses",
      {{"NODE", "node"}, {"INGRESS OF", "name"}, {"ACTION", "", action_text}, {"PACKETS", "", packets_text}},
      {.most_rows = 20});
  output.data["drops"] = Json::array();
  output.sections.push_back(table("drops", {{"NODE", "node"}, {"DROPPED", "reason"}, {"PACKETS", "packets"}}));
  output.sections.push_back(fields("", {{"Labels in use", "labels"}}));
  std::size_t labels = 0;
  for (const auto& named : tables) {
    const std::string& node = named.first;
    const NodeTable& held = named.second;
    for (const auto& page : held.pages) {
      for (const v1::TableChange& change : (*page)->changes()) {
        const char* list = list_for(change);
        labels += std::string_view(list) == "entries" ? 1 : 0;
        console.add_row(output, list, [&](JsonSink& row) { held.put_fields(row, change); });
      }
    }
    for (const auto& [reason, count] : std::map(held.last().drops().begin(), held.last().drops().end())) {
      output.data["drops"].push_back({{"node", node}, {"reason", reason}, {"packets", count}});
    }
  }
  output.data["labels"] = labels;
  return output;
}

Output changes_output(const NodeTable& held, const v1::TablePage& page) {
  Output output{{{"changes", Json::array()}}, {table("changes", {{"", "", change_text}}, {.header = false})}};
  for (const v1::TableChange& change : page.changes()) {
    Json& item = output.data["changes"].emplace_back(json_object([&](JsonSink& row) { held.put_fields(row, change); }));
    item["change"] = change.has_entry() || change.has_ingress() ? "added" : "removed";
  }
  return output;
}

Output labels(const Arguments& arguments, Console& console) {
  Client client(arguments);
  v1::ReadTablesRequest request;
  if (arguments.has("NODE")) {
    request.add_nodes(composed(arguments["NODE"]));
  }
  std::map<std::string, NodeTable> tables;
  const auto failed = client.call_nodes("ReadTables", request.SerializeAsString(), [&](std::string_view bytes) {
    const auto page = std::make_shared<const ParsedTablePage>(bytes);
    tables[(*page)->node()].pages.push_back(page);
  });
  if (!arguments.has("--watch") || tables.empty()) {
    Output output = tables_output(tables, console);
    output.failure = unanswered(causes_of(failed));
    return output;
  }
  // The first reading only says who is there. The state that is shown is the one that the changes follow from.
  const Interrupt interrupt;
  std::set<std::string> awaited;
  std::set<std::string> nodes;
  for (const auto& [node, table] : std::exchange(tables, {})) {
    awaited.insert(node);
    nodes.insert(node);
  }
  for (const v1::NodePage& page : failed) {
    nodes.insert(page.node());
  }
  std::vector<Output> waiting;
  bool shown = false;
  const auto on_page = [&](std::string_view bytes) {
    const auto parsed = std::make_shared<const ParsedTablePage>(bytes);
    const v1::TablePage& page = **parsed;
    if (NodeTable& held = tables[page.node()]; held.is_complete()) {
      waiting.push_back(changes_output(held, page));
    } else {
      held.pages.push_back(parsed);
      if (page.complete() && shown) {
        waiting.push_back(tables_output({{page.node(), held}}, console));
      } else if (page.complete()) {
        awaited.erase(page.node());
      }
    }
    if (awaited.empty() && !std::exchange(shown, true)) {
      console.emit(tables_output(tables, console));
    }
    for (; shown && !waiting.empty(); waiting.erase(waiting.begin())) {
      console.emit(waiting.front());
    }
  };
  std::vector<Watch> watches;
  request.set_watch(true);
  for (const std::string& node : nodes) {
    request.clear_nodes();
    request.add_nodes(node);
    watches.push_back({node, [bytes = request.SerializeAsString()] { return bytes; }, on_page,
                       [&tables, node] { tables.erase(node); }});
  }
  client.watch("ReadTables", watches, console);
  return {};
}

}  // namespace

Command labels_command() {
  return {{"labels"},
          "Show the switches' label tables and counters",
          "gmplsctl labels Denver --watch",
          {{"NODE", "One node; the default is all", false}},
          Options{{"--watch", "", "Go on with each change until Ctrl-C"}} + connection_options(),
          labels};
}

}  // namespace gmpls::ctl
