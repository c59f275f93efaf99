#include "lib/audit/audit.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "lib/audit/backups.h"
#include "lib/audit/readback.h"
#include "lib/labels/wavelength.h"
#include "lib/rsvp/wire/intserv.h"

namespace gmpls::audit {
namespace {

class Audit {
 public:
  explicit Audit(const Survey& survey) : survey_(survey), network_(survey.network), live_(read_back(survey)) {
    for (std::size_t index = 0; index < live_.tables.lsps.size(); ++index) {
      walks_[live_.tables.lsps[index].name] = index;
    }
    for (const LinkId link : network_.link_ids()) {
      arrivals_[survey.fibres[link].address] = link;
    }
    for (const NodeId node : network_.node_ids()) {
      if (const NodeAccount& account = survey.nodes[node]; !account.router) {
        senders_[account.router_id] = node;
      }
    }
  }

  Findings run() && {
    for (const std::string& silence : survey_.unanswered) {
      fault("no answer from {}", silence);
    }
    for (const NodeId node : network_.node_ids()) {
      if (const std::string& absence = survey_.nodes[node].absence; !absence.empty()) {
        fault("{} is not available: {}", name_of(node), absence);
      }
    }
    for (const RequestedLsp& lsp : survey_.requests) {
      check_request(lsp);
    }
    check_unrequested();
    check_entries();
    for (const NodeId node : network_.node_ids()) {
      if (const auto& daemon = survey_.nodes[node].daemon) {
        for (const RsvpSession& session : daemon->sessions) {
          check_session(node, session);
        }
        check_node(node, *daemon);
      }
      check_probes(node);
    }
    check_unclaimed();

    findings_.labels = live_.tables.entries.size();
    return std::move(findings_);
  }

 private:
  template <typename... Values>
  void fault(fmt::format_string<Values...> text, Values&&... values) {
    findings_.faults.push_back(fmt::format(text, std::forward<Values>(values)...));
  }
  const std::string& name_of(NodeId node) const { return network_.node(node).name; }

  std::vector<LinkId> links_of(const RequestedLsp& lsp) const {
    std::vector<LinkId> links;
    for (const RequestedLsp::Hop& hop : lsp.hops) {
      if (const auto link = arrivals_.find(hop.address); link != arrivals_.end()) {
        links.push_back(link->second);
      }
    }
    return links;
  }

  void check_request(const RequestedLsp& lsp) {
    const auto walk = walks_.extract(lsp.name);
    const auto ingress = network_.find_node(lsp.from);
    const Protection& protection = lsp.options.protection;
    findings_.lsps += protection.is_companion() ? 0 : 1;
    if (!lsp.gap.empty()) {
      fault("'{}' is not protected: {}", lsp.name, lsp.gap);
    } else if (!lsp.up && !protection.is_companion()) {
      fault("'{}' is not up: {}", lsp.name, lsp.reason.empty() ? "a change is under way" : lsp.reason);
    } else if (lsp.up && !lsp.warning.empty()) {
      fault("'{}' should move: {}", lsp.name, lsp.warning);
    }
    if (!ingress || lsp.hops.empty()) {
      return;
    }
    const std::vector<LinkId> links = links_of(lsp);
    const auto arrives_at = [&](const auto& test) {
      return std::ranges::any_of(links, [&](LinkId link) { return test(survey_.nodes[network_.link(link).to]); });
    };
    if (lsp.options.admin_down || arrives_at([](const NodeAccount& node) { return node.router; })) {
      unprobed_.insert(lsp.name);
      if (protection.kind == Protect::path) {
        const bool is_standby = protection.role == Protection::Role::standby;
        unprobed_paths_.insert(is_standby ? principal_name(lsp.name) : lsp.name + std::string(working_suffix));
      }
    }
    const bool signalled = lsp.install == Install::signal;
    const bool walkable = !lsp.options.wavelength && !unprobed_.contains(lsp.name) && survey_.nodes[*ingress].table &&
                          !arrives_at([](const NodeAccount& node) { return !node.table; });
    if (walkable && walk) {
      check_walk(lsp, live_.tables.lsps[walk.mapped()], live_.verification.walks[walk.mapped()]);
      check_backups(lsp, walk.mapped());
    } else if (walkable && lsp.up) {
      fault("the switch of {} has no entry for '{}'", lsp.from, lsp.name);
    }
    if (signalled && lsp.up) {
      expected_sessions_[{*ingress, lsp.name}] = lsp.options.wavelength ? std::nullopt : std::optional(LabelStack());
    }
    for (const LinkId link : links) {
      if (!lsp.options.wavelength) {
        reserved_[link] += signalled ? rsvp::as_signalled(lsp.bandwidth) : lsp.bandwidth;
      }
      // Where the LSP cannot be followed through the tables, its RSVP sessions give its labels, and a probe checks
      // them.
      if (!walkable && signalled) {
        expected_sessions_[{network_.link(link).to, lsp.name}] = std::nullopt;
      } else if (!walkable) {
        has_unwalked_entries_.insert(network_.link(link).to);
      }
    }
  }

