#include "lib/plan/document.h"

#include <cmath>

#include <nlohmann/json.hpp>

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

Json outputs_json(const Outputs& outputs) {
  return list_of(outputs, [](const Output& output) {
    return Json{{"link", raw(output.link)}, {"push", list_of(output.push, raw<Label>)}};
  });
}

/// The fields that an LSP and a blocked demand have in common.
template <typename Traffic>
Json traffic_json(const Network& network, const Traffic& traffic) {
  const Json leaves = list_of(traffic.to, [&](NodeId node) { return network.node(node).name; });
  return {{"name", traffic.name.empty() ? Json() : Json(traffic.name)},
          {"from", network.node(traffic.from).name},
          {"to", leaves.size() == 1 ? leaves.front() : leaves},
          {"bandwidth", traffic.bandwidth.bps}};
}

Json summary_json(const Summary& summary, std::span<const Blocked> blocked, const std::optional<Bound>& bound) {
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
            {"max_stretch", rounded(summary.max_stretch)}};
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

Json plan_document(const Network& network, const Tables& tables, const Summary& summary,
                   std::span<const Blocked> blocked, const std::optional<Bound>& bound) {
  const Rules& rules = network.rules;
  Json document{{"format", 1}};
  document["rules"] = {
      {"label_space", to_string(rules.label_space)}, {"php", rules.php}, {"max_stack", or_null(rules.max_stack)}};
  document["nodes"] = list_of(network.node_ids(), [&](NodeId id) {
    return Json{{"name", network.node(id).name}, {"max_labels", or_null(network.node(id).max_labels)}};
  });
  document["links"] = list_of(network.link_ids(), [&](LinkId id) {
    const Link& link = network.link(id);
    Json json{{"id", raw(id)},
              {"from", network.node(link.from).name},
              {"to", network.node(link.to).name},
              {"capacity", link.capacity ? Json(link.capacity->bps) : Json()}};
    if (link.max_labels) {
      json["max_labels"] = *link.max_labels;
    }
    return json;
  });
  document["entries"] = list_of(tables.entries, [&](const Tables::Entry& entry) {
    return Json{{"node", network.node(entry.node).name},
                {"in_link", or_null(entry.key.in_link)},
                {"label", raw(entry.key.label)},
                {"deliver", entry.action.deliver},
                {"out", outputs_json(entry.action.out)}};
  });
  document["lsps"] = list_of(tables.lsps, [&](const Tables::Ingress& lsp) {
    Json json = traffic_json(network, lsp);
    json["out"] = outputs_json(lsp.out);
    return json;
  });
  document["blocked"] = list_of(blocked, [&](const Blocked& item) {
    Json json = traffic_json(network, item.demand);
    json["reason"] = item.reason;
    return json;
  });
  document["summary"] = summary_json(summary, blocked, bound);
  return document;
}

}  // namespace gmpls
