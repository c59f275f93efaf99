#include "lib/plan/document.h"

#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include "lib/plan/document_rows.h"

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

Json distance_json(std::optional<double> value) { return or_null(shown_distance(value)); }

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
    return json_object([&](JsonSink& row) { put_bypass(row, network, bypass); });
  });
}

Json bare_document(const Network& network, const Summary& summary, std::span<const Blocked> blocked,
                   const std::optional<Bound>& bound) {
  Json document{{"format", 1}};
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
    return json_object([&](JsonSink& row) { put_blocked(row, network, item); });
  });
  document["summary"] = summary_json(network, summary, blocked, bound);
  return document;
}

Json plan_document(const Network& network, const Tables& tables, const Summary& summary,
                   std::span<const Blocked> blocked, const std::optional<Bound>& bound) {
  Json document = bare_document(network, summary, blocked, bound);
  const auto into = [](Json& list) { return [&list](const JsonFields& row) { list.push_back(json_object(row)); }; };
  add_entry_rows(network, tables, into(document["entries"]));
  add_walked_rows(network, tables, verify(network, tables), into(document["lsps"]));
  return document;
}

void write_plan_text(const Network& network, const Tables& tables, const Verification& verification, const Json& more,
                     const std::function<void(std::string_view)>& out) {
  Json document = bare_document(network, summarise(network, tables, verification), {}, std::nullopt);
  document.update(more);
  JsonLists lists;
  lists.set_source("entries", [&](const JsonLists::AddRow& add) { add_entry_rows(network, tables, add); });
  lists.set_source("lsps", [&](const JsonLists::AddRow& add) { add_walked_rows(network, tables, verification, add); });
  lists.write(document, out);
}

}  // namespace gmpls