  void check_walk(const RequestedLsp& lsp, const Tables::Ingress& ingress, const Walk& walk) {
    std::multiset<std::pair<std::string_view, std::size_t>> asked;
    std::multiset<std::pair<std::string_view, std::size_t>> walked;
    for (const RequestedLsp::Hop& hop : lsp.hops) {
      asked.emplace(hop.address, hop.depth);
    }
    for (const Walk::Step& step : walk.steps) {
      walked.emplace(survey_.fibres[step.link].address, step.stack.size());
      if (lsp.install == Install::signal) {
        expected_sessions_[{network_.link(step.link).to, lsp.name}] = step.stack;
      }
    }
    if (walk.fault) {
      fault("'{}': {}", lsp.name, *walk.fault);
    } else if (asked != walked || ingress.bandwidth != lsp.bandwidth) {
      fault("the switches do not carry '{}' by the route, depths and bandwidth that the PCE has", lsp.name);
    }
  }

  void check_backups(const RequestedLsp& lsp, std::size_t index) {
    if (lsp.options.protection.kind == Protect::local && lsp.up && lsp.gap.empty()) {
      if (const auto link = link_without_backup(live_, index)) {
        fault("'{}' is not protected: the switch has no backup for {}", lsp.name, network_.describe(*link));
      }
    }
  }

  void check_unrequested() {
    for (const auto& [name, index] : walks_) {
      const NodeId ingress = live_.tables.lsps[index].from;
      if (survey_.nodes[ingress].requests_known) {
        fault("the switch of {} sends traffic for '{}', which nobody has asked for", name_of(ingress), name);
        continue;
      }
      for (const Walk::Step& step : live_.verification.walks[index].steps) {
        has_foreign_.insert(network_.link(step.link).to);
      }
    }
  }

  void check_entries() {
    for (const auto* texts : {&live_.strange, &live_.verification.table_faults}) {
      findings_.faults.insert(findings_.faults.end(), texts->begin(), texts->end());
    }
    for (const std::size_t index : live_.verification.unused_entries) {
      const Tables::Entry& entry = live_.tables.entries[index];
      unused_.emplace(entry.node, entry.key.label);
    }
  }

  void check_cross_connects(NodeId node, const RsvpSession& session) {
    const auto top = [](const LabelStack& stack) { return stack.empty() ? Label{} : stack.front(); };
    const auto claim = [&](Label in, Label out) {
      if ((is_wavelength(in) || is_wavelength(out)) && !live_.cross_connects.extract({node, in, out})) {
        fault("the switch of {} lacks the cross-connect of '{}'", name_of(node), session.name);
      }
    };
    if (!session.is_ingress || !unprobed_.contains(session.name)) {
      claim(top(session.in_stack), top(session.out_stack));
    }
    claim(session.reverse_in.value_or(Label{}), session.reverse_out.value_or(Label{}));
  }

