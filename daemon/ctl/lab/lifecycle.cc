#include "daemon/ctl/lab/lifecycle.h"

#include <csignal>
#include <fstream>
#include <thread>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "daemon/config/config.h"
#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/containers.h"
#include "daemon/ctl/lab/namespaces.h"
#include "daemon/ctl/lab/processes.h"
#include "daemon/files/files.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::seconds start_timeout{120};
/// This file marks a directory as a lab's, whose files may be replaced.
constexpr std::string_view marker = ".gmpls-lab";
constexpr std::array<std::string_view, 5> pce_files{"pce.yaml", "pce.sock", "pce.db", "pce.db-wal", "pce.db.new"};

/// A /16 of loopback is claimed by binding an abstract socket, which the kernel frees when the last daemon has gone.
Descriptor claim_loopback(Ipv4& base) {
  for (std::uint32_t block = 64; block < 255; ++block) {
    Descriptor claim(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    sockaddr_un address{.sun_family = AF_UNIX};
    fmt::format_to(address.sun_path + 1, "gmpls-lab-127.{}", block);
    if (bind(claim.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
      base = {127U << 24U | block << 16U};
      return claim;
    }
  }
  throw std::runtime_error("too many labs are running: no block of loopback addresses is free");
}

void make_certificates(const Lab& lab, const Layout& layout) {
  using Role = rpc::Identity::Role;
  const fs::path directory = lab.directory / "tls";
  issue_certificate(directory, "pce", {Role::viewer}, {to_string(layout.pce_host())});
  issue_certificate(directory, "operator", {Role::full}, {});
  issue_certificate(directory, "viewer", {Role::viewer}, {});
  for (std::size_t index = 0; index < lab.nodes.size(); ++index) {
    issue_certificate(directory, fmt::format("node-{}", index + 1), {Role::node, lab.nodes[index].name}, {});
  }
}

void clear_directory(const fs::path& directory) {
  if (!fs::exists(directory / marker)) {
    for (const std::string_view name : {"nodes", "tls", "pce.yaml", "pce.db", "pce.log"}) {
      if (fs::exists(directory / name)) {
        throw std::runtime_error(
            fmt::format("{} was not made by a lab; set GMPLS_LAB to another directory", (directory / name).string()));
      }
    }
    write_file(directory / marker, "");
  }
  fs::remove_all(directory / "nodes");
  fs::remove_all(directory / "tls");
  fs::remove(directory / "pce.log");
  for (const std::string_view name : pce_files) {
    fs::remove(directory / name);
  }
}

void remove_files(const Lab& lab, const LabNode& node) {
  for (const std::string_view name :
       {"node.yaml", "node.sock", "switch.sock", "node.db", "node.db-wal", "node.db.new", "node.db.switch"}) {
    fs::remove(lab.file(node, name));
  }
}

Launch pce_launch(Lab& lab) {
  return {"gmpls-pce", lab.directory / "pce.yaml", lab.directory / "pce.log", nullptr, &lab.pce};
}

Launch switch_launch(const Lab& lab, LabNode& node) {
  return {"gmpls-switch", lab.file(node, "node.yaml"), lab.file(node, "switch.log"), &node, &node.optical_switch};
}

Launch daemon_launch(const Lab& lab, LabNode& node) {
  return {"gmplsd", lab.file(node, "node.yaml"), lab.file(node, "gmplsd.log"), &node, &node.daemon};
}

void launch_all(Lab& lab, std::vector<Launch> launches, const Descriptor& claim) {
  const auto contained = std::ranges::stable_partition(
      launches, [](const Launch& item) { return item.node == nullptr || item.node->container.empty(); });
  launch({launches.begin(), contained.begin()}, [&] { save(lab); }, claim);
  for (const Launch& item : contained) {
    launch_in_container(lab, item);
    save(lab);
  }
}

std::string last_line(const std::string& path) {
  std::ifstream file(path);
  std::string last = "it said nothing";
  for (std::string line; std::getline(file, line);) {
    last = line;
  }
  return last;
}

/// `missing` says what is not ready yet, or nothing.
void await(const std::vector<Launch>& launches, const std::function<std::string()>& missing) {
  const auto deadline = std::chrono::steady_clock::now() + start_timeout;
  for (auto pause = std::chrono::milliseconds(2);; pause = std::min(pause * 2, std::chrono::milliseconds(20))) {
    std::string lacking;
    try {
      lacking = missing();
    } catch (const std::runtime_error& error) {
      lacking = error.what();
    }
    // This comes second, since a node whose process has ended is not among what is missing.
    for (const Launch& item : launches) {
      if (!is_running(*item.id)) {
        throw std::runtime_error(
            fmt::format("{} did not start: {} (see {})", item.program, last_line(item.log), item.log));
      }
    }
    if (lacking.empty()) {
      return;
    }
    if (Interrupt::raised() || std::chrono::steady_clock::now() > deadline) {
      throw std::runtime_error(Interrupt::raised() ? "interrupted" : "the lab did not become ready: " + lacking);
    }
    std::this_thread::sleep_for(pause);
  }
}

/// Of the nodes whose processes run.
std::string unregistered(const Lab& lab, const v1::Network& network) {
  for (const LabNode& node : lab.nodes) {
    const auto known = std::ranges::find(network.nodes(), node.name, &v1::Node::name);
    if ((known == network.nodes().end() || !known->available()) && is_running(node.daemon) &&
        is_running(node.optical_switch)) {
      return fmt::format("{} has not registered with the PCE: {}", node.name, last_line(lab.file(node, "gmplsd.log")));
    }
  }
  return "";
}

void start_all(Lab& lab, const Descriptor& claim) {
  std::vector<Launch> launches{pce_launch(lab)};
  for (const auto make : {switch_launch, daemon_launch}) {
    for (LabNode& node : lab.nodes) {
      launches.push_back(make(lab, node));
    }
  }
  launch_all(lab, launches, claim);
  Client client(lab);
  await(launches, [&] {
    const auto network = client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest());
    const auto dark =
        std::ranges::find_if(network.links(), [](const auto& it) { return it.state() != v1::LINK_STATE_UP; });
    return dark == network.links().end() ? unregistered(lab, network)
                                         : fmt::format("the link {}>{} is not up", dark->from(), dark->to());
  });
}

}  // namespace

