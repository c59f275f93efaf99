// Holds four accounts of the network against each other: the PCE's requests, each node's RSVP state and bandwidth,
// the switches' tables, and what happens to a packet.
#include <set>

#include <fmt/core.h>

#include "daemon/api/values.h"
#include "daemon/ctl/live/commands.h"
#include "daemon/ctl/live/readback.h"
#include "lib/labels/wavelength.h"
#include "lib/rsvp/wire/intserv.h"

namespace gmpls::ctl {
namespace {

class Audit {
 public:
  explicit Audit(Client& client) : client_(client), live_(read_back(client)) {
    for (std::size_t index = 0; index < live_.tables.lsps.size(); ++index) {
      walks_[live_.tables.lsps[index].name] = index;
    }
    for (const v1::Node& node : live_.view.nodes()) {
      if (node.router()) {
        routers_.insert(node.name());
      } else if (!node.available()) {
        fault("{} is not available: {}", node.name(), node.reason());
      }
    }
  }

  Output run() {
    client_.stream<v1::LspPage>("ListLsps", v1::ListLspsRequest(), [&](const v1::LspPage& page) {
      for (const v1::Lsp& lsp : page.lsps()) {
        check_request(lsp);
      }
    });
    for (const auto& [name, index] : walks_) {
      fault("the switch of {} sends traffic for '{}', which nobody has asked for",
            node_name(live_.tables.lsps[index].from), name);
    }
    check_entries();
    ask<v1::SessionPage>("ListSessions", v1::ListSessionsRequest(), &Audit::check_sessions);
    for (const auto& [where, stack] : expected_sessions_) {
      fault("{} has no RSVP state for '{}'", where.first, where.second);
    }
    for (const auto& [node, in, out] : live_.cross_connects) {
      fault("no LSP uses the cross-connect of {} at {}", wavelength_text(Label{in != 0 ? in : out}), node);
    }
    ask<v1::NodeStatus>("GetStatus", v1::NodesRequest(), &Audit::check_node);
    ask<v1::TracePage>("Trace", v1::TraceRequest(), &Audit::check_probes);
    const std::size_t count = faults_.size();
    return {{{"ok", count == 0},
             {"lsps", lsps_},
             {"labels", live_.tables.entries.size()},
             {"sessions", sessions_},
             {"probes", probes_},
             {"faults", std::move(faults_)}},
            {fields("", {{"LSPs", "lsps"},
                         {"Labels", "labels"},
                         {"RSVP sessions", "sessions"},
                         {"Probes delivered", "probes"},
                         {"All agree", "ok"}}),
             table("faults", {{"FAULT", ""}}, {.most_rows = 20})},
            count == 0 ? "" : fmt::format("the audit found {} faults", count)};
  }

 private:
  template <typename... Values>
  void fault(fmt::format_string<Values...> text, Values&&... values) {
    faults_.push_back(fmt::format(text, std::forward<Values>(values)...));
  }
  template <typename Page, typename Request>
  void ask(std::string_view method, const Request& request, void (Audit::*check)(const Page&)) {
    for (const std::string& error : client_.ask_nodes<Page>(method, request, std::bind_front(check, this))) {
      fault("no answer from {}", error);
    }
  }
  const std::string& node_name(NodeId node) const { return live_.network.node(node).name; }

  void check_request(const v1::Lsp& lsp) {
    ++lsps_;
    const auto found = walks_.extract(lsp.name());
    if (lsp.state() != v1::LSP_STATE_UP) {
      fault("'{}' is not up: {}", lsp.name(), lsp.reason().empty() ? "a change is under way" : lsp.reason());
    }
    if (lsp.options().has_wavelength()) {
      expect_wavelength(lsp);
      return;
    }
    const bool opaque = lsp.options().admin_down() || std::ranges::any_of(lsp.hops(), [&](const v1::Hop& hop) {
                          return routers_.contains(hop.to());
                        });
    if (opaque) {
      opaque_.insert(lsp.name());
    } else if (found) {
      check_walk(lsp, live_.tables.lsps[found.mapped()], live_.verification.walks[found.mapped()]);
    } else if (lsp.state() == v1::LSP_STATE_UP) {
      fault("the switch of {} has no entry for '{}'", lsp.from(), lsp.name());
    }
    for (const v1::Hop& hop : lsp.hops()) {
      const bool rounded = lsp.install() == v1::INSTALL_SIGNAL;
      reserved_[hop.address()] += rounded ? rsvp::as_signalled({lsp.bandwidth()}) : Rate{lsp.bandwidth()};
      if (opaque && rounded && !routers_.contains(hop.to())) {
        expected_sessions_[{hop.to(), lsp.name()}] = std::nullopt;
      } else if (opaque) {
        has_idle_pushed_.insert(hop.to());
      }
    }
    if (lsp.install() == v1::INSTALL_SIGNAL && lsp.state() == v1::LSP_STATE_UP) {
      expected_sessions_[{lsp.from(), lsp.name()}] = LabelStack();
    }
  }

  /// The PCE knows its route. Its sessions know its channels, and a probe shows that they join up.
  void expect_wavelength(const v1::Lsp& lsp) {
    if (lsp.options().admin_down()) {
      opaque_.insert(lsp.name());
    }
    if (lsp.state() == v1::LSP_STATE_UP) {
      expected_sessions_[{lsp.from(), lsp.name()}] = std::nullopt;
    }
    for (const v1::Hop& hop : lsp.hops()) {
      expected_sessions_[{hop.to(), lsp.name()}] = std::nullopt;
    }
  }

