#include "lib/plan/forwarding.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include <fmt/core.h>

#include "lib/plan/protection_check.h"
#include "lib/plan/tally.h"

namespace gmpls {
namespace {

class Walker {
 public:
  /// The walk reuses the memory of `spent`.
  Walker(const Network& network, const Tables::Ingress& lsp, const FindAction& find_action, Walk spent = {})
      : network_(network),
        lsp_(lsp),
        find_action_(find_action),
        waiting_(lsp.to),
        walk_{.steps = std::move(spent.steps)} {
    walk_.steps.clear();
  }

  Walk run() && {
    send(lsp_.from, lsp_.out, {});
    // One broken branch of a tree must not make the entries of the others look unused.
    while (!flying_.empty()) {
      if (walk_.steps.size() > 4 * network_.link_count()) {
        fail(fmt::format("the packet never arrives: it circles through {}",
                         name(network_.link(flying_.back().link).to)));
        break;
      }
      walk_.steps.push_back(std::move(flying_.back()));
      flying_.pop_back();
      receive(walk_.steps.back());
    }
    if (!waiting_.empty()) {
      fail(fmt::format("the packet does not reach {}", name(waiting_.front())));
    }
    return std::move(walk_);
  }

 private:
  const std::string& name(NodeId node) const { return network_.node(node).name; }

  void fail(std::string fault) {
    if (!walk_.fault) {
      walk_.fault = std::move(fault);
    }
  }

  void send(NodeId node, const Outputs& outputs, std::span<const Label> beneath) {
    for (const Output& output : outputs | std::views::reverse) {
      if (raw(output.link) >= network_.link_count() || network_.link(output.link).from != node) {
        fail(fmt::format("{} sends the packet on link {}, which does not leave it", name(node), raw(output.link)));
      } else if (const std::size_t depth = output.push.size() + beneath.size(); depth > network_.rules.stack_limit()) {
        fail(fmt::format("a stack of {} on {} is over the limit of {}", depth, network_.describe(output.link),
                         network_.rules.stack_limit()));
      } else {
        Walk::Step& step = flying_.emplace_back();
        step.link = output.link;
        // Stacks are short, so this is quicker than copying a range.
        for (const std::span<const Label> part : {std::span(output.push.data(), output.push.size()), beneath}) {
          for (const Label label : part) {
            step.stack.push_back(label);
          }
        }
      }
    }
  }

  void receive(const Walk::Step& step) {
    const NodeId node = network_.link(step.link).to;
    if (step.stack.empty()) {
      if (!network_.rules.php) {
        fail(fmt::format("the packet reaches {} with no label, but php is off", name(node)));
      }
      deliver(node);
      return;
    }
    const bool per_fibre = network_.rules.label_space == LabelSpace::per_fibre;
    const Action* action = find_action_(node, {per_fibre ? std::optional(step.link) : std::nullopt, step.stack[0]});
    if (action == nullptr) {
      fail(fmt::format("{} has no entry for label {} from {}", name(node), raw(step.stack[0]),
                       name(network_.link(step.link).from)));
      return;
    }
    if (action->deliver) {
      if (step.stack.size() > 1) {
        fail(fmt::format("the packet is delivered at {} with labels left", name(node)));
      }
      deliver(node);
    } else if (action->out.empty()) {
      fail(fmt::format("{} drops label {}", name(node), raw(step.stack[0])));
    }
    send(node, action->out, std::span(step.stack.data(), step.stack.size()).subspan(1));
  }

  void deliver(NodeId node) {
    if (std::erase(waiting_, node) == 0) {
      const bool egress = std::ranges::find(lsp_.to, node) != lsp_.to.end();
      fail(fmt::format("the packet is delivered at {}{}", name(node), egress ? " twice" : ", which is not its egress"));
    }
  }

