// lsp list, lsp show and events.
#include <fmt/format.h>

#include "daemon/api/json.h"
#include "daemon/api/requests.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

std::string event_text(const Json& event) {
  return as_text(event["text"]) + (event["count"] > 1 ? fmt::format(" ({} times)", as_text(event["count"])) : "");
}

std::string as_seconds(const Json& seconds) { return fmt::format("in {:.1f} s", seconds.get<double>()); }

std::string as_names(const Json& names) {
  return fmt::to_string(fmt::join(names.get<std::vector<std::string>>(), ", "));
}

std::string as_home(const Json& hops) {
  std::string text;
  std::string last;
  for (const Json& hop : hops) {
    text += hop["from"] == last ? "" : (text.empty() ? "" : ", ") + as_text(hop["from"]);
    last = hop["to"];
    text += ">" + last;
  }
  return text;
}

std::string as_instances(const Json& instances) {
  std::vector<std::string> items;
  for (const Json& instance : instances) {
    const std::string phase = instance["phase"];
    items.push_back(as_text(instance["id"]) + (phase.empty() ? "" : " (" + phase + ")"));
  }
  return as_names(items);
}

v1::ListLspsRequest filter_in(const Arguments& arguments) {
  v1::ListLspsRequest filter;
  const std::vector<std::string> states(state_names.begin(), state_names.end());
  for (const std::string& state : arguments.list("--state")) {
    const auto found = std::ranges::find(states, state);
    if (found == states.end()) {
      throw InputError("--state: " + unknown_name("state", state, states));
    }
    filter.add_states(static_cast<v1::LspState>(found - states.begin()));
  }
  filter.set_node(composed(arguments.text("--via").value_or("")));
  for (const std::string& end : arguments.list("--link")) {
    filter.add_link(composed(end));
  }
  if (arguments.has("--link") && filter.link_size() != 2) {
    throw InputError("--link takes the two ends of a link, as A,B");
  }
  return filter;
}

Output empty_list() {
  Output output;
  output.add_long_table("lsps", lsp_columns(), {.if_empty = "There are no LSPs."});
  return output;
}

Output list(const Arguments& arguments, Console& console) {
  const v1::ListLspsRequest filter = filter_in(arguments);
  Client client(arguments);
  Output output = empty_list();
  const auto ask = [&] {
    client.stream<v1::LspPage>("ListLsps", filter, [&](const v1::LspPage& page) {
      for (const v1::Lsp& lsp : page.lsps()) {
        // Only the PCE filters.
        if (api::matches(filter, lsp)) {
          console.add_row(output, "lsps", [&](JsonSink& row) { put_lsp_fields(row, lsp); });
        }
      }
    });
  };
  try {
    ask();
  } catch (const NoAnswer& error) {
    if (!client.lab()) {
      throw;
    }
    console.warn("the PCE does not answer, so each ingress is asked");
    output = empty_list();
    for (const LabNode& node : client.lab()->nodes) {
      client.turn_to(node);
      try {
        ask();
      } catch (const NoAnswer&) {
        output.failure = fmt::format("{} does not answer either, and {}", node.name, error.what());
      }
    }
  }
  return output;
}

/// Adds what the ingress knows from RSVP. The recorded route is set beside the computed one, hop by hop.
void add_session(Json& data, Client& client, const v1::Lsp& lsp, Console& console) {
  v1::ListSessionsRequest request;
  request.add_nodes(lsp.from());
  request.set_name(lsp.name());
  data["session"] = nullptr;
  const auto errors = client.ask_nodes<v1::SessionPage>("ListSessions", request, [&](const v1::SessionPage& page) {
    for (const v1::Session& session : page.sessions()) {
      data["session"] = api::to_json(session);
      for (int index = 0; index < session.recorded_size(); ++index) {
        const v1::RecordedHop& hop = session.recorded(index);
        data["hops"][index]["recorded"] = hop.address();
        data["hops"][index]["label"] = hop.has_label() ? Json(hop.label()) : Json();
      }
    }
  });
  if (!errors.empty()) {
    console.warn(unanswered(errors));
  }
}

