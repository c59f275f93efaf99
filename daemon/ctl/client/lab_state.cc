#include "daemon/ctl/client/lab_state.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/ctl/output.h"
#include "daemon/files/files.h"
#include "lib/formats/text.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

constexpr int format_version = 1;
constexpr std::string_view state_file = "lab.json";

Json process_json(ProcessId process) { return {{"pid", process.pid}, {"started", process.started}}; }
ProcessId process_of(const Json& json) { return {json.at("pid"), json.at("started")}; }

}  // namespace

std::size_t Lab::position_of(std::string_view name) const {
  std::vector<std::string> names;
  for (const LabNode& node : nodes) {
    if (node.name == composed(name)) {
      return names.size();
    }
    names.push_back(node.name);
  }
  throw InputError(unknown_name("node", name, names));
}

std::filesystem::path lab_directory() {
  const char* given = std::getenv("GMPLS_LAB");
  std::filesystem::path directory = given != nullptr && *given != '\0'
                                        ? std::filesystem::absolute(given)
                                        : std::filesystem::path(fmt::format("/tmp/gmpls-lab-{}", getuid()));
  // Drop any trailing slash, with which a symbolic link would be followed and so go unnoticed.
  const std::filesystem::path name = directory.has_filename() ? directory : directory.parent_path();
  struct stat link{};
  struct stat status{};
  if (lstat(name.c_str(), &link) != 0) {
    return directory;
  }
  if (stat(name.c_str(), &status) != 0 || !S_ISDIR(status.st_mode) || status.st_uid != geteuid() ||
      (link.st_uid != geteuid() && link.st_uid != 0)) {
    throw std::runtime_error(name.string() + " is not a directory of your own; set GMPLS_LAB to one that is");
  }
  if ((status.st_mode & (S_IWGRP | S_IWOTH)) != 0) {
    throw std::runtime_error(
        name.string() + " can be written by others; use `chmod go-w` on it, or set GMPLS_LAB to another directory");
  }
  return directory;
}

std::optional<Lab> find_lab() {
  Lab lab{lab_directory()};
  const std::string path = lab.directory / state_file;
  if (std::error_code error; !std::filesystem::exists(path, error)) {
    return std::nullopt;
  }
  try {
    const Json json = Json::parse(read_file(path));
    if (json.at("format") != format_version) {
      throw std::runtime_error(path + " is of a lab that a newer version started");
    }
    lab.network = json.at("network");
    lab.driver = json.at("driver");
    lab.pce = process_of(json.at("pce"));
    lab.page = json.value("page", "");
    lab.engine = json.value("engine", "");
    lab.unnumbered = json.value("unnumbered", false);
    lab.integrity = json.value("integrity", false);
    lab.removed_nodes = json.value("removed_nodes", lab.removed_nodes);
    for (const Json& end : json.value("removed_ends", Json::array())) {
      lab.removed_ends.push_back(
          {end.at("node"), end.at("neighbour"), end.at("port"), end.at("address"), end.at("reusable")});
    }
    for (const Json& node : json.at("nodes")) {
      lab.nodes.push_back({node.at("name"), node.at("directory"), node.at("netns"), process_of(node.at("daemon")),
                           process_of(node.at("switch")), node.value("container", ""),
                           process_of(node.value("holder", process_json({})))});
    }
  } catch (const Json::exception& error) {
    throw std::runtime_error(fmt::format("{} is damaged: {}", path, error.what()));
  }
  return lab;
}

Lab require_lab() {
  auto lab = find_lab();
  if (!lab) {
    throw std::runtime_error(fmt::format(
        "there is no lab in {}; start one with `gmplsctl lab up NETWORK`, or set GMPLS_LAB", lab_directory().string()));
  }
  return std::move(*lab);
}

void save(const Lab& lab) {
  Json json{
      {"format", format_version}, {"network", lab.network}, {"driver", lab.driver}, {"pce", process_json(lab.pce)}};
  json["page"] = lab.page;
  json["engine"] = lab.engine;
  json["unnumbered"] = lab.unnumbered;
  json["integrity"] = lab.integrity;
  json["removed_nodes"] = lab.removed_nodes;
  json["removed_ends"] = Json::array();
  for (const RemovedEnd& end : lab.removed_ends) {
    json["removed_ends"].push_back({{"node", end.node},
                                    {"neighbour", end.neighbour},
                                    {"port", end.port},
                                    {"address", end.address},
                                    {"reusable", end.reusable}});
  }
  json["nodes"] = Json::array();
  for (const LabNode& node : lab.nodes) {
    json["nodes"].push_back({{"name", node.name},
                             {"directory", node.directory},
                             {"netns", node.netns},
                             {"daemon", process_json(node.daemon)},
                             {"switch", process_json(node.optical_switch)},
                             {"container", node.container},
                             {"holder", process_json(node.holder)}});
  }
  write_file(lab.directory / state_file, to_json_text(json) + "\n");
}

void forget(const Lab& lab) { std::filesystem::remove(lab.directory / state_file); }

}  // namespace gmpls::ctl
