#include "daemon/ctl/live/shown.h"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "lib/labels/wavelength.h"

namespace gmpls::ctl {
namespace {

std::string route_of(const Json& lsp) {
  if (!lsp["route"].is_null()) {
    return as_route(lsp["route"]);
  }
  return lsp["depths"].empty() ? "-" : fmt::format("a tree of {} links", lsp["depths"].size());
}

bool starts_at(Client& client, const LabNode& node, const std::string& lsp) {
  v1::GetLspRequest request;
  request.set_name(lsp);
  client.turn_to(node);
  try {
    client.ask<v1::Lsp>("GetLsp", request);
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace

Json names_json(const google::protobuf::RepeatedPtrField<std::string>& names) {
  return names.size() == 1 ? Json(names[0]) : Json(std::vector<std::string>(names.begin(), names.end()));
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json lsp_json(const v1::Lsp& lsp) {
  constexpr auto states = std::to_array({"pending", "up", "down", "deleting"});
  Json route = lsp.hops().empty() || lsp.to_size() > 1 ? Json() : Json::array({lsp.from()});
  Json depths = Json::array();
  for (const v1::Hop& hop : lsp.hops()) {
    if (!route.is_null()) {
      route.push_back(hop.to());
    }
    depths.push_back(hop.depth());
  }
  return {{"name", lsp.name()},
          {"from", lsp.from()},
          {"to", names_json(lsp.to())},
          {"bandwidth", lsp.bandwidth()},
          {"state", v1::LspState_IsValid(lsp.state()) ? states.at(lsp.state()) : "unknown"},
          {"reason", text_or_null(lsp.reason())},
          {"route", std::move(route)},
          {"depths", std::move(depths)},
          {"install", lsp.install() == v1::INSTALL_PUSH ? "push" : "signal"},
          {"admin_down", lsp.options().admin_down()},
          {"wavelength", lsp.options().has_wavelength()},
          {"scheme", text_or_null(lsp.options().wavelength().scheme())},
          {"bidirectional", lsp.options().wavelength().bidirectional()}};
}

std::vector<Column> lsp_columns() {
  return {{"NAME", "name"},
          {"STATE", "",
           [](const Json& lsp) { return as_text(lsp["state"]) + (lsp["admin_down"] == true ? " (admin down)" : ""); }},
          {"FROM", "from"},
          {"TO", "to"},
          {"BANDWIDTH", "bandwidth", as_rate},
          {"DEPTHS", "",
           [](const Json& lsp) {
             return lsp["wavelength"] == true ? "wavelength"
                                              : fmt::to_string(fmt::join(lsp["depths"].get<std::vector<int>>(), " "));
           }},
          {"ROUTE", "", [](const Json& lsp) {
             return route_of(lsp) + (lsp["reason"].is_null() ? "" : "  (" + as_text(lsp["reason"]) + ")");
           }}};
}

std::string as_label(const Json& label) {
  const Label value{label.get<std::uint32_t>()};
  return is_wavelength(value) ? to_string(channel_of(value)) : std::to_string(raw(value));
}

std::string as_stack(const Json& labels) {
  if (labels.size() == 1) {
    return as_label(labels[0]);
  }
  return labels.empty() ? "-" : fmt::to_string(fmt::join(labels.get<std::vector<std::uint32_t>>(), "/"));
}

std::string as_time(const Json& time) {
  const std::int64_t milliseconds = time;
  return fmt::format("{:%T}.{:03}", fmt::localtime(milliseconds / 1000), milliseconds % 1000);
}

v1::Progress follow(Client& client, std::string_view method, const std::vector<std::string>& requests,
                    Console& console) {
  v1::Progress result;
  auto next_report = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  client.call(method, requests, [&](std::string_view bytes) {
    auto message = rpc::parse<v1::Progress>(bytes);
    for (v1::Failure& failure : *message.mutable_failures()) {
      *result.add_failures() = std::move(failure);
    }
    message.mutable_failures()->Swap(result.mutable_failures());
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

Json failures_json(const google::protobuf::RepeatedPtrField<v1::Failure>& failures) {
  Json list = Json::array();
  for (const v1::Failure& failure : failures) {
    Json& item = list.emplace_back(Json{{"name", text_or_null(failure.name())}});
    if (!failure.from().empty()) {
      item.update({{"from", failure.from()}, {"to", names_json(failure.to())}, {"bandwidth", failure.bandwidth()}});
    }
    item["reason"] = failure.reason();
  }
  return list;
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

}  // namespace gmpls::ctl
