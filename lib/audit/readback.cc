#include "lib/audit/readback.h"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "lib/audit/backups.h"
#include "lib/node/spectrum.h"
#include "lib/plan/document.h"

namespace gmpls::audit {
namespace {

class TableReader {
 public:
  TableReader(const Survey& survey, NodeId node, Readback& readback)
      : network_(survey.network), node_(node), readback_(readback) {
    for (const LinkId link : network_.out_links(node)) {
      leaving_[survey.fibres[link].port] = link;
    }
  }

  void read(const SwitchChange& change) {
    if (const auto optical = cross_connect_of(change)) {
      const auto label = [](const std::optional<Beam>& beam) { return beam ? beam->wavelength : Label{}; };
      readback_.cross_connects.emplace(node_, label(optical->in), label(optical->out));
    } else if (const auto* entry = std::get_if<AddEntry>(&change)) {
      read_entry(*entry);
    } else if (const auto* ingress = std::get_if<IngressEntry>(&change)) {
      read_ingress(*ingress);
    }
  }

 private:
  void read_entry(AddEntry entry) {
    if (entry.key.in_link) {
      if (!renumber(*entry.key.in_link)) {
        return;
      }
      entry.key.in_link = opposite(*entry.key.in_link);
    }
    if (renumber(entry.action.out)) {
      readback_.tables.entries.push_back({node_, entry.key, std::move(entry.action)});
    }
  }

  void read_ingress(IngressEntry ingress) {
    // The far end of another router's bidirectional LSP leads to no node that can be named.
    if (ingress.egresses.empty()) {
      return;
    }
    Tables::Ingress lsp{ingress.name, node_, {}, ingress.bandwidth, std::move(ingress.out)};
    for (const std::string& egress : ingress.egresses) {
      const auto node = network_.find_node(egress);
      if (!node) {
        readback_.strange.push_back(fmt::format("'{}' ends at {}, which is not known", lsp.name, egress));
        return;
      }
      lsp.to.push_back(*node);
    }
    if (!renumber(lsp.out) || (ingress.bypass && !renumber(ingress.bypass->port))) {
      return;
    }
    if (ingress.path || ingress.bypass || ingress.wants_repair) {
      ingress.out = lsp.out;
      readback_.bypasses.set(ingress);
      readback_.roles.emplace(lsp.name, std::move(ingress));
    }
    readback_.tables.lsps.push_back(std::move(lsp));
  }

  /// From the node's port to the fibre that leaves by it.
  bool renumber(LinkId& port) {
    const auto found = leaving_.find(port);
    if (found == leaving_.end()) {
      readback_.strange.push_back(fmt::format("the switch of {} uses its link {}, whose far end is not known",
                                              network_.node(node_).name, raw(port)));
      return false;
    }
    port = found->second;
    return true;
  }
  bool renumber(Outputs& outputs) {
    return std::ranges::all_of(outputs, [&](Output& output) {
      // The explicit null is no entry of the next node's, so a plan does not have it.
      if (!output.push.empty() && output.push.back() == explicit_null) {
        output.push.pop_back();
      }
      return renumber(output.link);
    });
  }

  const Network& network_;
  NodeId node_;
  Readback& readback_;
  std::map<PortId, LinkId> leaving_;
};

/// A vector of rows copies them when it grows.
void reserve_rows(const Survey& survey, Tables& tables) {
  std::size_t entries = 0;
  std::size_t all = 0;
  for (const NodeAccount& node : survey.nodes) {
    if (node.table) {
      entries += std::ranges::count_if(*node.table,
                                       [](const SwitchChange& it) { return std::holds_alternative<AddEntry>(it); });
      all += node.table->size();
    }
  }
  tables.entries.reserve(entries);
  tables.lsps.reserve(all - entries);
}

/// A bypass has no label on its last hop, whatever the rules say of other LSPs.
void walk_bypasses_with_php(Network network, Readback& readback) {
  network.rules.php = true;
  Verification lenient = verify(network, readback.tables);
  for (std::size_t index = 0; index < lenient.walks.size(); ++index) {
    if (readback.bypasses.find(readback.tables.lsps[index].name) != nullptr) {
      readback.verification.walks[index] = std::move(lenient.walks[index]);
    }
  }
}

}  // namespace

Readback read_back(const Survey& survey) {
  Readback readback;
  reserve_rows(survey, readback.tables);
  for (const NodeId node : survey.network.node_ids()) {
    if (const auto& table = survey.nodes[node].table) {
      TableReader reader(survey, node, readback);
      for (const SwitchChange& change : *table) {
        reader.read(change);
      }
    }
  }
  // Each switch lists its tables in order, so they often need no sorting.
  const auto sort = [](auto& rows, auto key) {
    if (!std::ranges::is_sorted(rows, {}, key)) {
      std::ranges::sort(rows, {}, key);
    }
  };
  sort(readback.tables.entries, [](const auto& entry) { return std::tie(entry.node, entry.key); });
  sort(readback.tables.lsps, &Tables::Ingress::name);
  readback.verification = verify(survey.network, readback.tables);
  if (!readback.bypasses.empty() && !survey.network.rules.php) {
    walk_bypasses_with_php(survey.network, readback);
  }
  return readback;
}

void export_document(const Survey& survey, const Readback& readback, const std::function<void(std::string_view)>& out) {
  const Network& network = survey.network;
  const nlohmann::ordered_json more{{"network", network.name}, {"unanswered", survey.unanswered}};
  view_as_planned(network, readback, [&](const Tables& tables, const Verification& verification) {
    write_plan_text(network, tables, verification, more, out);
  });
}

}  // namespace gmpls::audit
