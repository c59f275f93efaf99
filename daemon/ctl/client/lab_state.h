// What is recorded of a running lab, in its directory. `lab down` needs nothing else, so it works whatever has become
// of the network file.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

namespace gmpls::ctl {

/// The start time tells a process from a later one with the same id.
struct ProcessId {
  pid_t pid = 0;
  std::uint64_t started = 0;
};

struct LabNode {
  std::string name;
  /// Below the lab's directory.
  std::string directory;
  /// Its network namespace, by name or by path. Empty if it has none of its own.
  std::string netns;
  ProcessId daemon;
  ProcessId optical_switch;
  std::string container;
  /// A process that keeps the namespace alive, if it has no name.
  ProcessId holder;
};

/// One end of a link that was removed. If the link is added again it gets the same addresses and ids, so that LSPs with
/// a given route come back.
struct RemovedEnd {
  std::string node;
  std::string neighbour;
  std::uint32_t port = 0;
  std::uint32_t address = 0;
  /// False if the link had `max_labels`, since a running daemon keeps that limit for the port's id.
  bool reusable = true;
};

struct Lab {
  std::filesystem::path directory;
  std::string network;
  std::string driver;
  ProcessId pce;
  std::vector<LabNode> nodes;
  /// The URL of the live page.
  std::string page;
  /// podman or docker.
  std::string engine;
  /// With the router id that each had, which the PCE knows until it is told to forget the node.
  std::map<std::string, std::uint32_t> removed_nodes;
  std::vector<RemovedEnd> removed_ends;
  /// For links that are added later.
  bool unnumbered = false;
  bool integrity = false;

  std::filesystem::path file(const LabNode& node, std::string_view name) const {
    return directory / node.directory / name;
  }
  std::string pce_address() const { return "unix:" + (directory / "pce.sock").string(); }
  std::string daemon_address(const LabNode& node) const { return "unix:" + file(node, "node.sock").string(); }
  std::string switch_address(const LabNode& node) const { return "unix:" + file(node, "switch.sock").string(); }
  /// Throws InputError, with the nearest name.
  std::size_t position_of(std::string_view name) const;
  const LabNode& node_named(std::string_view name) const { return nodes[position_of(name)]; }
};

/// $GMPLS_LAB, or a default of the user's own. Throws if someone else owns it or can write to it, since what it holds
/// says which processes to kill and which plug-ins to load.
std::filesystem::path lab_directory();
std::optional<Lab> find_lab();
/// Throws if there is none.
Lab require_lab();
void save(const Lab& lab);
void forget(const Lab& lab);

}  // namespace gmpls::ctl
