#include "daemon/ctl/lab/config_text.h"

#include <csignal>
#include <thread>

#include "daemon/ctl/lab/processes.h"
#include "daemon/files/files.h"

namespace gmpls::ctl {
namespace {

/// Where it starts, and its length.
std::pair<std::size_t, std::size_t> find_section(const std::string& config, std::string_view key) {
  const std::size_t start = ("\n" + config).find("\n" + std::string(key) + ":");
  if (start == std::string::npos) {
    return {config.size(), 0};
  }
  std::size_t end = start;
  do {
    end = std::min(config.find('\n', end), config.size() - 1) + 1;
  } while (end < config.size() && std::string_view(" -#\n").find(config[end]) != std::string_view::npos);
  return {start, end - start};
}

}  // namespace

std::string section_of(const std::string& config, std::string_view key) {
  const auto [start, size] = find_section(config, key);
  const std::string section = config.substr(start, size);
  return section.empty() || section.ends_with('\n') ? section : section + "\n";
}

std::string with_section(const std::string& config, std::string_view key, const std::string& section) {
  std::string text = config.ends_with('\n') ? config : config + "\n";
  const auto [start, size] = find_section(text, key);
  return text.replace(start, size, section);
}

std::string reload_part(const Lab& lab, const LabNode& node, NodePart part) {
  const ProcessId process = part == NodePart::daemon ? node.daemon : node.optical_switch;
  // The process may be in namespaces where `--reload` would not hear it, so its log is read.
  const std::string log = lab.file(node, part == NodePart::daemon ? "gmplsd.log" : "switch.log");
  const std::size_t seen = std::filesystem::file_size(log);
  if (is_running(process)) {
    kill(process.pid, SIGHUP);
  }
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (is_running(process) && std::chrono::steady_clock::now() < deadline) {
    const std::string news = read_file(log).substr(seen);
    if (const std::size_t start = news.find("config.kept"); start != std::string::npos) {
      return news.substr(start, news.find('\n', start) - start);
    }
    if (news.find("config.reloaded") != std::string::npos) {
      return "";
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return "it is not running, or does not answer";
}

}  // namespace gmpls::ctl
