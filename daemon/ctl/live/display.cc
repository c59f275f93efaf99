#include "daemon/ctl/live/display.h"

#include <cmath>

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "lib/labels/wavelength.h"
#include "lib/plan/json_row.h"

namespace gmpls::ctl {
namespace {

std::string route_of(const Json& lsp) {
  if (!lsp["route"].is_null()) {
    return as_route(lsp["route"]);
  }
  return lsp["depths"].empty() ? "-" : fmt::format("a tree of {} links", lsp["depths"].size());
}

Json route_json(const std::string& from, const google::protobuf::RepeatedPtrField<v1::Hop>& hops) {
  Json route = hops.empty() ? Json() : Json::array({from});
  for (const v1::Hop& hop : hops) {
    route.push_back(hop.to());
  }
  return route;
}

constexpr std::size_t protection_fields = 5;

void add_protection(Json& json, const v1::Lsp& lsp) {
  const v1::Protection& asked = lsp.options().protection();
  const bool is_protected = asked.kind() != v1::Protection::NONE;
  add_fields(json, {{"protect", !is_protected ? Json() : Json(asked.kind() == v1::Protection::PATH ? "path" : "local")},
                    {"disjoint", !is_protected ? Json() : Json(asked.node_disjoint() ? "node" : "link")},
                    {"carrying", text_or_null(lsp.protection().carrying())},
                    {"at_risk", text_or_null(lsp.protection().gap())},
                    {"standby_route", route_json(lsp.from(), lsp.protection().standby())}});
}

std::string state_of(const Json& lsp) {
  std::string text = as_text(lsp["state"]);
  if (lsp["admin_down"] == true) {
    return text + " (admin down)";
  }
  return lsp["carrying"] == "standby" || lsp["carrying"] == "bypass" ? text + " (on " + as_text(lsp["carrying"]) + ")"
                                                                     : text;
}

std::string remarks_on(const Json& lsp) {
  std::vector<std::string> remarks;
  if (!lsp["missing"].is_null()) {
    remarks.push_back(fmt::format("without {}", fmt::join(lsp["missing"].get<std::vector<std::string>>(), ", ")));
  }
  if (!lsp["reason"].is_null()) {
    remarks.push_back(as_text(lsp["reason"]));
  }
  if (!lsp["warning"].is_null()) {
    remarks.push_back("should move: " + as_text(lsp["warning"]));
  }
  if (!lsp["at_risk"].is_null()) {
    remarks.push_back("at risk: " + as_text(lsp["at_risk"]));
  } else if (!lsp["standby_route"].is_null()) {
    remarks.push_back("standby " + as_route(lsp["standby_route"]));
  } else if (lsp["protect"] == "local") {
    remarks.emplace_back("local protection");
  }
  return remarks.empty() ? "" : fmt::format("  ({})", fmt::join(remarks, ": "));
}

}  // namespace

Json names_json(const google::protobuf::RepeatedPtrField<std::string>& names) {
  return names.size() == 1 ? Json(names[0]) : Json(std::vector<std::string>(names.begin(), names.end()));
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json lsp_json(const v1::Lsp& lsp) {
  Json depths = Json::array();
  for (const v1::Hop& hop : lsp.hops()) {
    depths.push_back(hop.depth());
  }
  Json json = json_row(
      {{"name", lsp.name()},
       {"from", lsp.from()},
       {"to", names_json(lsp.to())},
       {"bandwidth", lsp.bandwidth()},
       {"state", v1::LspState_IsValid(lsp.state()) ? state_names.at(lsp.state()) : "unknown"},
       {"reason", text_or_null(lsp.reason())},
       {"cause", text_or_null(lsp.cause())},
       {"missing", lsp.missing().empty() ? Json() : Json(std::vector(lsp.missing().begin(), lsp.missing().end()))},
       {"warning", text_or_null(lsp.warning())},
       {"displaced", !lsp.home().empty()},
       {"delay", lsp.has_delay() ? Json(std::round(lsp.delay() * 1000) / 1000) : Json()},
       {"route", lsp.to_size() > 1 ? Json() : route_json(lsp.from(), lsp.hops())},
       {"depths", std::move(depths)},
       {"install", lsp.install() == v1::INSTALL_PUSH ? "push" : "signal"},
       {"admin_down", lsp.options().admin_down()},
       {"wavelength", lsp.options().has_wavelength()},
       {"scheme", text_or_null(lsp.options().wavelength().scheme())},
       {"bidirectional", lsp.options().wavelength().bidirectional()}},
      protection_fields);
  add_protection(json, lsp);
  return json;
}

std::vector<Column> lsp_columns() {
  return {{"NAME", "name"},
          {"STATE", "", state_of},
          {"FROM", "from"},
          {"TO", "to"},
          {"BANDWIDTH", "bandwidth", as_rate},
          {"DEPTHS", "",
           [](const Json& lsp) {
             return lsp["wavelength"] == true ? "wavelength"
                                              : fmt::to_string(fmt::join(lsp["depths"].get<std::vector<int>>(), " "));
           }},
          {"ROUTE", "", [](const Json& lsp) { return route_of(lsp) + remarks_on(lsp); }}};
}

std::string as_label(const Json& label) {
  const Label value{label.get<std::uint32_t>()};
  return is_wavelength(value) ? wavelength_text(value) : std::to_string(raw(value));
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

Json failures_json(const google::protobuf::RepeatedPtrField<v1::Failure>& failures) {
  Json list = Json::array();
  for (const v1::Failure& failure : failures) {
    Json& item = list.emplace_back(Json{{"name", text_or_null(failure.name())}});
    if (!failure.from().empty()) {
      item.update({{"from", failure.from()}, {"to", names_json(failure.to())}, {"bandwidth", failure.bandwidth()}});
    }
    item["reason"] = failure.reason();
    item["cause"] = text_or_null(failure.cause());
  }
  return list;
}

}  // namespace gmpls::ctl
