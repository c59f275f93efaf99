#include "daemon/ctl/lab/namespaces.h"

#include <random>

#include <fmt/core.h>

#include "daemon/ctl/lab/processes.h"

namespace gmpls::ctl {

void name_namespaces(Lab& lab) {
  if (geteuid() != 0) {
    throw std::runtime_error("the netns driver needs root; the process driver does not");
  }
  const std::uint32_t tag = std::random_device()();
  for (LabNode& node : lab.nodes) {
    node.netns = fmt::format("gmpls-{:08x}-{}", tag, std::filesystem::path(node.directory).filename().string());
  }
}

void make_namespaces(const Lab& lab, const Network& network, const Layout& layout) {
  std::string script;
  for (const LabNode& node : lab.nodes) {
    script += fmt::format("netns add {}\n", node.netns);
  }
  for (std::uint32_t fibre = 0; fibre < network.link_count(); fibre += 2) {
    const Link& link = network.link(LinkId{fibre});
    script +=
        fmt::format("link add link{} netns {} type veth peer name link{} netns {}\n", layout.port(LinkId{fibre}),
                    lab.nodes[raw(link.from)].netns, layout.port(LinkId{fibre + 1}), lab.nodes[raw(link.to)].netns);
  }
  run_tool({"ip", "-batch", "-"}, script);
  for (const NodeId node : network.node_ids()) {
    script = fmt::format("link set lo up\naddress add {}/32 dev lo\n", to_string(layout.router_id(node)));
    for (const LinkId link : network.out_links(node)) {
      script += fmt::format("address add {1}/31 dev link{0}\nlink set link{0} up\n", layout.port(link),
                            to_string(layout.address(link)));
    }
    run_tool({"ip", "-netns", lab.nodes[raw(node)].netns, "-batch", "-"}, script);
  }
}

void remove_namespaces(const Lab& lab) {
  std::string script;
  for (const LabNode& node : lab.nodes) {
    if (!node.netns.empty() && std::filesystem::exists(netns_path(node.netns))) {
      script += fmt::format("netns delete {}\n", node.netns);
    }
  }
  if (!script.empty()) {
    run_tool({"ip", "-force", "-batch", "-"}, script);
  }
}

}  // namespace gmpls::ctl