Descriptor lock_lab() {
  const fs::path directory = lab_directory();
  fs::create_directories(directory.parent_path());
  mkdir(directory.c_str(), 0700);
  Descriptor lock(open(directory.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!lock || flock(lock.get(), LOCK_EX) != 0) {
    throw_errno("cannot use the lab directory " + directory.string());
  }
  // Check the directory's owner again, since someone else may have made it meanwhile.
  lab_directory();
  return lock;
}

std::vector<ProcessId> processes_of(const Lab& lab) {
  std::vector<ProcessId> all{lab.pce};
  for (const LabNode& node : lab.nodes) {
    all.insert(all.end(), {node.daemon, node.optical_switch});
  }
  return all;
}

Lab bring_up(const Network& network, const std::string& driver, const std::string& engine, LabSettings settings) {
  const Interrupt interrupt;
  Lab lab{.directory = lab_directory(),
          .network = network.name,
          .driver = driver,
          .engine = engine,
          .unnumbered = settings.unnumbered,
          .integrity = !settings.secret.empty()};
  for (const NodeId id : network.node_ids()) {
    lab.nodes.push_back({network.node(id).name, "nodes/" + node_stem(network, id)});
  }
  const Descriptor claim = claim_loopback(settings.base);
  const HttpAddress http =
      settings.http.empty() ? HttpAddress{{settings.base.value + 1}, page_port} : parse_http_address(settings.http);
  settings.http = fmt::format("{}:{}", to_string(http.host), http.port);
  lab.page = "http://" + settings.http + "/";
  if (driver != "process") {
    settings.base = namespace_base;
  }
  const Layout layout(network, std::move(settings));
  clear_directory(lab.directory);
  save(lab);
  try {
    write_file(lab.directory / "pce.yaml", layout.pce_config());
    // The configs may hold secrets.
    fs::create_directory(lab.directory / "nodes");
    fs::permissions(lab.directory / "nodes", fs::perms::owner_all);
    for (const NodeId id : network.node_ids()) {
      fs::create_directories(lab.file(lab.nodes[raw(id)], ""));
      const fs::path config = lab.file(lab.nodes[raw(id)], "node.yaml");
      // Not write_private_file, since a lab need not wait for the disk once for each node.
      write_file(config, layout.node_config(id));
      fs::permissions(config, fs::perms::owner_read | fs::perms::owner_write);
    }
    if (layout.settings().tls) {
      make_certificates(lab, layout);
    }
    if (driver != "process") {
      driver == "netns" ? make_namespaces(lab) : make_containers(lab);
      wire_namespaces(lab, network, layout);
    }
    start_all(lab, claim);
  } catch (...) {
    take_down(lab);
    throw;
  }
  return lab;
}

void take_down(const Lab& lab) {
  stop(processes_of(lab), SIGTERM);
  lab.engine.empty() ? remove_namespaces(lab) : remove_containers(lab);
  for (const LabNode& node : lab.nodes) {
    remove_files(lab, node);
  }
  for (const std::string_view name : pce_files) {
    fs::remove(lab.directory / name);
  }
  fs::remove_all(lab.directory / "tls");
  forget(lab);
}

void discard_node(Lab& lab, std::size_t position) {
  Lab alone = lab;
  alone.nodes = {lab.nodes[position]};
  const LabNode& node = alone.nodes.front();
  stop({node.daemon, node.optical_switch}, SIGTERM);
  lab.nodes.erase(lab.nodes.begin() + static_cast<std::ptrdiff_t>(position));
  // One process may hold the namespaces of many nodes. This node's namespace then stays, empty, until `lab down`.
  const auto shares_holder = [&](const LabNode& other) { return other.holder.pid == node.holder.pid; };
  if (!lab.engine.empty()) {
    remove_containers(alone);
  } else if (node.holder.pid == 0 || std::ranges::none_of(lab.nodes, shares_holder)) {
    remove_namespaces(alone);
  }
  remove_files(lab, node);
  save(lab);
}

void await_lab(const std::function<std::string()>& missing) { await({}, missing); }

void revive(Lab& lab, LabNode* node) {
  std::vector<Launch> launches = node == nullptr ? std::vector{pce_launch(lab)}
                                                 : std::vector{switch_launch(lab, *node), daemon_launch(lab, *node)};
  std::erase_if(launches, [](const Launch& item) { return is_running(*item.id); });
  launch_all(lab, launches, {});
  Client client(lab);
  await(launches, [&]() -> std::string {
    if (node != nullptr) {
      v1::NodesRequest request;
      request.add_nodes(node->name);
      bool recovered = false;
      client.ask_nodes<v1::NodeStatus>("GetStatus", request, [&](const auto& status) {
        recovered = status.switch_connected() && !status.recovering();
      });
      if (!recovered) {
        return node->name + " has not reached its switch, or is still recovering";
      }
    }
    return is_running(lab.pce) ? unregistered(lab, client.ask<v1::Network>("GetNetwork", v1::GetNetworkRequest())) : "";
  });
}

}  // namespace gmpls::ctl
