#include "daemon/ctl/lab/containers.h"

#include <csignal>
#include <fstream>

#include <fmt/core.h>
#include <sys/resource.h>

#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/namespaces.h"

namespace gmpls::ctl {
namespace {

/// An engine may ask for more than it can be granted, so it is given this process's own limits.
std::string ulimit_of(std::string_view name, decltype(RLIMIT_NOFILE) resource) {
  rlimit limit{};
  getrlimit(resource, &limit);
  return fmt::format("--ulimit={0}={1}:{1}", name, std::min<rlim_t>(limit.rlim_max, 32'768));
}

/// Engines do not tell the host's id of a process that they start in a container.
ProcessId find_in_container(const LabNode& node, const std::string& program) {
  std::error_code error;
  const auto inside = std::filesystem::read_symlink(fmt::format("/proc/{}/ns/pid", node.holder.pid), error);
  for (const auto& process : std::filesystem::directory_iterator("/proc")) {
    if (!inside.empty() && std::filesystem::read_symlink(process.path() / "ns/pid", error) == inside) {
      std::string command;
      std::getline(std::ifstream(process.path() / "cmdline"), command);
      if (command.find("/usr/bin/" + program) != std::string::npos) {
        return identify(std::stoi(process.path().filename()));
      }
    }
  }
  return {};
}

}  // namespace

Option engine_option() { return {"--engine", "NAME", "For containers: podman (the default, if installed) or docker"}; }

std::string choose_engine(const Arguments& arguments) {
  const auto asked = arguments.choice("--engine", {"podman", "docker"});
  std::string engine = asked.value_or(find_tool("podman").empty() ? "docker" : "podman");
  if (find_tool(engine).empty()) {
    throw std::runtime_error(asked ? engine + " is not installed" : "containers need podman or Docker");
  }
  return engine;
}

void make_containers(Lab& lab) {
  if (lab.engine == "docker" && geteuid() != 0) {
    throw std::runtime_error("wiring Docker's containers needs root; use podman, or `lab export --format compose`");
  }
  const std::string image = build_image(lab.engine);
  for (LabNode& node : lab.nodes) {
    if (!node.container.empty()) {
      continue;
    }
    if (Interrupt::raised()) {
      throw std::runtime_error("interrupted");
    }
    node.container = unique_name(node);
    save(lab);
    std::vector<std::string> command{lab.engine,
                                     "run",
                                     "--detach",
                                     "--name=" + node.container,
                                     "--network=none",
                                     "--cap-drop=ALL",
                                     "--cap-add=NET_RAW",
                                     "--cap-add=NET_ADMIN",
                                     "--security-opt=label=disable",
                                     "--volume=" + lab.directory.string() + ":/lab",
                                     ulimit_of("nofile", RLIMIT_NOFILE),
                                     ulimit_of("nproc", RLIMIT_NPROC)};
    // crun refuses hosts that mix the two versions of cgroups.
    if (lab.engine == "podman" && !find_tool("runc").empty()) {
      command.emplace_back("--runtime=runc");
    }
    if (std::filesystem::exists("/dev/net/tun")) {
      command.emplace_back("--device=/dev/net/tun");
    }
    command.insert(command.end(), {image, "sleep", "infinity"});
    run_tool(command);
    node.holder = identify(std::stoi(run_tool({lab.engine, "inspect", "--format={{.State.Pid}}", node.container})));
    node.netns = fmt::format("/proc/{}/ns/net", node.holder.pid);
  }
  save(lab);
}

void launch_in_container(const Lab& lab, const Launch& item) {
  const auto inside = [&](const std::filesystem::path& path) {
    return "/lab/" + path.lexically_relative(lab.directory).string();
  };
  run_tool({lab.engine, "exec", "--detach", item.node->container, "sh", "-c",
            R"(umask 077; exec "$0" --config "$1" >>"$2" 2>&1)", "/usr/bin/" + item.program, inside(item.config),
            inside(item.log)});
  // Retry, since the process shows no command line for a moment during its exec.
  for (int tries = 0; tries < 200 && !is_running(*item.id = find_in_container(*item.node, item.program)); ++tries) {
    usleep(10'000);
  }
}

void remove_containers(const Lab& lab) {
  std::vector<std::string> command{lab.engine, "rm", "--force"};
  std::vector<ProcessId> holders;
  for (const LabNode& node : lab.nodes) {
    command.insert(command.end(), node.container.empty() ? 0 : 1, node.container);
    holders.push_back(node.holder);
  }
  // A container's PID 1 ignores SIGTERM, and the engine would wait for it.
  stop(holders, SIGKILL);
  if (!lab.nodes.front().container.empty()) {
    run_tool(command);
  }
}

}  // namespace gmpls::ctl