  const Network& network_;
  const Tables::Ingress& lsp_;
  const FindAction& find_action_;
  std::vector<NodeId> waiting_;
  std::vector<Walk::Step> flying_;
  Walk walk_;
};

std::string describe_entry(const Network& network, const Tables::Entry& entry) {
  std::string text = fmt::format("label {} at {}", raw(entry.key.label), network.node(entry.node).name);
  if (entry.key.in_link && raw(*entry.key.in_link) < network.link_count()) {
    text += " from " + network.node(network.link(*entry.key.in_link).from).name;
  }
  return text;
}

void check_limits(const Network& network, const Tables& tables, const IdVector<LinkId, Rate>& loads,
                  Verification& result) {
  IdVector<NodeId, std::size_t> at_node(network.node_count());
  IdVector<LinkId, std::size_t> on_link(network.link_count());
  for (const Tables::Entry& entry : tables.entries) {
    ++at_node[entry.node];
    if (entry.key.in_link && raw(*entry.key.in_link) < network.link_count()) {
      ++on_link[*entry.key.in_link];
    }
  }
  for (const NodeId id : network.node_ids()) {
    if (const Node& node = network.node(id); node.max_labels && at_node[id] > *node.max_labels) {
      result.table_faults.push_back(
          fmt::format("{} holds {} labels, over its budget of {}", node.name, at_node[id], *node.max_labels));
    }
  }
  for (const LinkId id : network.link_ids()) {
    const Link& link = network.link(id);
    if (link.max_labels && on_link[id] > *link.max_labels) {
      result.table_faults.push_back(fmt::format("the link {} holds {} labels, over its budget of {}",
                                                network.describe(id), on_link[id], *link.max_labels));
    }
    if (link.capacity && loads[id] > *link.capacity) {
      result.table_faults.push_back(fmt::format("the link {} carries {}, over its capacity of {}", network.describe(id),
                                                to_string(loads[id]), to_string(*link.capacity)));
    }
  }
}

/// Finds the entries of a set of tables, and notes which were asked for.
class EntryFinder {
 public:
  EntryFinder(const Network& network, const Tables& tables, std::vector<std::string>& faults)
      : entries_(tables.entries), used_(entries_.size()) {
    for (std::uint32_t position = 0; position < entries_.size(); ++position) {
      const Tables::Entry& entry = entries_[position];
      if (position_of(entry.node, entry.key) == nullptr) {
        positions_.insert(hash_of(entry.node, entry.key), position);
      } else {
        faults.push_back("there are two entries for " + describe_entry(network, entry));
      }
    }
  }

  const Tables::Entry* use(NodeId node, const EntryKey& key) {
    const std::uint32_t* position = position_of(node, key);
    if (position == nullptr) {
      return nullptr;
    }
    used_[*position] = true;
    return &entries_[*position];
  }

  const std::vector<bool>& used() const { return used_; }

 private:
  static std::uint64_t hash_of(NodeId node, const EntryKey& key) {
    const std::uint64_t space = key.in_link ? raw(*key.in_link) : raw(node);
    return (space << 32U | raw(key.label)) * 0x9e3779b97f4a7c15;
  }

  const std::uint32_t* position_of(NodeId node, const EntryKey& key) const {
    return positions_.find(hash_of(node, key), [&](std::uint32_t position) {
      return entries_[position].node == node && entries_[position].key == key;
    });
  }

