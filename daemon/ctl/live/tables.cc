// export and tunnels: views of what the switches hold.
#include <fmt/core.h>

#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/readback.h"
#include "daemon/files/files.h"
#include "lib/plan/document.h"
#include "lib/plan/tunnels.h"

namespace gmpls::ctl {
namespace {

Output export_plan(const Arguments& arguments, Console& console) {
  Client client(arguments);
  const Readback live = read_back(client);
  Output output{plan_document(live.network, live.tables, summarise(live.network, live.tables, live.verification))};
  output.data["network"] = live.network.name;
  if (const auto faults = describe_faults(live.network, live.tables, live.verification); !faults.empty()) {
    console.warn(fmt::format("the tables have {} faults, such as: {}", faults.size(), faults.front()));
  }
  if (const auto path = arguments.text("--output")) {
    write_file(*path, to_json_text(output.data) + "\n");
    return {output.data["summary"],
            {fields("", {{"LSPs", "lsps"},
                         {"Labels", "labels"},
                         {"With plain swapping", "swap_labels"},
                         {"Deepest stack", "max_stack"}})}};
  }
  output.sections = {to_json_text};
  return output;
}

Output tunnels(const Arguments& arguments, Console& /*console*/) {
  Client client(arguments);
  const Readback live = read_back(client);
  const Network& network = live.network;
  const Summary summary = summarise(network, live.tables, live.verification);
  Json list = Json::array();
  for (const Tunnel& tunnel : find_tunnels(network, live.verification)) {
    Json item{{"entrances", Json::array()},
              {"end", network.node(tunnel.end).name},
              {"links", Json::array()},
              {"labels", tunnel.labels},
              {"lsps", Json::array()}};
    for (const NodeId node : tunnel.entrances) {
      item["entrances"].push_back(network.node(node).name);
    }
    for (const LinkId link : tunnel.links) {
      item["links"].push_back(network.describe(link));
    }
    for (const std::size_t lsp : tunnel.lsps) {
      item["lsps"].push_back(live.tables.lsps[lsp].name);
    }
    list.push_back(std::move(item));
  }
  const Formatter count = [](const Json& items) { return std::to_string(items.size()); };
  return {{{"tunnels", std::move(list)}, {"labels", summary.labels}, {"swap_labels", summary.swap_labels}},
          {table("tunnels",
                 {{"ENTERED AT", "entrances"},
                  {"ENDS AT", "end"},
                  {"LINKS", "links", count},
                  {"LABELS", "labels"},
                  {"LSPS", "lsps", count}},
                 {.if_empty = "There are no tunnels."}),
           fields("", {{"Labels in use", "labels"}, {"With plain swapping", "swap_labels"}})}};
}

}  // namespace

std::vector<Command> table_commands() {
  return {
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
       tunnels},
  };
}

}  // namespace gmpls::ctl
