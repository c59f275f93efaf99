// lsp trace and probe. Both send real packets through the switches.
#include <set>
#include <thread>

#include <fmt/core.h>

#include "daemon/api/json.h"
#include "daemon/ctl/live/calls.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/display.h"
#include "daemon/ctl/live/wavelengths.h"

namespace gmpls::ctl {
namespace {

/// What a node did, from the stacks before and after it.
std::string operation(const Json& in, const Json& out, bool first) {
  if (in.is_null() || out.is_null()) {
    return "forward";
  }

  const std::size_t kept = in.empty() ? 0 : in.size() - 1;
  if (!wavelength_json(out).is_null()) {
    return first ? "add" : in == out ? "pass" : "convert";
  }
  if (first) {
    return out.empty() ? "send" : "push";
  }
  return out.size() == kept ? "pop" : out.size() == in.size() ? "swap" : "swap and push";
}

Json stack_json(const v1::TraceHop& hop) { return hop.stack_unknown() ? Json() : api::to_json(hop)["stack"]; }

Json hops_json(const v1::TraceBranch& branch) {
  Json hops = Json::array();
  for (int index = 0; index < branch.hops_size(); ++index) {
    const bool last = index + 1 == branch.hops_size();
    const Json in = stack_json(branch.hops(index));
    const Json out = last ? Json::array() : stack_json(branch.hops(index + 1));
    const std::string fate = branch.fate() == "delivered"   ? "deliver"
                             : branch.fate() == "forwarded" ? "last seen"
                                                            : "drop: " + branch.fate();
    hops.push_back({{"node", branch.hops(index).node()},
                    {"in", in},
                    {"action", last                          ? fate
                               : branch.hops(index).silent() ? "no answer"
                                                             : operation(in, out, index == 0)},
                    {"out", out}});
    if (const Json& lit = last ? in : out; !lit.is_null() && !wavelength_json(lit).is_null()) {
      hops.back()["wavelength"] = wavelength_json(out);
    }
  }
  return hops;
}

Section hops_table(std::string key, std::string title = {}) {
  return table(std::move(key),
               {{"NODE", "node"}, {"IN", "in", as_stack}, {"ACTION", "action"}, {"OUT", "out", as_stack}},
               {.title = std::move(title)});
}

/// Counts the conversions, and follows a bidirectional LSP back.
void finish_wavelength_trace(Client& client, const v1::Lsp& lsp, Output& output) {
  if (lsp.options().wavelength().bidirectional()) {
    v1::TraceRequest request;
    request.add_nodes(lsp.to(0));
    request.add_names(reverse_name_of(client, lsp).value_or(""));
    std::string failure = "it cannot be traced while it is down, or the daemon at either end is";
    output.data["reverse_hops"] = Json::array();
    client.ask_nodes<v1::TracePage>("Trace", request, [&](const v1::TracePage& page) {
      for (const v1::Trace& result : page.traces()) {
        failure = result.error();
        output.data["reverse_hops"] = result.branches().empty() ? Json::array() : hops_json(result.branches(0));
      }
    });
    output.failure = output.failure.empty() && !failure.empty() ? "on the way back: " + failure : output.failure;
    output.data["delivered"] = output.failure.empty();
    output.sections.push_back(hops_table("reverse_hops", "Back:"));
  }
  std::size_t conversions = 0;
  for (const char* key : {"hops", "reverse_hops"}) {
    for (const Json& hop : output.data.value(key, Json::array())) {
      conversions += hop["action"] == "convert" ? 1 : 0;
    }
  }
  output.data["conversions"] = conversions;
  output.sections.push_back(fields("", {{"Conversions", "conversions"}}));
}

Output trace(const Arguments& arguments, Console& console) {
  Client client(arguments);
  const v1::Lsp lsp = find_lsp(client, arguments["NAME"], console);
  v1::TraceRequest request;
  request.add_nodes(lsp.from());
  request.add_names(lsp.name());
  Output output{{{"name", lsp.name()}, {"delivered", false}, {"hops", Json::array()}, {"branches", Json::array()}}};
  output.failure = fmt::format("the switch of {} has no entry for it: {}", lsp.from(),
                               lsp.options().admin_down() ? "it is administratively down"
                               : lsp.reason().empty()     ? "it is not up"
                                                          : lsp.reason());
  const auto errors = client.ask_nodes<v1::TracePage>("Trace", request, [&](const v1::TracePage& page) {
    for (const v1::Trace& result : page.traces()) {
      output.failure = result.error();
      output.data["delivered"] = result.error().empty();
      for (const v1::TraceBranch& branch : result.branches()) {
        output.data["branches"].push_back({{"hops", hops_json(branch)}});
      }
    }
  });
  output.failure = errors.empty() ? output.failure : unanswered(errors);
  for (std::size_t index = 0; index < output.data["branches"].size(); ++index) {
    output.data["hops"] = output.data["branches"][0]["hops"];
    output.sections.emplace_back([index](const Json& data) { return hops_table("hops")(data["branches"][index]); });
  }
  if (lsp.options().has_wavelength()) {
    finish_wavelength_trace(client, lsp, output);
  }
  return output;
}

Output probe(const Arguments& arguments, Console& console) {
  using Clock = std::chrono::steady_clock;
  const Interrupt interrupt;
  const std::chrono::duration<double> duration(arguments.number("--duration", 0, 1e9).value_or(1e9));
  const std::chrono::duration<double> interval(arguments.number("--interval", 0, 3600).value_or(0.01));
  Client client(arguments);
  std::set<std::string> known;
  std::map<std::pair<std::string, std::string>, std::uint64_t> losses;
  std::uint64_t sent = 0;
  std::uint64_t lost = 0;
  const auto started = Clock::now();
  do {
    std::set<std::string> missing = known;
    client.ask_nodes<v1::TracePage>("Trace", v1::TraceRequest(), [&](const v1::TracePage& page) {
      for (const v1::Trace& result : page.traces()) {
        if (result.spare()) {
          continue;
        }
        known.insert(result.name());
        missing.erase(result.name());
        if (!result.error().empty()) {
          ++losses[{result.name(), result.error()}];
        }
      }
    });
    for (const std::string& name : missing) {
      ++losses[{name, "its ingress switch has no entry for it, or is not running"}];
    }
    if (sent == 0 && !known.empty()) {
      console.progress(fmt::format("probing {} LSPs; press Ctrl-C to stop", known.size()));
    }
    sent += known.size();
    std::this_thread::sleep_for(interval);
  } while (!Interrupt::raised() && Clock::now() - started < duration);
  Json list = Json::array();
  for (const auto& [what, count] : losses) {
    list.push_back({{"name", what.first}, {"lost", count}, {"reason", what.second}});
    lost += count;
  }
  return {{{"lsps", known.size()}, {"sent", sent}, {"lost", lost}, {"losses", std::move(list)}},
          {fields("", {{"LSPs", "lsps"}, {"Probes", "sent"}, {"Lost", "lost"}}),
           table("losses", {{"LSP", "name"}, {"LOST", "lost"}, {"REASON", "reason"}}, {.most_rows = 20})},
          lost == 0 ? "" : fmt::format("{} of {} probes were lost", lost, sent)};
}

}  // namespace

std::vector<Command> probe_commands() {
  return {
      {{"lsp", "trace"},
       "Send a packet along an LSP, and show its stack at each hop",
       "gmplsctl lsp trace video",
       {{"NAME", "The LSP's name"}},
       connection_options(),
       trace},
      {{"probe"},
       "Keep sending probes along every LSP until Ctrl-C, and count those that are lost",
       "gmplsctl probe --duration 30",
       {},
       Options{{"--duration", "SECONDS", "Stop after this long"},
               {"--interval", "SECONDS", "Between rounds (default 0.01)"}} +
           connection_options(),
       probe},
  };
}

}  // namespace gmpls::ctl
