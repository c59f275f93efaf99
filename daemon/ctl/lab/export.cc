// lab export: a network's configs, with what another tool needs to run them.
#include <fmt/core.h>

#include "daemon/config/config.h"
#include "daemon/ctl/inputs.h"
#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/commands.h"
#include "daemon/ctl/lab/containers.h"
#include "daemon/files/files.h"
#include "lib/formats/escape.h"
#include "lib/formats/text.h"
#include "lib/formats/yaml_writer.h"

namespace gmpls::ctl {
namespace {

namespace fs = std::filesystem;

YamlInline only(const YamlInline& item) { return YamlInline::list().add(item); }

/// Small ASCII letters, digits and inner hyphens: all that Compose, containerlab and DNS each allow.
std::string host_safe(std::string_view name) {
  std::string safe;
  for (const unsigned char letter : name) {
    if (letter < 0x80 && std::isalnum(letter) != 0) {
      safe += static_cast<char>(std::tolower(letter));
    } else if (!safe.empty() && !safe.ends_with('-')) {
      safe += '-';
    }
  }
  return safe.substr(0, safe.find_last_not_of('-') + 1);
}

/// With the name of a service it makes a host name, of at most 63 bytes.
std::string project_name(const Network& network) {
  return host_safe(file_safe(network.name.empty() ? "gmpls" : network.name, 24));
}

std::string service_name(const Network& network, NodeId node) {
  return host_safe(("n" + node_stem(network, node)).substr(0, 32));
}

std::string config_inside(const Network& network, NodeId node) {
  return "/lab/nodes/" + node_stem(network, node) + "/node.yaml";
}

/// `published` is where the host serves the live page.
std::string compose_file(const Network& network, const Layout& layout, const std::string& published) {
  const auto bridge = [](LinkId link) { return fmt::format("link{}", raw(link) / 2 + 1); };
  YamlWriter out;
  const auto open_service = [&](const std::string& name, const std::string& program, const std::string& config) {
    out.open(name);
    out.field("image", image_name);
    out.field("command", only(program).add(config));
    out.field("volumes", only(".:/lab"));
  };
  out.field("name", project_name(network));
  out.open("services");
  open_service("pce", "gmpls-pce", "/lab/pce.yaml");
  out.field("ports", only(published));
  out.close();
  for (const NodeId node : network.node_ids()) {
    open_service(service_name(network, node), "gmpls-node", config_inside(network, node));
    out.field("cap_add", only("NET_ADMIN"));
    out.field("devices", only("/dev/net/tun"));
    YamlInline networks = YamlInline::map();
    for (const LinkId link : network.out_links(node)) {
      networks.add(bridge(link), YamlInline::map().add("ipv4_address", to_string(layout.address(link))));
    }
    out.field("networks", networks);
    out.close();
  }
  out.close();
  out.open("networks");
  out.field("default", YamlInline::map());
  for (std::uint32_t fibre = 0; fibre < network.link_count(); fibre += 2) {
    const std::string subnet = to_string(Ipv4{layout.address(LinkId{fibre}).value & ~7U}) + "/29";
    out.field(bridge(LinkId{fibre}),
              YamlInline::map()
                  .add("internal", true)
                  .add("ipam", YamlInline::map().add("config", only(YamlInline::map().add("subnet", subnet)))));
  }
  out.close();
  return out.text();
}

std::string containerlab_file(const Network& network, const Layout& layout, const std::string& published) {
  YamlWriter out;
  out.field("name", project_name(network));
  out.open("topology");
  out.field("defaults", YamlInline::map().add("kind", "linux").add("image", image_name).add("binds", only(".:/lab")));
  out.open("nodes");
  out.field("pce", YamlInline::map().add("cmd", "gmpls-pce /lab/pce.yaml").add("ports", only(published)));
  for (const NodeId node : network.node_ids()) {
    out.open(service_name(network, node));
    out.field("cmd", "gmpls-node " + config_inside(network, node));
    out.open("exec");
    out.item(fmt::format("ip address add {}/32 dev lo", to_string(layout.router_id(node))));
    for (const LinkId link : network.out_links(node)) {
      out.item(fmt::format("ip address add {}/31 dev eth{}", to_string(layout.address(link)), layout.port(link)));
    }
    out.close();
    out.close();
  }
  out.close();
  const auto end_of = [&](LinkId link) {
    return fmt::format("{}:eth{}", service_name(network, network.link(link).from), layout.port(link));
  };
  out.open("links");
  for (std::uint32_t fibre = 0; fibre < network.link_count(); fibre += 2) {
    out.item(YamlInline::map().add("endpoints", only(end_of(LinkId{fibre})).add(end_of(LinkId{fibre + 1}))));
  }
  out.close();
  out.close();
  return out.text();
}

/// gmpls-addresses.service runs it at each boot, with no arguments.
std::string address_script(const Network& network, const Layout& layout, NodeId node) {
  std::string script = fmt::format(R"(#!/bin/sh -u
# Gives this machine its addresses. Name its interface for each link, in order. The names are kept in the file
# `interfaces` beside this one, and are used when none are given, as at each boot.
kept=$(dirname "$0")/interfaces
if [ $# = 0 ] && [ -f "$kept" ]; then
  set -- $(cat "$kept")
elif [ $# = {1} ]; then
  echo "$@" >"$kept" || exit
fi
if [ $# != {1} ]; then
  echo "Name {1} interfaces, one for each link." >&2
  exit 2
fi
# An interface that is missing does not keep the others from their addresses.
status=0
ip address replace {0}/32 dev lo || status=1
)",
                                   to_string(layout.router_id(node)), network.out_links(node).size());
  for (const LinkId link : network.out_links(node)) {
    script += fmt::format(
        "# To {2}\nip address replace {0}/31 dev \"${{{1}}}\" && ip link set \"${{{1}}}\" up || status=1\n",
        to_string(layout.address(link)), layout.port(link), printable(network.node(network.link(link).to).name));
  }
  return script + "exit $status\n";
}

/// Each machine gets its own key only. The authority's stays in `authority`.
void write_machine_files(const fs::path& directory, const Network& network, const Layout& layout) {
  using Role = rpc::Identity::Role;
  const fs::path authority = directory / "authority";
  const auto issue = [&](const fs::path& machine, const std::string& stem, const rpc::Identity& identity,
                         const std::vector<std::string>& hosts) {
    issue_certificate(authority, stem, identity, hosts);
    fs::create_directories(machine / "tls");
    fs::copy_file(authority / "ca.pem", machine / "tls/ca.pem");
    fs::copy_file(authority / "revoked.pem", machine / "tls/revoked.pem");
    for (const std::string& name : {stem + ".pem", stem + ".key"}) {
      fs::rename(authority / name, machine / "tls" / name);
    }
  };
  issue(directory / "pce", "pce", {Role::viewer}, {layout.settings().pce_machine});
  issue(directory / "operator", "operator", {Role::full}, {});
  for (const NodeId node : network.node_ids()) {
    const fs::path machine = directory / "nodes" / node_stem(network, node);
    issue(machine, "node", {Role::node, network.node(node).name}, {});
    write_file(machine / "addresses.sh", address_script(network, layout, node));
    fs::permissions(machine / "addresses.sh", fs::perms::owner_exec, fs::perm_options::add);
  }
}

Output export_lab(const Arguments& arguments, Console& console) {
  const std::string format = *arguments.choice("--format", {"compose", "containerlab", "hosts"});
  const bool machines = format == "hosts";
  if (machines == arguments.text("--pce-host").value_or("").empty()) {
    throw InputError("--format hosts needs --pce-host, and no other format takes it");
  }
  LabSettings settings = lab_settings(arguments);
  if (settings.plane == Plane::kernel && !machines) {
    throw InputError("--forwarding linux needs --format hosts, since a container may not set up the kernel's tables");
  }
  const HttpAddress http = settings.http.empty() ? HttpAddress{.port = page_port} : parse_http_address(settings.http);
  const std::string page = fmt::format("{}:{}", to_string(http.host), http.port);
  settings.base = namespace_base;
  settings.udp = settings.bridged = format == "compose";
  settings.tls = machines;
  settings.open_sockets = !machines;
  settings.pce_machine = arguments.text("--pce-host").value_or("");
  settings.http = machines ? page : fmt::format("0.0.0.0:{}", page_port);
  const NetworkFile file = load_network(arguments, console);
  const Network& network = file.network;
  const Layout layout(network, settings);

  const fs::path directory = arguments["--output"];
  if (fs::exists(directory) && !(fs::is_directory(directory) && fs::is_empty(directory))) {
    throw InputError(directory.string() + " is not an empty directory");
  }
  const fs::path pce = machines ? directory / "pce" : directory;
  fs::create_directories(pce);
  // Keep the directory private: the configs may hold secrets, and anyone who can reach the PCE's socket controls it.
  fs::permissions(directory, fs::perms::owner_all);
  write_file(pce / "pce.yaml", layout.pce_config());
  for (const NodeId node : network.node_ids()) {
    fs::create_directories(directory / "nodes" / node_stem(network, node));
    write_private_file(directory / "nodes" / node_stem(network, node) / "node.yaml", layout.node_config(node));
  }
  std::string next = "Copy pce, and each directory in nodes, to /etc/gmpls on its machine.";
  const std::string published = fmt::format("{}:{}", page, page_port);
  if (machines) {
    write_machine_files(directory, network, layout);
  } else if (format == "compose") {
    write_file(directory / "compose.yaml", compose_file(network, layout, published));
    next = "Run `gmplsctl lab image --engine docker`, and there `docker compose up`.";
  } else {
    write_file(directory / "gmpls.clab.yml", containerlab_file(network, layout, published));
    next = "Run `gmplsctl lab image --engine docker`, and there `containerlab deploy`.";
  }
  return said({{"format", format}, {"directory", directory.string()}, {"nodes", network.node_count()}},
              fmt::format("Wrote {} nodes to {}. {}", network.node_count(), directory.string(), next));
}

}  // namespace

Command export_command() {
  return {{"lab", "export"},
          "Write a network's configs for Compose, containerlab or real machines",
          "gmplsctl lab export backbone.yaml --format compose -o backbone\n"
          "gmplsctl lab export backbone.yaml --format hosts --pce-host pce.example.net -o machines",
          {network_argument()},
          Options{{"--format", "NAME", "compose, containerlab or hosts", true},
                  {"--output", "DIR", "A new or empty directory", true, "-o"},
                  {"--pce-host", "HOST", "For hosts: the name or address at which the nodes reach the PCE"}} +
              lab_options() + network_options(),
          export_lab};
}

}  // namespace gmpls::ctl
