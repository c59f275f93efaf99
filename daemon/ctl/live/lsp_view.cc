// lsp list, lsp show and events.
#include <fmt/core.h>

#include "daemon/api/json.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"

namespace gmpls::ctl {
namespace {

std::string event_text(const Json& event) {
  return as_text(event["text"]) + (event["count"] > 1 ? fmt::format(" ({} times)", as_text(event["count"])) : "");
}

std::string as_seconds(const Json& seconds) { return fmt::format("in {:.1f} s", seconds.get<double>()); }

Output list(const Arguments& arguments, Console& console) {
  Client client(arguments);
  Output output{{{"lsps", Json::array()}}, {table("lsps", lsp_columns(), {.if_empty = "There are no LSPs."})}};
  const auto ask = [&] {
    client.stream<v1::LspPage>("ListLsps", v1::ListLspsRequest(), [&](const v1::LspPage& page) {
      std::ranges::transform(page.lsps(), std::back_inserter(output.data["lsps"]), lsp_json);
    });
  };
  try {
    ask();
  } catch (const Unreachable& error) {
    if (!client.lab()) {
      throw;
    }
    console.warn("the PCE is not running, so each ingress is asked");
    for (const LabNode& node : client.lab()->nodes) {
      client.turn_to(node);
      try {
        ask();
      } catch (const Unreachable&) {
        output.failure = fmt::format("{} is not running either, and {}", node.name, error.what());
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
  add_session(data, client, lsp, console);
  return {std::move(data),
          {fields("", {{"Name", "name"},
                       {"State", "state"},
                       {"Reason", "reason"},
                       {"From", "from"},
                       {"To", "to"},
                       {"Bandwidth", "bandwidth", as_rate},
                       {"Installed by", "install"},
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
           table("events", {{"TIME", "time", as_time}, {"EVENT", "", event_text}})}};
}

Output events(const Arguments& arguments, Console& console) {
  const Interrupt interrupt;
  Client client(arguments);
  v1::ListEventsRequest request;
  request.set_watch(arguments.has("--watch"));
  Output output;
  client.stream<v1::EventPage>(
      "ListEvents", request,
      [&](const v1::EventPage& page) {
        output = {api::to_json(page),
                  {table("events", {{"TIME", "time", as_time}, {"OF", "subject"}, {"EVENT", "text"}},
                         {.header = !request.watch()})}};
        if (request.watch()) {
          console.emit(std::exchange(output, {}));
        }
      },
      Interrupt::raised);
  return output;
}

}  // namespace

std::vector<Command> lsp_view_commands() {
  return {
      {{"lsp", "list"}, "List the LSPs", "gmplsctl lsp list", {}, connection_options(), list},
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
