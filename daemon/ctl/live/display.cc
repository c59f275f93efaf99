#include "daemon/ctl/live/display.h"

#include <cmath>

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

void put_route(JsonSink& out, const std::string& from, const google::protobuf::RepeatedPtrField<v1::Hop>& hops) {
  if (hops.empty()) {
    out.null();
    return;
  }
  out.list([&] {
    out.text(from);
    for (const v1::Hop& hop : hops) {
      out.text(hop.to());
    }
  });
}

void put_names(JsonSink& out, const google::protobuf::RepeatedPtrField<std::string>& names) {
  out.list(names, [&](const std::string& name) { out.text(name); });
}

void put_protection(JsonSink& row, const v1::Lsp& lsp) {
  const v1::Protection& asked = lsp.options().protection();
  if (asked.kind() == v1::Protection::NONE) {
    row.key("protect").null();
    row.key("disjoint").null();
  } else {
    row.key("protect").text(asked.kind() == v1::Protection::PATH ? "path" : "local");
    row.key("disjoint").text(asked.node_disjoint() ? "node" : "link");
  }
  row.key("carrying").text_or_null(lsp.protection().carrying());
  row.key("at_risk").text_or_null(lsp.protection().gap());
  put_route(row.key("standby_route"), lsp.from(), lsp.protection().standby());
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

void put_lsp_fields(JsonSink& row, const v1::Lsp& lsp) {
  row.key("name").text(lsp.name());
  row.key("from").text(lsp.from());
  if (lsp.to_size() == 1) {
    row.key("to").text(lsp.to(0));
  } else {
    put_names(row.key("to"), lsp.to());
  }
  row.key("bandwidth").integer(lsp.bandwidth());
  row.key("state").text(v1::LspState_IsValid(lsp.state()) ? state_names.at(lsp.state()) : "unknown");
  row.key("reason").text_or_null(lsp.reason());
  row.key("cause").text_or_null(lsp.cause());
  if (lsp.missing().empty()) {
    row.key("missing").null();
  } else {
    put_names(row.key("missing"), lsp.missing());
  }
  row.key("warning").text_or_null(lsp.warning());
  row.key("displaced").boolean(!lsp.home().empty());
  row.key("delay").real_or_null(lsp.has_delay() ? std::optional(std::round(lsp.delay() * 1000) / 1000) : std::nullopt);
  if (lsp.to_size() > 1) {
    row.key("route").null();
  } else {
    put_route(row.key("route"), lsp.from(), lsp.hops());
  }
  row.key("depths").list(lsp.hops(), [&](const v1::Hop& hop) { row.count(hop.depth()); });
  row.key("install").text(lsp.install() == v1::INSTALL_PUSH ? "push" : "signal");
  row.key("admin_down").boolean(lsp.options().admin_down());
  row.key("wavelength").boolean(lsp.options().has_wavelength());
  row.key("scheme").text_or_null(lsp.options().wavelength().scheme());
  row.key("bidirectional").boolean(lsp.options().wavelength().bidirectional());
  put_protection(row, lsp);
}

Json lsp_json(const v1::Lsp& lsp) {
  return json_object([&](JsonSink& row) { put_lsp_fields(row, lsp); });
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
