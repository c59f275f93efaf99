#include "daemon/ctl/live/calls.h"

#include <cmath>

#include <fmt/core.h>

#include "daemon/api/requests.h"

namespace gmpls::ctl {
namespace {

bool starts_at(Client& client, const LabNode& node, const std::string& lsp) {
  client.turn_to(node);
  try {
    ask_lsp(client, lsp);
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace

v1::Progress follow(Client& client, std::string_view method, const std::vector<std::string>& requests,
                    Console& console) {
  v1::Progress result;
  auto next_report = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  client.call(method, requests, [&](std::string_view bytes) {
    auto message = rpc::parse<v1::Progress>(bytes);
    for (v1::Failure& failure : *message.mutable_failures()) {
      *result.add_failures() = std::move(failure);
    }
    result.mutable_differences()->MergeFrom(message.differences());
    message.mutable_failures()->Swap(result.mutable_failures());
    message.mutable_differences()->Swap(result.mutable_differences());
    result = std::move(message);
    if (const auto now = std::chrono::steady_clock::now(); result.stage() != "done" && now >= next_report) {
      next_report = now + std::chrono::seconds(1);
      console.progress(result.stage() == "planning"
                           ? fmt::format("planning: {} labels", result.labels())
                           : fmt::format("{}: {} of {}", result.stage(), result.done(), result.total()));
    }
  });
  return result;
}

void put_limits(v1::RouteLimits* out, const Arguments& arguments) {
  const auto bound = [&](std::string_view option, auto parse) {
    const auto given = arguments.parse(option, parse);
    return given ? std::optional(given->value_or(INFINITY)) : std::nullopt;
  };
  api::put(out, {arguments.parse("--metric", parse_route_metric), bound("--extra-delay", parse_delay_limit),
                 bound("--max-stretch", parse_stretch_limit), arguments.parse("--stretch-by", parse_stretch_by)});
}

void at_pce_or_ingress(Client& client, const std::string& lsp, Console& console, const std::function<void()>& work) {
  try {
    work();
  } catch (const Unreachable&) {
    if (!client.lab() ||
        std::ranges::none_of(client.lab()->nodes, [&](const auto& node) { return starts_at(client, node, lsp); })) {
      throw;
    }
    console.warn("the PCE is not running, so the LSP's ingress is asked");
    work();
  }
}

v1::Lsp ask_lsp(Client& client, const std::string& name) {
  v1::GetLspRequest request;
  request.set_name(name);
  return client.ask<v1::Lsp>("GetLsp", request);
}

v1::Lsp find_lsp(Client& client, const std::string& name, Console& console) {
  v1::Lsp lsp;
  at_pce_or_ingress(client, name, console, [&] { lsp = ask_lsp(client, name); });
  return lsp;
}

}  // namespace gmpls::ctl
