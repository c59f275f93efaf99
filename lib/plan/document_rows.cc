#include "lib/plan/document_rows.h"

#include <algorithm>
#include <cmath>

#include "lib/plan/protection.h"

namespace gmpls {
namespace {

void put_outputs(JsonSink& out, const Outputs& outputs) {
  out.list(outputs, [&](const Output& output) {
    out.object([&] {
      out.key("link").count(raw(output.link));
      out.key("push").list(output.push, [&](Label label) { out.count(raw(label)); });
    });
  });
}

/// The fields that an LSP and a blocked demand have in common.
template <typename Traffic>
void put_traffic(JsonSink& row, const Network& network, const Traffic& traffic) {
  row.key("name").text_or_null(traffic.name);
  row.key("from").text(network.node(traffic.from).name);
  if (traffic.to.size() == 1) {
    row.key("to").text(network.node(traffic.to.front()).name);
  } else {
    row.key("to").list(traffic.to, [&](NodeId node) { row.text(network.node(node).name); });
  }
  row.key("bandwidth").integer(traffic.bandwidth.bps);
}

class WayWriter {
 public:
  explicit WayWriter(const Network& network) : network_(network) {
    for (const LinkId link : network.link_ids()) {
      delays_.push_back(network.delay(link).value_or(Extent::endless));
    }
  }

  /// Null stands for a way that is not known. A tree has no one route, so it lists a branch for each leaf.
  void put(JsonSink& row, const Lsp* lsp) const {
    if (lsp != nullptr && lsp->to.size() == 1) {
      put_branch(row, lsp->from, lsp->hops);
      return;
    }
    row.key("route").null();
    row.key("depths").null();
    if (lsp == nullptr) {
      row.key("delay").null();
      return;
    }
    std::vector<std::vector<Hop>> branches;
    double slowest = 0;
    for (const NodeId leaf : lsp->to) {
      std::vector<Hop>& hops = branches.emplace_back();
      for (const std::size_t position : hops_to(network_, *lsp, leaf)) {
        hops.push_back(lsp->hops[position]);
      }
      slowest = std::max(slowest, delay_of(hops));
    }
    row.key("delay").real_or_null(shown_distance(slowest));
    row.key("branches").list(branches, [&](const auto& hops) {
      row.object([&] { put_branch(row, lsp->from, hops); });
    });
  }

 private:
  double delay_of(std::span<const Hop> hops) const {
    double delay = 0;
    for (const Hop& hop : hops) {
      delay += delays_[hop.link];
    }
    return delay;
  }

  void put_branch(JsonSink& row, NodeId from, std::span<const Hop> hops) const {
    row.key("route").list([&] {
      row.text(network_.node(from).name);
      for (const Hop& hop : hops) {
        row.text(network_.node(network_.link(hop.link).to).name);
      }
    });
    row.key("depths").list(hops, [&](const Hop& hop) { row.count(hop.depth); });
    row.key("delay").real_or_null(shown_distance(delay_of(hops)));
  }

  const Network& network_;
  IdVector<LinkId, double> delays_;
};

void put_protection(JsonSink& row, const Tables::Ingress& lsp) {
  row.key("protect").text_or_null(lsp.protect == Protect::none ? "" : to_string(lsp.protect));
  if (lsp.protect == Protect::path) {
    row.key("disjoint").text(to_string(lsp.disjoint));
    put_outputs(row.key("standby"), lsp.standby);
  } else if (lsp.protect == Protect::local) {
    put_outputs(row.key("backup"), lsp.backup);
  }
}

void put_lsp(JsonSink& row, const Network& network, const WayWriter& ways, const Tables::Ingress& ingress,
             const Lsp* way) {
  put_traffic(row, network, ingress);
  put_outputs(row.key("out"), ingress.out);
  ways.put(row, way);
  put_protection(row, ingress);
}

std::unique_ptr<Lsp> way_walked(const Tables::Ingress& ingress, const Walk& walk) {
  return walk.fault ? nullptr : std::make_unique<Lsp>(walked_lsp(ingress, walk));
}

}  // namespace

std::optional<double> shown_distance(std::optional<double> value) {
  constexpr double steps = 1e6;
  return value && *value != Extent::endless ? std::optional(std::round(*value * steps) / steps) : std::nullopt;
}

void add_entry_rows(const Network& network, const Tables& tables, const JsonLists::AddRow& add) {
  for (const Tables::Entry& entry : tables.entries) {
    add([&](JsonSink& row) {
      row.key("node").text(network.node(entry.node).name);
      row.key("in_link").count_or_null(entry.key.in_link);
      row.key("label").count(raw(entry.key.label));
      row.key("deliver").boolean(entry.action.deliver);
      put_outputs(row.key("out"), entry.action.out);
      if (!entry.backup.empty()) {
        put_outputs(row.key("backup"), entry.backup);
      }
    });
  }
}

void add_walked_rows(const Network& network, const Tables& tables, const Verification& verification,
                     const JsonLists::AddRow& add) {
  const WayWriter ways(network);
  auto check = verification.protections.begin();
  for (std::size_t index = 0; index < tables.lsps.size(); ++index) {
    const Tables::Ingress& lsp = tables.lsps[index];
    const bool is_checked = check != verification.protections.end() && check->lsp == index;
    add([&](JsonSink& row) {
      put_lsp(row, network, ways, lsp, way_walked(lsp, verification.walks[index]).get());
      if (is_checked && lsp.protect == Protect::path) {
        row.key("standby_path").object([&] { ways.put(row, way_walked(lsp, check->standby).get()); });
      }
    });
    check += is_checked ? 1 : 0;
  }
}

void add_planned_rows(const Network& network, const Tables& tables, const Plan& plan, const JsonLists::AddRow& add) {
  const WayWriter ways(network);
  for (std::size_t index = 0; index < plan.lsps.size(); ++index) {
    const Lsp& lsp = plan.lsps[index];
    add([&](JsonSink& row) {
      put_lsp(row, network, ways, tables.lsps[index], &lsp);
      if (lsp.protect == Protect::path) {
        const Lsp standby = standby_of(lsp);
        row.key("standby_path").object([&] { ways.put(row, &standby); });
      }
    });
  }
}

void put_blocked(JsonSink& row, const Network& network, const Blocked& blocked) {
  put_traffic(row, network, blocked.demand);
  row.key("reason").text(blocked.reason);
  if (blocked.demand.protection() != Protect::none) {
    row.key("protect").text(to_string(blocked.demand.protection()));
  }
}

void put_bypass(JsonSink& row, const Network& network, const Lsp& bypass) {
  row.key("name").text(bypass.name);
  row.key("link").count_or_null(bypass.bypass_of);
  WayWriter(network).put(row, &bypass);
}

}  // namespace gmpls
