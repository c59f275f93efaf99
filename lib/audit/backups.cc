#include "lib/audit/backups.h"

#include <algorithm>

#include "lib/network/risks.h"

namespace gmpls::audit {
namespace {

/// A plan's backups protect links, so a bypass that skips a node is none of them.
std::optional<Output> backup_for(const Bypasses& bypasses, const Output& out, std::set<std::string>& used) {
  const IngressEntry* round_link = bypasses.round_link(out.link);
  if (round_link == nullptr) {
    return std::nullopt;
  }
  used.insert(round_link->name);
  return Bypasses::through(*round_link, out);
}

void add_backups(const Network& network, const Readback& readback, std::size_t index, Tables& tables,
                 std::set<std::string>& used) {
  const auto backups_of = [&](const Outputs& out) {
    const auto backup = out.size() == 1 ? backup_for(readback.bypasses, out.front(), used) : std::nullopt;
    return backup ? Outputs{*backup} : Outputs();
  };
  Tables::Ingress& lsp = tables.lsps[index];
  lsp.protect = Protect::local;
  lsp.backup = backups_of(lsp.out);
  for (const Walk::Step& step : readback.verification.walks[index].steps) {
    if (step.stack.empty()) {
      continue;
    }
    // Local protection needs a per-platform space, so a key has no link.
    const std::pair wanted(network.link(step.link).to, EntryKey{std::nullopt, step.stack.front()});
    const auto key_of = [](const Tables::Entry& it) { return std::pair(it.node, it.key); };
    for (Tables::Entry& entry : std::ranges::equal_range(tables.entries, wanted, {}, key_of)) {
      entry.backup = backups_of(entry.action.out);
    }
  }
}

/// A switch does not know what the request asked for, so this is the most that the two routes achieve.
Disjoint disjointness(const Network& network, const Walk& working, const Walk& standby) {
  const bool are_whole = !working.fault && !standby.fault;
  return are_whole && !shared_risk(network, walked_links(working), walked_links(standby), Disjoint::node)
             ? Disjoint::node
             : Disjoint::link;
}

Tables as_planned(const Network& network, const Readback& readback) {
  Tables tables = readback.tables;
  std::set<std::string> absorbed;
  // The position of each standby, by the name of its working path.
  std::map<std::string, std::size_t> standbys;
  for (std::size_t index = 0; index < tables.lsps.size(); ++index) {
    const auto found = readback.roles.find(tables.lsps[index].name);
    if (found == readback.roles.end()) {
      continue;
    }
    const IngressEntry& role = found->second;
    if (role.wants_repair && !link_without_backup(readback, index)) {
      add_backups(network, readback, index, tables, absorbed);
    } else if (role.path && role.path->standby && readback.roles.contains(role.path->traffic)) {
      standbys[role.path->traffic] = index;
      absorbed.insert(role.name);
    } else if (role.path) {
      // A standby that is alone is the LSP.
      tables.lsps[index].name = role.path->traffic;
    }
  }
  const auto& walks = readback.verification.walks;
  for (std::size_t index = 0; index < tables.lsps.size(); ++index) {
    Tables::Ingress& lsp = tables.lsps[index];
    if (const auto standby = standbys.find(lsp.name); standby != standbys.end()) {
      lsp.protect = Protect::path;
      lsp.disjoint = disjointness(network, walks[index], walks[standby->second]);
      lsp.standby = tables.lsps[standby->second].out;
    }
  }
  std::erase_if(tables.lsps, [&](const Tables::Ingress& it) { return absorbed.contains(it.name); });
  return tables;
}

}  // namespace

std::optional<LinkId> link_without_backup(const Readback& readback, std::size_t lsp) {
  for (const Walk::Step& step : readback.verification.walks[lsp].steps) {
    if (readback.bypasses.round_link(step.link) == nullptr) {
      return step.link;
    }
  }
  return std::nullopt;
}

void view_as_planned(const Network& network, const Readback& readback,
                     const std::function<void(const Tables&, const Verification&)>& look) {
  if (readback.roles.empty()) {
    look(readback.tables, readback.verification);
  } else {
    const Tables planned = as_planned(network, readback);
    look(planned, verify(network, planned));
  }
}

}  // namespace gmpls::audit