Output show(const Arguments& arguments, Console& console) {
  Client client(arguments);
  const v1::Lsp lsp = find_lsp(client, arguments["NAME"], console);
  Json data = api::to_json(lsp);
  data.update(lsp_json(lsp));
  for (const char* key : {"home", "instances", "method"}) {
    if (data[key].empty() || as_text(data[key]).empty()) {
      data[key] = nullptr;
    }
  }
  add_session(data, client, lsp, console);
  return {std::move(data),
          {fields("", {{"Name", "name"},
                       {"State", "state"},
                       {"Reason", "reason"},
                       {"Missing leaves", "missing", as_names},
                       {"Should move", "warning"},
                       {"Returns to", "home", as_home},
                       {"Protection", "protect"},
                       {"  disjoint by", "disjoint"},
                       {"  traffic is on", "carrying"},
                       {"  at risk", "at_risk"},
                       {"  standby", "standby_route", as_route},
                       {"  its delay (ms)", "protection.standby_delay"},
                       {"From", "from"},
                       {"To", "to"},
                       {"Bandwidth", "bandwidth", as_rate},
                       {"Delay (ms)", "delay"},
                       {"Most delay (ms)", "max_delay"},
                       {"Method", "method"},
                       {"Installed by", "install"},
                       {"Instances", "instances", as_instances},
                       {"Wavelength scheme", "scheme"},
                       {"Route given", "pinned"},
                       {"Admin down", "admin_down"},
                       {"Setup priority", "options.setup_priority"},
                       {"Holding priority", "options.holding_priority"},
                       {"Tunnel id", "session.tunnel_id"},
                       {"LSP id", "session.lsp_id"},
                       {"Ingress pushes", "session.out_stack", as_stack},
                       {"Comes back on", "session.reverse_in", as_label},
                       {"Next Path", "session.next_path", as_seconds},
                       {"Resv expires", "session.resv_expiry", as_seconds}}),
           table("hops", {{"FROM", "from"},
                          {"TO", "to"},
                          {"COMPUTED", "address"},
                          {"RECORDED", "recorded"},
                          {"DEPTH", "depth"},
                          {"TOP LABEL", "label", as_label}}),
           table("protection.bypasses", {{"BYPASS", ""}}),
           table("events", {{"TIME", "time", as_time}, {"EVENT", "", event_text}})}};
}

Output events(const Arguments& arguments, Console& console) {
  const bool watch = arguments.has("--watch");
  Client client(arguments);
  v1::ListEventsRequest request;
  const auto output_of = [&](const v1::EventPage& page) -> Output {
    request.set_run(page.run());
    request.set_seen(page.seen());
    return {{{"events", api::to_json(page)["events"]}},
            {table("events", {{"TIME", "time", as_time}, {"OF", "subject"}, {"EVENT", "text"}}, {.header = !watch})}};
  };
  Output so_far = output_of(client.ask<v1::EventPage>("ListEvents", request));
  if (!watch) {
    return so_far;
  }
  const Interrupt interrupt;
  console.emit(so_far);
  request.set_watch(true);
  const auto on_page = [&](std::string_view bytes) {
    const auto page = rpc::parse<v1::EventPage>(bytes);
    if (const Output output = output_of(page); !page.events().empty()) {
      console.emit(output);
    }
  };
  client.watch("ListEvents", {{"", [&] { return request.SerializeAsString(); }, on_page, [] {}}}, console);
  return {};
}

}  // namespace

std::vector<Command> lsp_view_commands() {
  return {
      {{"lsp", "list"},
       "List the LSPs",
       "gmplsctl lsp list\ngmplsctl lsp list --state down,partial --via Denver",
       {},
       Options{{"--state", "STATES", "Only those that are pending, up, partial, down or deleting"},
               {"--via", "NODE", "Only those that start at, cross or end at this node"},
               {"--link", "A,B", "Only those that cross a link between these two, either way"}} +
           connection_options(),
       list},
      {{"lsp", "show"},
       "Show an LSP's routes, labels, timers and last 50 events",
       "gmplsctl lsp show video",
       {{"NAME", "The LSP's name"}},
       connection_options(),
       show},
      {{"events"},
       "Show the last 1,000 events of LSPs, nodes and links",
       "gmplsctl events --watch",
       {},
       Options{{"--watch", "", "Go on with new events until Ctrl-C"}} + connection_options(),
       events},
  };
}

}  // namespace gmpls::ctl
