#include "daemon/ctl/live/wavelengths.h"

namespace gmpls::ctl {

Options wavelength_options() {
  return {{"--wavelength", "", "Switch a whole wavelength, not packets. Each option down to --retries implies it"},
          {"--scheme", "np|ls|sl|sv", "How the nodes agree on wavelengths (default sv)"},
          {"--tie-break", "first-fit|random", "How they pick among equal ones (default first-fit)"},
          {"--cost", "COST", "What the Suggested Vector counts: converters (the default) or impairment"},
          {"--bidirectional", "", "Also take a wavelength back"},
          {"--channels", "CHANNELS", "Those that the first hop may use, such as 0,4-7"},
          {"--retries", "N", "How often the ingress tries again after a collision (default 8)"}};
}

void read_wavelength_options(const Arguments& arguments, LspOptions& options) {
  if (std::ranges::none_of(wavelength_options(), [&](const Option& option) { return arguments.has(option.name); })) {
    return;
  }
  for (const std::string option : {"--label-set", "--suggested-label", "--suggested-vector"}) {
    if (arguments.has(option)) {
      throw InputError(option + " is for packet labels; a wavelength LSP takes --channels and --scheme");
    }
  }
  WavelengthOptions& chosen = options.wavelength.emplace();
  chosen.scheme = arguments.text("--scheme").value_or(chosen.scheme);
  chosen.cost = arguments.text("--cost").value_or(chosen.cost);
  chosen.ties = arguments.choice("--tie-break", {"first-fit", "random"}) == "random" ? TieBreak::random : chosen.ties;
  chosen.bidirectional = arguments.has("--bidirectional");
  chosen.retries = static_cast<std::uint32_t>(
      arguments.integer("--retries", 0, WavelengthOptions::max_retries).value_or(chosen.retries));
  if (const auto channels = arguments.parse("--channels", parse_wavelengths)) {
    options.label_set = channels;
  }
}

Json wavelength_json(const Json& stack) {
  const Label label{stack.size() == 1 ? stack[0].get<std::uint32_t>() : 0};
  if (!is_wavelength(label)) {
    return nullptr;
  }
  return {{"label", raw(label)}, {"channel", number_of(label)}, {"terahertz", terahertz(label)}};
}

std::optional<std::string> reverse_name_of(Client& client, const v1::Lsp& lsp) {
  v1::ListSessionsRequest request;
  request.add_nodes(lsp.from());
  request.set_name(lsp.protection().carrying() == "standby" ? standby_name(lsp.name()) : lsp.name());
  std::optional<std::string> name;
  client.ask_nodes<v1::SessionPage>("ListSessions", request, [&](const v1::SessionPage& page) {
    for (const v1::Session& session : page.sessions()) {
      name = lsp.has_protection() ? reverse_name(session.sender(), session.tunnel_id())
                                  : reverse_name(session.sender(), session.tunnel_id(), session.lsp_id());
    }
  });
  return name;
}

void add_spectrum(Client& client, Json& network, Console& console) {
  Json& links = network["links"];
  const bool lit = std::any_of(links.begin(), links.end(), [](const Json& it) { return it["wavelengths_in_use"] > 0; });
  std::map<std::string, v1::NodeStatus> statuses;
  const auto keep = [&](const v1::NodeStatus& status) { statuses[status.node()] = status; };
  // Ask only the nodes that the PCE has as available, since the others would keep the command waiting.
  v1::NodesRequest request;
  for (const Json& node : network["nodes"]) {
    if (lit && node["available"] == true && node["router"] == false) {
      request.add_nodes(node["name"]);
    }
  }
  if (!request.nodes().empty()) {
    if (const auto errors = client.ask_nodes<v1::NodeStatus>("GetStatus", request, keep); !errors.empty()) {
      console.warn(unanswered(errors));
    }
  }
  for (Json& node : network["nodes"]) {
    const auto status = statuses.find(node["name"]);
    node["converters_in_use"] = status != statuses.end() ? Json(status->second.converters_in_use())
                                : lit                    ? Json()
                                                         : Json(0);
  }
  for (Json& link : links) {
    link["channels"] = lit ? Json() : Json::array();
    for (const v1::Neighbour& port : statuses[link["from"]].neighbours()) {
      if (link["from_port"] == port.port()) {
        link["channels"] = port.channel_numbers().empty()
                               ? Json(std::vector(port.channels().begin(), port.channels().end()))
                               : Json(std::vector(port.channel_numbers().begin(), port.channel_numbers().end()));
      }
    }
  }
}

}  // namespace gmpls::ctl