  void check_cross_connects(const std::string& node, const v1::Session& session) {
    const auto claim = [&](std::uint32_t in, std::uint32_t out) {
      if ((is_wavelength(Label{in}) || is_wavelength(Label{out})) && !live_.cross_connects.extract({node, in, out})) {
        fault("the switch of {} lacks the cross-connect of '{}'", node, session.name());
      }
    };
    if (session.has_previous() || !opaque_.contains(session.name())) {
      claim(session.in_stack().empty() ? 0 : session.in_stack(0),
            session.out_stack().empty() ? 0 : session.out_stack(0));
    }
    claim(session.reverse_in(), session.reverse_out());
  }

  void check_walk(const v1::Lsp& lsp, const Tables::Ingress& ingress, const Walk& walk) {
    std::multiset<std::pair<std::string, std::size_t>> asked;
    std::multiset<std::pair<std::string, std::size_t>> walked;
    for (const v1::Hop& hop : lsp.hops()) {
      asked.emplace(hop.address(), hop.depth());
    }
    for (const Walk::Step& step : walk.steps) {
      const v1::Link& link = live_.view.links(static_cast<int>(raw(step.link)));
      walked.emplace(link.address(), step.stack.size());
      if (lsp.install() == v1::INSTALL_SIGNAL) {
        expected_sessions_[{link.to(), lsp.name()}] = step.stack;
      }
    }
    if (walk.fault) {
      fault("'{}': {}", lsp.name(), *walk.fault);
    } else if (asked != walked || ingress.bandwidth.bps != lsp.bandwidth()) {
      fault("the switches do not carry '{}' by the route, depths and bandwidth that the PCE has", lsp.name());
    }
  }

  void check_entries() {
    for (const std::string& text : live_.verification.table_faults) {
      fault("{}", text);
    }
    for (const std::size_t index : live_.verification.unused_entries) {
      const Tables::Entry& entry = live_.tables.entries[index];
      unused_.emplace(node_name(entry.node), entry.key.label);
    }
  }

  void check_sessions(const v1::SessionPage& page) {
    for (const v1::Session& session : page.sessions()) {
      ++sessions_;
      check_cross_connects(page.node(), session);
      const auto expected = expected_sessions_.extract({page.node(), session.name()});
      const LabelStack stack = api::get_stack(session.in_stack());
      const bool foreign = !expected && std::ranges::none_of(live_.view.nodes(), [&](const v1::Node& node) {
        return !node.router() && node.router_id() == session.sender();
      });
      if (!stack.empty() && (foreign || (expected && !expected.mapped()))) {
        unused_.erase({page.node(), stack.front()});
      }
      if (!expected && !foreign) {
        fault("{} has RSVP state for '{}' that no request accounts for", page.node(), session.name());
      } else if (foreign) {
        has_foreign_.insert(page.node());
      } else if (!session.up() || expected.mapped().value_or(stack) != stack) {
        fault("the RSVP state of '{}' at {} does not have the labels that the switches use", session.name(),
              page.node());
      }
    }
  }

  void check_node(const v1::NodeStatus& status) {
    for (auto entry = unused_.lower_bound({status.node(), Label{}});
         entry != unused_.end() && entry->first == status.node(); ++entry) {
      if (!has_idle_pushed_.contains(status.node())) {
        fault("no LSP uses the label {} at {}", raw(entry->second), status.node());
      }
    }
    const NodeId node = live_.network.node_named(status.node());
    const auto entries = std::ranges::equal_range(live_.tables.entries, node, {}, &Tables::Entry::node);
    if (status.labels() != entries.size()) {
      fault("the daemon of {} has {} labels, and its switch {}", status.node(), status.labels(), entries.size());
    }
    for (const LinkId id :
         has_foreign_.contains(status.node()) ? std::span<const LinkId>() : live_.network.out_links(node)) {
      const v1::Link& link = live_.view.links(static_cast<int>(raw(id)));
      const auto port = std::ranges::find(status.neighbours(), link.from_port(), &v1::Neighbour::port);
      if (port != status.neighbours().end() && port->reserved() != reserved_[link.address()].bps) {
        fault("{} has reserved {} towards {}, and the requests need {}", link.from(), to_string(Rate{port->reserved()}),
              link.to(), to_string(reserved_[link.address()]));
      }
    }
  }

  void check_probes(const v1::TracePage& page) {
    for (const v1::Trace& trace : page.traces()) {
      if (trace.error().empty()) {
        ++probes_;
      } else if (!opaque_.contains(trace.name())) {
        fault("'{}': {}", trace.name(), trace.error());
      }
    }
  }

  Client& client_;
  Readback live_;
  std::map<std::string, std::size_t> walks_;
  std::set<std::string> routers_;
  /// LSPs that cannot be walked: they take no traffic, or cross a router whose table cannot be read.
  std::set<std::string> opaque_;
  /// Nodes that carry an LSP of an ordinary router's, of which the PCE knows nothing.
  std::set<std::string> has_foreign_;
  /// Nodes with a pushed entry that takes no traffic, so neither a walk nor a session shows whose it is.
  std::set<std::string> has_idle_pushed_;
  /// By node and name: the stack that arrives, where it is known.
  std::map<std::pair<std::string, std::string>, std::optional<LabelStack>> expected_sessions_;
  std::multiset<std::pair<std::string, Label>> unused_;
  std::map<std::string, Rate> reserved_;
  std::size_t lsps_ = 0;
  std::size_t sessions_ = 0;
  std::size_t probes_ = 0;
  Json faults_ = Json::array();
};

}  // namespace

Command audit_command() {
  return {{"audit"},
          "Check that requests, RSVP state and switches agree, and that a probe crosses every LSP",
          "gmplsctl audit",
          {},
          connection_options(),
          [](const Arguments& arguments, Console&) {
            Client client(arguments);
            return Audit(client).run();
          }};
}

}  // namespace gmpls::ctl
