#include "lib/network/network.h"

#include <utility>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {

NodeId Network::add_node(Node node) {
  if (node.name.empty()) {
    throw InputError("a node needs a name");
  }
  const NodeId id{static_cast<std::uint32_t>(nodes_.size())};
  if (!ids_by_name_.emplace(node.name, id).second) {
    throw InputError(fmt::format("there are two nodes named '{}'", node.name));
  }
  nodes_.push_back(std::move(node));
  out_links_.emplace_back();
  return id;
}

LinkId Network::add_link_pair(const Link& link) {
  if (link.from == link.to) {
    throw InputError(fmt::format("a link joins '{}' to itself", nodes_[link.from].name));
  }
  const LinkId id{static_cast<std::uint32_t>(links_.size())};
  Link mirror = link;
  std::swap(mirror.from, mirror.to);
  out_links_[link.from].push_back(id);
  out_links_[link.to].push_back(opposite(id));
  links_.insert(links_.end(), {link, mirror});
  return id;
}

std::vector<LinkId> Network::links_between(NodeId from, NodeId to) const {
  std::vector<LinkId> found;
  for (const LinkId id : out_links_[from]) {
    if (links_[id].to == to) {
      found.push_back(id);
    }
  }
  return found;
}

std::optional<NodeId> Network::find_node(std::string_view node_name) const {
  const auto found = ids_by_name_.find(node_name);
  return found == ids_by_name_.end() ? std::nullopt : std::optional(found->second);
}

NodeId Network::node_named(std::string_view node_name) const {
  if (const auto id = find_node(node_name)) {
    return *id;
  }
  std::vector<std::string> names;
  names.reserve(nodes_.size());
  for (const Node& known : nodes_) {
    names.push_back(known.name);
  }
  throw InputError(unknown_name("node", node_name, names));
}

std::string Network::describe(LinkId id) const {
  return fmt::format("{}>{}", nodes_[links_[id].from].name, nodes_[links_[id].to].name);
}

}  // namespace gmpls