  const std::vector<Tables::Entry>& entries_;
  HashIndex<std::uint32_t> positions_;
  std::vector<bool> used_;
};

/// LSPs to one egress meet the same entries, so forwarding them one after another keeps those in the cache.
std::vector<std::pair<NodeId, std::size_t>> positions_by_egress(const Tables& tables) {
  std::vector<std::pair<NodeId, std::size_t>> sorted;
  sorted.reserve(tables.lsps.size());
  for (const Tables::Ingress& lsp : tables.lsps) {
    sorted.emplace_back(lsp.to.empty() ? lsp.from : lsp.to.front(), sorted.size());
  }
  std::ranges::sort(sorted);
  return sorted;
}

/// With a tally, the steps of the working walks go there and are not kept.
Verification verify_tables(const Network& network, const Tables& tables, Tally* tally) {
  Verification result{.walks = std::vector<Walk>(tables.lsps.size())};
  EntryFinder finder(network, tables, result.table_faults);
  const FindEntry find_entry = [&](NodeId node, const EntryKey& key) { return finder.use(node, key); };
  const FindAction find_action = [&](NodeId node, const EntryKey& key) {
    const Tables::Entry* entry = finder.use(node, key);
    return entry == nullptr ? nullptr : &entry->action;
  };
  IdVector<LinkId, Rate> loads(network.link_count());
  const auto book = [&](const Tables::Ingress& lsp, const Walk& walk) {
    for (const Walk::Step& step : walk.steps) {
      loads[step.link] += lsp.bandwidth;
    }
  };
  Walk walk;
  for (const auto& [egress, position] : positions_by_egress(tables)) {
    const Tables::Ingress& lsp = tables.lsps[position];
    walk = Walker(network, lsp, find_action, std::move(walk)).run();
    book(lsp, walk);
    if (tally == nullptr) {
      result.walks[position] = walk;
    } else {
      result.walks[position].fault = walk.fault;
      tally->add_working(network, position, lsp, walk);
    }
  }
  const auto working_entries = std::ranges::count(finder.used(), true);
  for (std::size_t position = 0; position < tables.lsps.size(); ++position) {
    const Tables::Ingress& lsp = tables.lsps[position];
    if (lsp.protect == Protect::none || result.walks[position].fault) {
      continue;
    }
    ProtectionCheck& check =
        result.protections.emplace_back(check_protected(network, lsp, forward(network, lsp, find_action), find_entry));
    check.lsp = position;
    book(lsp, check.standby);
    if (tally != nullptr) {
      tally->add_standby(lsp, check.standby);
    }
  }
  result.protection_entries = std::ranges::count(finder.used(), true) - working_entries;
  for (std::size_t position = 0; position < tables.entries.size(); ++position) {
    if (!finder.used()[position]) {
      result.unused_entries.push_back(position);
    }
  }
  check_limits(network, tables, loads, result);
  return result;
}

}  // namespace

Route walked_links(const Walk& walk) {
  Route route(walk.steps.size());
  std::ranges::transform(walk.steps, route.begin(), &Walk::Step::link);
  return route;
}

Walk forward(const Network& network, const Tables::Ingress& lsp, const FindAction& find_action) {
  return Walker(network, lsp, find_action).run();
}

Verification verify(const Network& network, const Tables& tables) { return verify_tables(network, tables, nullptr); }

Verification verify_and_tally(const Network& network, const Tables& tables, Tally& tally) {
  tally = Tally(network, tables);
  return verify_tables(network, tables, &tally);
}

std::vector<std::string> describe_faults(const Network& network, const Tables& tables,
                                         const Verification& verification) {
  std::vector<std::string> faults = verification.table_faults;
  for (std::size_t lsp = 0; lsp < tables.lsps.size(); ++lsp) {
    if (const auto& fault = verification.walks[lsp].fault) {
      faults.push_back(fmt::format("LSP {}: {}", tables.lsps[lsp].name, *fault));
    }
  }
  for (const ProtectionCheck& check : verification.protections) {
    if (check.fault) {
      faults.push_back(fmt::format("LSP {}: {}", tables.lsps[check.lsp].name, *check.fault));
    }
  }
  for (const std::size_t position : verification.unused_entries) {
    faults.push_back("no LSP uses " + describe_entry(network, tables.entries[position]));
  }
  return faults;
}

Lsp walked_lsp(const Tables::Ingress& ingress, const Walk& walk) {
  Lsp lsp{ingress.name, ingress.from, ingress.to, ingress.bandwidth};
  for (const Walk::Step& step : walk.steps) {
    lsp.hops.push_back({step.link, static_cast<Depth>(step.stack.size())});
  }
  return lsp;
}

}  // namespace gmpls
