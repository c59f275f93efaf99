#include "lib/plan/document.h"

#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include "lib/plan/document_rows.h"
#include "lib/plan/json_lists.h"
#include "lib/plan/json_row.h"
#include "lib/plan/protection.h"

namespace gmpls {
namespace {

using Json = nlohmann::ordered_json;

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

template <typename Range, typename Convert>
Json list_of(const Range& items, Convert convert) {
  Json list = Json::array();
  for (const auto& item : items) {
    list.push_back(convert(item));
  }
  return list;
}

Json branch_json(const Network& network, const Lsp& lsp, NodeId egress) {
  Json route = Json::array({network.node(lsp.from).name});
  Json depths = Json::array();
  double delay = 0;
  for (const std::size_t position : hops_to(network, lsp, egress)) {
    const Hop& hop = lsp.hops[position];
    route.push_back(network.node(network.link(hop.link).to).name);
    depths.push_back(hop.depth);
    delay += network.delay(hop.link).value_or(Extent::endless);
  }
  return json_row({{"route", std::move(route)}, {"depths", std::move(depths)}, {"delay", distance_json(delay)}});
}

Json unknown_way() { return json_row({{"route", nullptr}, {"depths", nullptr}, {"delay", nullptr}}); }

/// A tree has no one route, so it lists a branch for each leaf.
Json way_json(const Network& network, const Lsp& lsp) {
  if (lsp.to.size() == 1) {
    return branch_json(network, lsp, lsp.to.front());
  }
  Json json = unknown_way();
  double slowest = 0;
  for (const NodeId leaf : lsp.to) {
    const Json& branch = json["branches"].emplace_back(branch_json(network, lsp, leaf));
    slowest = std::max(slowest, branch["delay"].is_null() ? Extent::endless : branch["delay"].get<double>());
  }
  json["delay"] = distance_json(slowest);
  return json;
}

/// Where the LSP's packet went.
Json way_json(const Network& network, const Tables::Ingress& ingress, const Walk& walk) {
  return walk.fault ? unknown_way() : way_json(network, walked_lsp(ingress, walk));
}

void move_fields(Json from, Json& to) {
  for (auto& [key, value] : from.get_ref<Json::object_t&>()) {
    add_fields(to, {{key.c_str(), std::move(value)}});
  }
}

Json outputs_json(const Outputs& outputs) {
  return list_of(outputs, [](const Output& output) {
    return json_row({{"link", raw(output.link)}, {"push", list_of(output.push, raw<Label>)}});
  });
}

Json protection_json(const Tables::Ingress& lsp) {
  Json json = json_row({{"protect", lsp.protect == Protect::none ? Json() : Json(to_string(lsp.protect))}});
  if (lsp.protect == Protect::path) {
    json["disjoint"] = to_string(lsp.disjoint);
    json["standby"] = outputs_json(lsp.standby);
  } else if (lsp.protect == Protect::local) {
    json["backup"] = outputs_json(lsp.backup);
  }
  return json;
}

/// The fields that an LSP and a blocked demand have in common.
template <typename Traffic>
Json traffic_json(const Network& network, const Traffic& traffic) {
  const Json leaves = list_of(traffic.to, [&](NodeId node) { return network.node(node).name; });
  constexpr std::size_t most_other_fields = 9;
  return json_row({{"name", traffic.name.empty() ? Json() : Json(traffic.name)},
                   {"from", network.node(traffic.from).name},
                   {"to", leaves.size() == 1 ? leaves.front() : leaves},
                   {"bandwidth", traffic.bandwidth.bps}},
                  most_other_fields);
}

Json lsp_row(const Network& network, const Tables::Ingress& lsp, Json way) {
  Json json = traffic_json(network, lsp);
  add_fields(json, {{"out", outputs_json(lsp.out)}});
  move_fields(std::move(way), json);
  move_fields(protection_json(lsp), json);
  return json;
}

Json summary_json(const Network& network, const Summary& summary, std::span<const Blocked> blocked,
                  const std::optional<Bound>& bound) {
  const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
  // Unsigned, since nothing bounds the sum of what was refused.
  std::uint64_t blocked_bandwidth = 0;
  for (const Blocked& item : blocked) {
    blocked_bandwidth += item.demand.bandwidth.bps;
  }
  Json json{{"labels", summary.labels},
            {"max_stack", summary.max_stack},
            {"max_link_load", summary.max_link_load.bps},
            {"swap_labels", summary.swap_labels},
            {"max_node_labels", summary.max_node_labels},
            {"lsps", summary.lsps},
            {"looping_lsps", summary.looping_lsps},
            {"blocked", blocked.size()},
            {"blocked_bandwidth", blocked_bandwidth},
            {"mean_stretch", rounded(summary.mean_stretch)},
            {"max_stretch", rounded(summary.max_stretch)},
            {"shortest_swap_labels", summary.shortest_swap_labels},
            {"mean_delay", distance_json(summary.mean_delay)},
            {"max_delay", distance_json(summary.max_delay)},
            {"max_extra_delay", distance_json(summary.max_extra_delay)},
            {"worst_detour", detour_document(network, summary.worst_detour)}};
  if (summary.protected_lsps > 0) {
    json["protected"] = summary.protected_lsps;
    json["protection_labels"] = summary.protection_labels;
  }
  if (bound) {
    json["lower_bound"] = bound->lower_bound;
    json["optimal"] = bound->optimal;
    if (const auto& model = bound->model) {
      json["model"] = {{"objective", model->objective},
                       {"lower_bound", model->lower_bound},
                       {"optimal", model->objective == model->lower_bound}};
    }
  }
  return json;
}

}  // namespace

Json distance_json(std::optional<double> value) {
  constexpr double steps = 1e6;
  return value && *value != Extent::endless ? Json(std::round(*value * steps) / steps) : Json();
}

Json rules_document(const Rules& rules) {
  return {{"label_space", to_string(rules.label_space)}, {"php", rules.php},
          {"max_stack", or_null(rules.max_stack)},       {"metric", to_string(rules.metric)},
          {"extra_delay", or_null(rules.extra_delay)},   {"max_stretch", or_null(rules.max_stretch)},
          {"stretch_by", to_string(rules.stretch_by)}};
}

Json detour_document(const Network& network, const std::optional<Detour>& detour) {
  if (!detour) {
    return nullptr;
  }
  return {{"lsp", detour->lsp},
          {"from", network.node(detour->from).name},
          {"to", network.node(detour->to).name},
          {"hops", std::lround(detour->taken.hops)},
          {"least_hops", std::lround(detour->least.hops)},
          {"metric", distance_json(detour->taken.metric)},
          {"least_metric", distance_json(detour->least.metric)},
          {"delay", distance_json(detour->taken.delay)},
          {"least_delay", distance_json(detour->least.delay)},
          {"option", detour->pinned ? Json() : Json(detour->option())},
          {"text", describe(network, *detour)}};
}

Json bypasses_document(const Network& network, std::span<const Lsp> bypasses) {
  return list_of(bypasses, [&](const Lsp& bypass) {
    Json json{{"name", bypass.name}, {"link", or_null(bypass.bypass_of)}};
    json.update(branch_json(network, bypass, bypass.to.front()));
    return json;
  });
}

Json bare_document(const Network& network, const Summary& summary, std::span<const Blocked> blocked,
                   const std::optional<Bound>& bound) {
  // Callers add a few fields too.
  constexpr std::size_t most_fields = 15;
  Json document = json_row({{"format", 1}}, most_fields);
  document["rules"] = rules_document(network.rules);
  document["nodes"] = list_of(network.node_ids(), [&](NodeId id) {
    return Json{{"name", network.node(id).name}, {"max_labels", or_null(network.node(id).max_labels)}};
  });
  document["links"] = list_of(network.link_ids(), [&](LinkId id) {
    const Link& link = network.link(id);
    Json json{{"id", raw(id)},
              {"from", network.node(link.from).name},
              {"to", network.node(link.to).name},
              {"capacity", link.capacity ? Json(link.capacity->bps) : Json()},
              {"metric", network.metric(id)},
              {"length", distance_json(network.length(id))},
              {"delay", distance_json(network.delay(id))},
              {"srlgs", link.srlgs}};
    if (link.max_labels) {
      json["max_labels"] = *link.max_labels;
    }
    return json;
  });
  document["entries"] = Json::array();
  document["lsps"] = Json::array();
  document["blocked"] = list_of(blocked, [&](const Blocked& item) {
    Json json = traffic_json(network, item.demand);
    json["reason"] = item.reason;
    if (item.demand.protection() != Protect::none) {
      json["protect"] = to_string(item.demand.protection());
    }
    return json;
  });
  document["summary"] = summary_json(network, summary, blocked, bound);
  return document;
}

Json entry_row(const Network& network, const Tables::Entry& entry) {
  Json json = json_row({{"node", network.node(entry.node).name},
                        {"in_link", or_null(entry.key.in_link)},
                        {"label", raw(entry.key.label)},
                        {"deliver", entry.action.deliver},
                        {"out", outputs_json(entry.action.out)}});
  if (!entry.backup.empty()) {
    json["backup"] = outputs_json(entry.backup);
  }
  return json;
}

Json planned_lsp_row(const Network& network, const Tables::Ingress& ingress, const Lsp& lsp) {
  Json json = lsp_row(network, ingress, way_json(network, lsp));
  if (lsp.protect == Protect::path) {
    json["standby_path"] = way_json(network, standby_of(lsp));
  }
  return json;
}

namespace {

using AddRow = std::function<void(const char* list, Json row)>;

void add_table_rows(const Network& network, const Tables& tables, const Verification& verification, const AddRow& add) {
  for (const Tables::Entry& entry : tables.entries) {
    add("entries", entry_row(network, entry));
  }
  auto check = verification.protections.begin();
  for (std::size_t index = 0; index < tables.lsps.size(); ++index) {
    const Tables::Ingress& lsp = tables.lsps[index];
    Json json = lsp_row(network, lsp, way_json(network, lsp, verification.walks[index]));
    if (check != verification.protections.end() && check->lsp == index) {
      if (lsp.protect == Protect::path) {
        json["standby_path"] = way_json(network, lsp, check->standby);
      }
      ++check;
    }
    add("lsps", std::move(json));
  }
}

}  // namespace

Json plan_document(const Network& network, const Tables& tables, const Summary& summary,
                   std::span<const Blocked> blocked, const std::optional<Bound>& bound) {
  Json document = bare_document(network, summary, blocked, bound);
  add_table_rows(network, tables, verify(network, tables),
                 [&](const char* list, Json row) { document[list].push_back(std::move(row)); });
  return document;
}

std::string plan_text(const Network& network, const Tables& tables, const Verification& verification,
                      const Json& more) {
  Json document = bare_document(network, summarise(network, tables, verification), {}, std::nullopt);
  document.update(more);
  JsonLists lists;
  add_table_rows(network, tables, verification, [&](const char* list, const Json& row) { lists.add(list, row); });
  return lists.text_of(document);
}

}  // namespace gmpls
