#include <fmt/format.h>

#include "daemon/web/documents.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::web {
namespace {

std::string tag(std::string_view key, std::string_view value) {
  std::string text = fmt::format("{}=\"", key);
  for (const char letter : value) {
    text += letter == '\n' ? "\\n" : letter == '"' ? "\\\"" : letter == '\\' ? "\\\\" : std::string(1, letter);
  }
  return text + '"';
}

/// Samples may come in any order; each family is printed in one piece. A name that ends in _total is a counter.
class Exposition {
 public:
  template <typename Number>
  void add(std::string_view name, std::string_view help, Number value, const std::string& tags = "") {
    std::string& family = families_[name];
    if (family.empty()) {
      family = fmt::format("# HELP gmpls_{0} {1}\n# TYPE gmpls_{0} {2}\n", name, help,
                           name.ends_with("_total") ? "counter" : "gauge");
    }
    family += fmt::format("gmpls_{}{} {}\n", name, tags.empty() ? "" : "{" + tags + "}", +value);
  }

  std::string text() const {
    std::string all;
    for (const auto& [name, family] : families_) {
      all += family;
    }
    return all;
  }

 private:
  std::map<std::string_view, std::string> families_;
};

void add_network(Exposition& out, const v1::Network& network) {
  out.add("lsps", "Requested LSPs.", network.lsps());
  out.add("labels", "Labels in use.", network.labels());
  out.add("refused_calls_total", "Calls refused for their certificate.", network.refused_calls());
  out.add("store_failing", "Whether the PCE cannot write its store.", !network.store_error().empty());
  for (const v1::Node& node : network.nodes()) {
    const std::string tags = tag("node", node.name());
    out.add("node_up", "Whether the node takes commands.", node.available(), tags);
    out.add("node_labels", "Labels in use at the node.", node.labels(), tags);
    if (node.has_max_labels()) {
      out.add("node_max_labels", "Labels that the node can hold.", node.max_labels(), tags);
    }
    if (node.has_converters()) {
      out.add("node_converters", "Wavelength converters that the node has.", node.converters(), tags);
    }
  }
  for (const v1::Link& link : network.links()) {
    if (link.gone()) {
      continue;
    }
    const std::string tags =
        fmt::format("{},{},port=\"{}\"", tag("node", link.from()), tag("neighbour", link.to()), link.from_port());
    out.add("link_up", "Whether the fibre is lit.", link.state() == v1::LINK_STATE_UP, tags);
    out.add("link_reserved_bits_per_second", "Bandwidth booked on the fibre.", link.reserved(), tags);
    if (link.has_capacity()) {
      out.add("link_capacity_bits_per_second", "The fibre's capacity.", link.capacity(), tags);
    }
    if (link.has_labels()) {
      out.add("link_labels", "Labels in use on the fibre.", link.labels(), tags);
    }
    out.add("link_wavelengths_in_use", "Wavelengths in use on the fibre.", link.wavelengths_in_use(), tags);
    if (link.has_wavelengths()) {
      out.add("link_wavelengths", "Wavelengths that the fibre has.", link.wavelengths(), tags);
    }
  }
}

void add_daemon(Exposition& out, const v1::NodeStatus& status) {
  const std::string node = tag("node", status.node());
  out.add("rsvp_sessions", "RSVP sessions at the node.", status.sessions(), node);
  out.add("node_converters_in_use", "Wavelength converters in use at the node.", status.converters_in_use(), node);
  out.add("switch_connected", "Whether the daemon reaches its switch.", status.switch_connected(), node);
  for (const auto& counter : status.counters()) {
    out.add("rsvp_messages_total", "Messages sent and received by type, and refused by cause.", counter.second,
            node + "," + tag("kind", counter.first));
  }
}

void add_switch(Exposition& out, const v1::TablePage& page) {
  const std::string node = tag("node", page.node());
  for (const v1::Port& port : page.ports()) {
    const std::string tags = fmt::format("{},{},port=\"{}\"", node, tag("neighbour", port.neighbour()), port.id());
    out.add("switch_received_packets_total", "Packets that arrived on the port.", port.packets_in(), tags);
    out.add("switch_sent_packets_total", "Packets that left by the port.", port.packets_out(), tags);
  }
  for (const auto& drop : page.drops()) {
    out.add("switch_dropped_packets_total", "Packets dropped.", drop.second, node + "," + tag("reason", drop.first));
  }
}

}  // namespace

std::string metrics_text(Reader& reader, const rpc::Transport& transport) {
  Exposition out;
  add_network(out, reader.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest()).at(0));
  const pce::Totals totals = reader.totals();
  out.add("lsps_up", "LSPs that are up.", totals.up);
  out.add("lsps_protected", "LSPs that have all the protection that they ask for.", totals.fully_protected);
  out.add("lsps_at_risk", "LSPs that are up, and lack protection that they ask for.", totals.short_of_protection);
  out.add("lsps_on_standby", "LSPs whose traffic is on the standby.", totals.on_standby);
  out.add("lsps_on_bypass", "LSPs whose traffic is on a bypass.", totals.on_bypass);
  out.add("swap_labels", "Labels that plain swapping would need on the same routes.", totals.swap_labels);
  out.add("shortest_swap_labels", "Labels that plain swapping would need on shortest routes.",
          totals.shortest_swap_labels);
  out.add("max_stack", "The deepest label stack.", totals.max_stack);
  out.add("events_total", "Events that the PCE has logged.", totals.events);
  for (const rpc::Expiry& expiry : reader.inspect([&transport](const pce::State&) { return transport.expiries(); })) {
    const std::string holder = tag("holder", expiry.kind == "own" ? "pce" : expiry.kind);
    out.add("certificate_expiry_timestamp_seconds", "When the certificate ends, since 1970.",
            expiry.time.time_since_epoch().count(),
            expiry.kind == "node" ? holder + "," + tag("node", expiry.name) : holder);
  }
  v1::ReadTablesRequest answering;
  answering.set_ports_only(true);
  for (const v1::NodeStatus& status : reader.ask<v1::NodeStatus>("GetStatus", v1::NodesRequest())) {
    if (status.error().empty()) {
      add_daemon(out, status);
      answering.add_nodes(status.node());
    }
  }
  if (answering.nodes_size() > 0) {
    for (const v1::TablePage& page : reader.ask<v1::TablePage>("ReadTables", answering)) {
      add_switch(out, page);
    }
  }
  return out.text();
}

}  // namespace gmpls::web