  void check_session(NodeId node, const RsvpSession& session) {
    ++findings_.sessions;
    if (survey_.nodes[node].table) {
      check_cross_connects(node, session);
    }
    const auto expected = expected_sessions_.extract({node, session.name});
    const auto sender = senders_.find(session.sender);
    const bool foreign = !expected && (sender == senders_.end() || !survey_.nodes[sender->second].requests_known);
    if (!session.in_stack.empty() && (foreign || (expected && !expected.mapped()))) {
      unused_.erase({node, session.in_stack.front()});
    }
    if (foreign) {
      has_foreign_.insert(node);
      unused_.erase({node, session.reverse_in.value_or(Label{})});
    } else if (!expected) {
      fault("{} has RSVP state for '{}' that no request accounts for", name_of(node), session.name);
    } else if (!session.up || expected.mapped().value_or(session.in_stack) != session.in_stack) {
      fault("the RSVP state of '{}' at {} does not have the labels that the switches use", session.name, name_of(node));
    }
  }

  void check_node(NodeId node, const DaemonAccount& daemon) {
    const auto entries = std::ranges::equal_range(live_.tables.entries, node, {}, &Tables::Entry::node);
    if (survey_.nodes[node].table && daemon.labels != entries.size()) {
      fault("the daemon of {} has {} labels, and its switch {}", name_of(node), daemon.labels, entries.size());
    }
    // Look for leaks only if every request is known, since the entries of an unknown LSP would look like one.
    if (!std::ranges::all_of(survey_.nodes, [](const NodeAccount& it) { return it.router || it.requests_known; })) {
      return;
    }
    for (auto entry = unused_.lower_bound({node, Label{}}); entry != unused_.end() && entry->first == node; ++entry) {
      if (!has_unwalked_entries_.contains(node)) {
        fault("no LSP uses the label {} at {}", raw(entry->second), name_of(node));
      }
    }
    for (const LinkId link : network_.out_links(node)) {
      const auto held = daemon.reserved.find(survey_.fibres[link].port);
      if (!has_foreign_.contains(node) && held != daemon.reserved.end() && held->second != reserved_[link]) {
        fault("{} has reserved {} towards {}, and the requests need {}", name_of(node), to_string(held->second),
              name_of(network_.link(link).to), to_string(reserved_[link]));
      }
    }
  }

  void check_unclaimed() {
    for (const auto& [where, stack] : expected_sessions_) {
      if (survey_.nodes[where.first].daemon) {
        fault("{} has no RSVP state for '{}'", name_of(where.first), where.second);
      }
    }
    for (const auto& [node, in, out] : live_.cross_connects) {
      if (survey_.nodes[node].daemon) {
        fault("no LSP uses the cross-connect of {} at {}", wavelength_text(in != Label{} ? in : out), name_of(node));
      }
    }
  }

  void check_probes(NodeId node) {
    for (const ProbeResult& probe : survey_.nodes[node].probes) {
      // The reverse direction of another vendor's LSP ends at a router that answers no probe.
      const bool is_foreign = has_foreign_.contains(node) && is_reverse_name(probe.lsp);
      if (probe.error.empty()) {
        ++findings_.probes;
      } else if (!unprobed_.contains(probe.lsp) && !unprobed_paths_.contains(probe.lsp) && !is_foreign) {
        fault("'{}': {}", probe.lsp, probe.error);
      }
    }
  }

  const Survey& survey_;
  const Network& network_;
  Readback live_;
  Findings findings_;
  std::map<std::string, std::size_t> walks_;
  std::map<std::string, LinkId> arrivals_;
  std::map<std::string, NodeId> senders_;
  /// LSPs that take no traffic, or cross a router that passes no probe on.
  std::set<std::string> unprobed_;
  /// The other names under which a probe may take one of those.
  std::set<std::string> unprobed_paths_;
  /// Nodes that carry an LSP of which the survey has no request, such as an ordinary router's.
  std::set<NodeId> has_foreign_;
  /// Nodes with a pushed entry that neither a walk nor a session shows to be in use.
  std::set<NodeId> has_unwalked_entries_;
  /// By node and name: the stack that arrives, where it is known.
  std::map<std::pair<NodeId, std::string>, std::optional<LabelStack>> expected_sessions_;
  std::multiset<std::pair<NodeId, Label>> unused_;
  std::map<LinkId, Rate> reserved_;
};

}  // namespace

Findings audit(const Survey& survey) { return Audit(survey).run(); }

}  // namespace gmpls::audit
