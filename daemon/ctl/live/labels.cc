#include <deque>

#include <fmt/format.h>

#include "daemon/api/json.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "daemon/ctl/live/wavelengths.h"
#include "lib/formats/text.h"
#include "lib/plan/json_row.h"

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

/// One switch's pages. Its ports come with the last page of its table, so names are filled in after that.
struct NodeTable {
  std::deque<v1::TableChange> changes;
  v1::TablePage last;

  Json neighbour(std::uint32_t port) const {
    const auto found = std::ranges::find(last.ports(), port, &v1::Port::id);
    return found == last.ports().end() ? Json(fmt::format("port {}", port)) : Json(found->neighbour());
  }

  Json counter(std::uint64_t count) const { return last.uncounted() ? Json() : Json(count); }

  Json outputs_json(const google::protobuf::RepeatedPtrField<v1::Output>& outputs) const {
    Json list = Json::array();
    for (const v1::Output& output : outputs) {
      list.push_back(json_row({{"to", neighbour(output.port())},
                               {"port", output.port()},
                               {"push", std::vector<std::uint32_t>(output.push().begin(), output.push().end())}}));
    }
    return list;
  }

  Json item_json(const v1::TableChange& change) const {
    if (change.has_ingress() || change.has_removed_ingress()) {
      const v1::Ingress& ingress = change.ingress();
      return json_row({{"node", last.node()},
                       {"name", change.has_ingress() ? ingress.name() : change.removed_ingress()},
                       {"out", outputs_json(ingress.out())},
                       {"packets", counter(ingress.packets())},
                       {"bytes", counter(ingress.bytes())}});
    }
    const v1::Entry& entry = change.has_entry() ? change.entry() : change.removed_entry();
    return json_row({{"node", last.node()},
                     {"from", entry.has_in_port() ? neighbour(entry.in_port()) : Json()},
                     {"in_port", entry.has_in_port() ? Json(entry.in_port()) : Json()},
                     {"label", entry.label()},
                     {"deliver", entry.deliver()},
                     {"out", outputs_json(entry.out())},
                     {"packets", counter(entry.packets())},
                     {"bytes", counter(entry.bytes())}});
  }
};

Output tables_output(const std::map<std::string, NodeTable>& tables, const Console& console) {
  Output output{
      json_row({{"labels", 0},
                {"entries", Json::array()},
                {"cross_connects", Json::array()},
                {"ingresses", Json::array()},
                {"drops", Json::array()}},
               1),
      {table("entries", {{"NODE", "node"},
                         {"FROM", "from"},
                         {"LABEL", "label"},
                         {"ACTION", "", action_text},
                         {"PACKETS", "", packets_text}}),
       table("cross_connects", {{"NODE", "node"},
                                {"FROM", "from"},
                                {"WAVELENGTH", "label", as_label},
                                {"ACTION", "", action_text},
                                {"PACKETS", "packets"}}),
       table("ingresses",
             {{"NODE", "node"}, {"INGRESS OF", "name"}, {"ACTION", "", action_text}, {"PACKETS", "", packets_text}},
             {.most_rows = 20}),
       table("drops", {{"NODE", "node"}, {"DROPPED", "reason"}, {"PACKETS", "packets"}}),
       fields("", {{"Labels in use", "labels"}})}};
  std::size_t labels = 0;
  for (const auto& [node, held] : tables) {
    for (const v1::TableChange& change : held.changes) {
      const bool is_label = change.has_entry() && !is_wavelength(Label{change.entry().label()});
      labels += is_label ? 1 : 0;
      console.add_row(output,
                      is_label             ? "entries"
                      : change.has_entry() ? "cross_connects"
                                           : "ingresses",
                      held.item_json(change));
    }
    for (const auto& [reason, count] : std::map(held.last.drops().begin(), held.last.drops().end())) {
      output.data["drops"].push_back({{"node", node}, {"reason", reason}, {"packets", count}});
    }
  }
  output.data["labels"] = labels;
  return output;
}

Output changes_output(const NodeTable& held, const v1::TablePage& page) {
  Output output{{{"changes", Json::array()}}, {table("changes", {{"", "", change_text}}, {.header = false})}};
  for (const v1::TableChange& change : page.changes()) {
    Json& item = output.data["changes"].emplace_back(held.item_json(change));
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
  const auto gather = [&](v1::TablePage page) {
    NodeTable& held = tables[page.node()];
    std::ranges::move(*page.mutable_changes(), std::back_inserter(held.changes));
    page.clear_changes();
    held.last = std::move(page);
  };
  const auto failed = client.call_nodes("ReadTables", request.SerializeAsString(),
                                        [&](std::string_view bytes) { gather(rpc::parse<v1::TablePage>(bytes)); });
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
    const auto page = rpc::parse<v1::TablePage>(bytes);
    if (const NodeTable& held = tables[page.node()]; held.last.complete()) {
      waiting.push_back(changes_output(held, page));
    } else {
      gather(page);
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
