#include "lib/sim/configs.h"

namespace gmpls::sim {

std::vector<NodeConfig> configs_for(const Network& network, const RsvpConfig& rsvp) {
  const auto router_id = [](NodeId node) { return Ipv4{0x0a000001 + raw(node)}; };
  const auto address = [](LinkId link) { return Ipv4{0x0a800000 + raw(link)}; };
  std::vector<NodeConfig> configs;
  for (const NodeId id : network.node_ids()) {
    const Node& node = network.node(id);
    NodeConfig config{node.name, network.name, router_id(id), network.rules, node.max_labels, node.position, {}, rsvp};
    for (const LinkId fibre : network.out_links(id)) {
      const Link& link = network.link(fibre);
      config.links.push_back({.id = fibre,
                              .neighbour = network.node(link.to).name,
                              .local_address = address(fibre),
                              .remote_address = address(opposite(fibre)),
                              .remote_router_id = router_id(link.to),
                              .capacity = link.capacity,
                              .metric = link.metric,
                              .max_labels = network.link(opposite(fibre)).max_labels,
                              .wavelengths = link.wavelengths,
                              .length = link.length,
                              .delay = link.delay,
                              .srlgs = link.srlgs});
    }
    config.geographic = network.geographic;
    config.converters = node.converters;
    configs.push_back(std::move(config));
  }
  return configs;
}

}  // namespace gmpls::sim
