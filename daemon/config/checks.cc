#include "daemon/config/checks.h"

#include <cstring>
#include <filesystem>

#include <fmt/core.h>
#include <unistd.h>

#include "daemon/common/database.h"
#include "daemon/rpc/credentials.h"
#include "lib/network/input_error.h"

namespace gmpls {
namespace {

void check_directory_of(const std::string& path) {
  const std::filesystem::path directory = std::filesystem::path(path).parent_path();
  // systemd makes these two when the daemon starts.
  if (directory != "/run/gmpls" && directory != "/var/lib/gmpls" && access((directory / ".").c_str(), W_OK) != 0) {
    throw InputError(fmt::format("cannot make {}: {}", path, std::strerror(errno)));
  }
}

void take_reloadable(ServiceConfig& allowed, const ServiceConfig& next) {
  allowed.log = next.log;
  if (allowed.security.tls && next.security.tls) {
    allowed.security.tls = next.security.tls;
  }
}

bool is_same_link(const NodeConfig& running, const LinkConfig& link, const NodeConfig& next, const LinkConfig& same) {
  return running.local_end(link) == next.local_end(same) && running.remote_end(link) == next.remote_end(same) &&
         link.local_address == same.local_address && link.remote_address == same.remote_address &&
         link.wavelengths == same.wavelengths && link.control == same.control;
}

}  // namespace

void check_files(const ServiceConfig& service) {
  if (const auto credentials = rpc::load_credentials(service.security)) {
    for (const rpc::Expiry& expiry : credentials->expiries()) {
      if (expiry.has_passed()) {
        throw InputError(expiry.warning());
      }
      if (const std::string warning = expiry.warning(); !warning.empty()) {
        log::warn("certificate.expiry", warning);
      }
    }
  }
  if (!service.store.empty()) {
    check_directory_of(service.store);
    Database::check_file(service.store);
  }
  for (const std::string& address : service.listen) {
    if (const auto path = rpc::socket_path(address)) {
      check_directory_of(*path);
    }
  }
}

void check_reloadable(const NodeFile& running, const NodeFile& next, const TableLimits& limits) {
  NodeFile allowed = running;
  take_reloadable(allowed.service, next.service);
  allowed.node.network = next.node.network;
  allowed.node.position = next.node.position;
  allowed.node.geographic = next.node.geographic;
  allowed.node.rules = next.node.rules;
  allowed.node.rules.label_space = running.node.rules.label_space;
  allowed.node.rules.php = running.node.rules.php;
  allowed.node.rules.max_stack = running.node.rules.max_stack;
  allowed.node.keepalive = next.node.keepalive;
  allowed.node.links = next.node.links;
  allowed.link_sources = next.link_sources;
  allowed.traffic = next.traffic;
  if (allowed != next) {
    throw InputError(
        "only the links and interfaces, the traffic, the certificates, the log, the position, the keepalive and the "
        "rules on "
        "distance can change without a restart");
  }
  for (const LinkConfig& link : next.node.links) {
    if (const LinkConfig* old = running.node.find_link(link.id);
        old != nullptr && !is_same_link(running.node, *old, next.node, link)) {
      throw InputError(fmt::format(
          "the link {} to {} cannot be given other addresses, wavelengths or another control channel; remove it in one "
          "reload and add it in the next. A link with no `id` is known by its place in the list",
          raw(link.id), old->neighbour));
    }
    const auto limit = limits.max_link_labels.find(link.id);
    if (link.max_labels.has_value() != (limit != limits.max_link_labels.end()) ||
        (link.max_labels && *link.max_labels != limit->second)) {
      throw InputError(fmt::format("the link {} to {} cannot be given another max_labels without a restart",
                                   raw(link.id), link.neighbour));
    }
  }
}

void check_reloadable(const PceFile& running, const PceFile& next) {
  PceFile allowed = running;
  take_reloadable(allowed.service, next.service);
  allowed.method = next.method;
  allowed.revert_after = next.revert_after;
  allowed.node_timeout = next.node_timeout;
  allowed.install_timeout = next.install_timeout;
  allowed.reoptimise_every = next.reoptimise_every;
  allowed.limits = next.limits;
  if (allowed != next) {
    throw InputError(
        "only the certificates, the log, the method, the rules and the times can change without a restart");
  }
}

}  // namespace gmpls
