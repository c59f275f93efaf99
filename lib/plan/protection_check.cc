#include "lib/plan/protection_check.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/network/risks.h"

namespace gmpls {
namespace {

bool is_same_link(LinkId one, LinkId other) { return one == other || one == opposite(other); }

std::size_t deepest_step(const Walk& walk) {
  std::size_t deepest = 0;
  for (const Walk::Step& step : walk.steps) {
    deepest = std::max(deepest, step.stack.size());
  }
  return deepest;
}

ProtectionCheck check_standby(const Network& network, const Tables::Ingress& lsp, const Walk& working,
                              const FindEntry& find_entry) {
  ProtectionCheck check;
  check.standby = forward(network, on_standby(lsp), [&](NodeId node, const EntryKey& key) {
    const Tables::Entry* entry = find_entry(node, key);
    return entry == nullptr ? nullptr : &entry->action;
  });
  check.max_stack = deepest_step(check.standby);
  if (check.standby.fault) {
    check.fault = "on the standby, " + *check.standby.fault;
  } else if (const auto risk = shared_risk(network, walked_links(working), walked_links(check.standby), lsp.disjoint)) {
    check.fault = fmt::format("the standby shares {} with the working path", describe(network, *risk));
  }
  return check;
}

/// `repaired` leaves the route at `hop`, and is on the bypass until it reaches the far end of `cut`.
std::optional<Risk> risk_on_bypass(const Network& network, const Walk& repaired, std::size_t hop, LinkId cut) {
  Route bypass;
  for (; hop < repaired.steps.size() && (bypass.empty() || network.link(bypass.back()).to != network.link(cut).to);
       ++hop) {
    bypass.push_back(repaired.steps[hop].link);
  }
  return shared_risk(network, Route{cut}, bypass);
}

ProtectionCheck check_repairs(const Network& network, const Tables::Ingress& lsp, const Walk& working,
                              const FindEntry& find_entry) {
  ProtectionCheck check;
  const Route route = walked_links(working);
  for (std::size_t hop = 0; hop < route.size() && !check.fault; ++hop) {
    const LinkId cut = route[hop];
    // A looping route meets the cut the first time that it comes to the link.
    if (std::ranges::any_of(std::span(route).first(hop), [&](LinkId link) { return is_same_link(link, cut); })) {
      continue;
    }
    const Walk repaired = forward_round(network, lsp, cut, find_entry);
    check.max_stack = std::max(check.max_stack, deepest_step(repaired));
    if (repaired.fault) {
      check.fault = fmt::format("with {} cut, {}", network.describe(cut), *repaired.fault);
    } else if (const auto risk = risk_on_bypass(network, repaired, hop, cut)) {
      check.fault = fmt::format("the bypass of {} shares {} with it", network.describe(cut), describe(network, *risk));
    }
  }
  return check;
}

}  // namespace

Walk forward_round(const Network& network, const Tables::Ingress& lsp, LinkId cut, const FindEntry& find_entry) {
  const auto turns_aside = [&](const Outputs& out, const Outputs& backup) {
    return !backup.empty() &&
           std::ranges::any_of(out, [&](const Output& output) { return is_same_link(output.link, cut); });
  };
  Tables::Ingress ingress = lsp;
  if (turns_aside(lsp.out, lsp.backup)) {
    ingress.out = lsp.backup;
  }
  Action repair;
  Walk walk = forward(network, ingress, [&](NodeId node, const EntryKey& key) -> const Action* {
    const Tables::Entry* entry = find_entry(node, key);
    if (entry == nullptr) {
      return nullptr;
    }
    if (!turns_aside(entry->action.out, entry->backup)) {
      return &entry->action;
    }
    repair = {entry->action.deliver, entry->backup};
    return &repair;
  });
  const auto lost = std::ranges::find_if(walk.steps, [&](const auto& step) { return is_same_link(step.link, cut); });
  if (lost != walk.steps.end()) {
    walk.fault = fmt::format("{} has no backup that avoids it", network.node(network.link(lost->link).from).name);
    walk.steps.erase(lost, walk.steps.end());
  }
  return walk;
}

ProtectionCheck check_protected(const Network& network, const Tables::Ingress& lsp, const Walk& working,
                                const FindEntry& find_entry) {
  return lsp.protect == Protect::path ? check_standby(network, lsp, working, find_entry)
                                      : check_repairs(network, lsp, working, find_entry);
}

Tables::Ingress on_standby(Tables::Ingress lsp) {
  std::swap(lsp.out, lsp.standby);
  return lsp;
}

}  // namespace gmpls
