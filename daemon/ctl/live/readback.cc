#include "daemon/ctl/live/readback.h"

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "lib/node/spectrum.h"

namespace gmpls::ctl {
namespace {

class TableReader {
 public:
  explicit TableReader(Readback& readback) : readback_(readback), network_(readback.network) {
    for (const v1::Link& link : readback.view.links()) {
      leaving_[{network_.link(LinkId{link.id()}).from, LinkId{link.from_port()}}] = LinkId{link.id()};
    }
  }

  void read(const v1::TablePage& page) {
    const NodeId node = network_.node_named(page.node());
    for (const v1::TableChange& item : page.changes()) {
      SwitchChange change = api::get(item);
      if (const auto optical = cross_connect_of(change)) {
        const auto label = [](const std::optional<Beam>& beam) { return beam ? raw(beam->wavelength) : 0; };
        readback_.cross_connects.emplace(page.node(), label(optical->in), label(optical->out));
      } else if (auto* entry = std::get_if<AddEntry>(&change)) {
        if (entry->key.in_link) {
          entry->key.in_link = opposite(fibre(node, *entry->key.in_link));
        }
        renumber(node, entry->action.out);
        readback_.tables.entries.push_back({node, entry->key, std::move(entry->action)});
      } else if (auto* ingress = std::get_if<IngressEntry>(&change)) {
        renumber(node, ingress->out);
        Tables::Ingress& lsp = readback_.tables.lsps.emplace_back(std::move(ingress->name), node, std::vector<NodeId>(),
                                                                  ingress->bandwidth, std::move(ingress->out));
        for (const std::string& egress : ingress->egresses) {
          lsp.to.push_back(node_called(egress));
        }
      }
    }
  }

 private:
  LinkId fibre(NodeId node, LinkId port) const {
    const auto found = leaving_.find({node, port});
    if (found == leaving_.end()) {
      throw std::runtime_error(fmt::format("the switch of {} uses its link {}, whose far end the PCE does not know",
                                           network_.node(node).name, raw(port)));
    }
    return found->second;
  }
  void renumber(NodeId node, Outputs& outputs) const {
    for (gmpls::Output& output : outputs) {
      output.link = fibre(node, output.link);
    }
  }
  NodeId node_called(const std::string& name) const {
    const auto node = network_.find_node(name);
    if (!node) {
      throw std::runtime_error(fmt::format("an LSP ends at {}, which the PCE does not know", name));
    }
    return *node;
  }

  Readback& readback_;
  const Network& network_;
  std::map<std::pair<NodeId, LinkId>, LinkId> leaving_;
};

}  // namespace

Network network_of(const v1::Network& view) {
  Network network;
  network.name = view.name();
  network.rules = api::get(view.rules());
  for (const v1::Node& node : view.nodes()) {
    network.add_node({.name = node.name(),
                      .max_labels = api::if_set(node.has_max_labels(), node.max_labels()),
                      .position = api::if_set(node.has_lon(), Position{node.lon(), node.lat()})});
  }
  for (const v1::Link& link : view.links()) {
    const Link fibre{.from = network.node_named(link.from()),
                     .to = network.node_named(link.to()),
                     .capacity = api::if_set(link.has_capacity(), Rate{link.capacity()}),
                     .metric = link.metric(),
                     .max_labels = api::if_set(link.has_max_labels(), link.max_labels())};
    network.link(link.id() % 2 == 0 ? network.add_link_pair(fibre) : LinkId{link.id()}) = fibre;
  }
  return network;
}

Readback read_back(Client& client) {
  if (client.at_node()) {
    throw InputError("this needs the whole network, so it takes --pce, not --node");
  }
  Readback readback{client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest())};
  readback.network = network_of(readback.view);
  TableReader reader(readback);
  const auto errors = client.ask_nodes<v1::TablePage>("ReadTables", v1::ReadTablesRequest(),
                                                      [&](const auto& page) { reader.read(page); });
  if (!errors.empty()) {
    throw std::runtime_error(unanswered(errors));
  }
  std::ranges::sort(readback.tables.entries, {}, [](const auto& entry) { return std::tie(entry.node, entry.key); });
  std::ranges::sort(readback.tables.lsps, {}, &Tables::Ingress::name);
  readback.verification = verify(readback.network, readback.tables);
  return readback;
}

}  // namespace gmpls::ctl
