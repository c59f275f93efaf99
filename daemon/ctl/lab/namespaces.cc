#include "daemon/ctl/lab/namespaces.h"

#include <csignal>
#include <random>

#include <fcntl.h>
#include <fmt/core.h>
#include <sched.h>
#include <sys/socket.h>

#include "daemon/ctl/lab/processes.h"

namespace gmpls::ctl {
namespace {

/// The holder's first descriptor after the standard three and its line to the parent.
constexpr int first_held = 4;

bool write_setting(const char* path, std::string_view text) {
  const Descriptor file(open(path, O_WRONLY));
  return write(file.get(), text.data(), text.size()) == std::ssize(text);
}

/// After a fork, so it makes system calls only. It reports errno, and stays only if the parent then answers. It joins
/// `user_namespace` if there is one, since a link needs the same owner at both ends.
[[noreturn]] void become_holder(int parent, int user_namespace, std::size_t count, const std::string& uid_map,
                                const std::string& gid_map, const std::string& sleeper) {
  constexpr int line = first_held - 1;
  const int nothing = open("/dev/null", O_RDWR);
  const bool joins = user_namespace >= 0;
  bool made = (!joins || setns(user_namespace, CLONE_NEWUSER) == 0) && setsid() >= 0 && chdir("/") == 0 &&
              dup2(nothing, 0) >= 0 && dup2(nothing, 1) >= 0 && dup2(nothing, 2) >= 0 && dup2(parent, line) >= 0 &&
              close_range(first_held, ~0U, 0) == 0 &&
              (joins || (unshare(CLONE_NEWUSER) == 0 && write_setting("/proc/self/setgroups", "deny") &&
                         write_setting("/proc/self/uid_map", uid_map) && write_setting("/proc/self/gid_map", gid_map)));
  for (std::size_t index = 0; made && index < count; ++index) {
    made = unshare(CLONE_NEWNET) == 0 && open("/proc/self/ns/net", O_RDONLY) >= 0;
  }
  int error = made ? 0 : errno;
  if (write(line, &error, sizeof error) > 0 && made && read(line, &error, 1) == 1) {
    execl(sleeper.c_str(), "sleep", "infinity", nullptr);
  }
  _exit(1);
}

void hold_namespaces(Lab& lab, std::span<LabNode> nodes) {
  const ProcessId first_holder = lab.nodes.front().holder;
  const Descriptor user_namespace(
      is_running(first_holder) ? open(fmt::format("/proc/{}/ns/user", first_holder.pid).c_str(), O_RDONLY | O_CLOEXEC)
                               : -1);
  if (first_holder.pid != 0 && !user_namespace) {
    throw std::runtime_error("the lab's namespaces have gone; take it down, and bring it up again");
  }
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw_errno("cannot make a socket pair");
  }
  const Descriptor line(ends[0]);
  const std::string uid_map = fmt::format("0 {} 1", geteuid());
  const std::string gid_map = fmt::format("0 {} 1", getegid());
  const std::string sleeper = find_tool("sleep");
  const pid_t pid = fork();
  if (pid == 0) {
    become_holder(ends[1], user_namespace.get(), nodes.size(), uid_map, gid_map, sleeper);
  }
  int error = pid < 0 ? errno : EIO;
  close(ends[1]);
  if (read(line.get(), &error, sizeof error) != sizeof error || error != 0) {
    errno = error;
    throw_errno("without root the netns driver needs user namespaces, and the process driver does not");
  }
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    nodes[index].holder = identify(pid);
    nodes[index].netns = fmt::format("/proc/{}/fd/{}", pid, first_held + index);
  }
  save(lab);
  if (write(line.get(), "!", 1) != 1) {
    throw_errno("cannot keep the namespaces");
  }
}

std::string loopback_script(Ipv4 router_id) {
  return fmt::format("link set lo up\naddress add {}/32 dev lo\n", to_string(router_id));
}

std::string veth_script(std::uint32_t port, std::uint32_t far_port, const LabNode& far) {
  return fmt::format("link add link{} type veth peer name link{} netns {}\n", port, far_port, far.netns);
}

std::string end_script(std::uint32_t port, Ipv4 address) {
  return fmt::format("address add {1}/31 dev link{0}\nlink set link{0} up\n", port, to_string(address));
}

void run_ip(const LabNode& node, const std::string& script) { run_tool({"ip", "-batch", "-"}, script, &node); }

}  // namespace

std::string unique_name(const LabNode& node) {
  return fmt::format("gmpls-{:08x}-{}", std::random_device()(),
                     std::filesystem::path(node.directory).filename().string());
}

void make_namespaces(Lab& lab) {
  const std::span<LabNode> fresh(std::ranges::find(lab.nodes, "", &LabNode::netns), lab.nodes.end());
  if (geteuid() != 0) {
    hold_namespaces(lab, fresh);
    return;
  }
  std::string script;
  for (LabNode& node : fresh) {
    node.netns = unique_name(node);
    script += fmt::format("netns add {}\n", node.netns);
  }
  save(lab);
  run_tool({"ip", "-batch", "-"}, script);
}

void wire_namespaces(const Lab& lab, const Network& network, const Layout& layout) {
  for (const NodeId node : network.node_ids()) {
    std::string script = loopback_script(layout.router_id(node));
    for (const LinkId link : network.out_links(node)) {
      if (const NodeId far = network.link(link).to; node < far) {
        script += veth_script(layout.port(link), layout.port(opposite(link)), lab.nodes[raw(far)]);
      }
      script += end_script(layout.port(link), layout.address(link));
    }
    run_ip(lab.nodes[raw(node)], script);
  }
}

void wire_node(const LabNode& node, Ipv4 router_id) { run_ip(node, loopback_script(router_id)); }

void wire_link(const LabNode& one, const LinkConfig& at_one, const LabNode& other, const LinkConfig& at_other) {
  run_ip(one, veth_script(raw(at_one.id), raw(at_other.id), other) + end_script(raw(at_one.id), at_one.local_address));
  run_ip(other, end_script(raw(at_other.id), at_other.local_address));
}

void unwire_link(const LabNode& node, PortId port) {
  const std::string device = fmt::format("link{}", raw(port));
  if (run_tool({"ip", "-oneline", "link"}, "", &node).find(": " + device + "@") != std::string::npos) {
    run_ip(node, "link delete " + device + "\n");
  }
}

void remove_namespaces(const Lab& lab) {
  std::string script;
  for (const LabNode& node : lab.nodes) {
    if (node.holder.pid != 0) {
      stop({node.holder}, SIGKILL);
    } else if (!node.netns.empty() && std::filesystem::exists(netns_path(node.netns))) {
      script += fmt::format("netns delete {}\n", node.netns);
    }
  }
  if (!script.empty()) {
    run_tool({"ip", "-force", "-batch", "-"}, script);
  }
}

}  // namespace gmpls::ctl
