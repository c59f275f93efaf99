#include "lib/rsvp/engine/engine.h"

#include <utility>

#include "lib/rsvp/engine/context.h"
#include "lib/rsvp/engine/datagrams.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/link_failure.h"
#include "lib/rsvp/engine/local_repair.h"
#include "lib/rsvp/engine/maintenance.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/path_protection.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reserved.h"
#include "lib/rsvp/engine/restart.h"
#include "lib/rsvp/engine/reverse.h"
#include "lib/rsvp/engine/route_change.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

/// The labels with which the reverse direction comes in and goes out.
std::pair<std::optional<Label>, std::optional<Label>> reverse_labels(const LspState& lsp) {
  if (!lsp.reverse) {
    return {};
  }
  return {reverse_label(lsp),
          lsp.in_link ? std::optional(without_identifier(lsp.path.upstream_label->value)) : std::nullopt};
}

SessionView view_of(const LspState& lsp) {
  const auto [reverse_in, reverse_out] = reverse_labels(lsp);
  return {
      .key = lsp.path.key(),
      .name = lsp.path.attribute ? lsp.path.attribute->name : "",
      .in_link = lsp.in_link,
      .out_link = lsp.next ? std::optional(lsp.next->link) : std::nullopt,
      .bandwidth = requested_rate(lsp.path).value_or(Rate{}),
      .up = lsp.head_end != nullptr ? lsp.reservation.has_value() : lsp.is_bound(),
      .in_stack = lsp.binding ? lsp.binding->stack : LabelStack{},
      .out_stack = lsp.reservation ? lsp.reservation->stack : LabelStack{},
      .record = lsp.reservation ? lsp.reservation->record : std::nullopt,
      .next_path = lsp.timers.send_path,
      .next_resv = lsp.timers.send_resv,
      .path_expiry = lsp.timers.path_expiry,
      .resv_expiry = lsp.timers.resv_expiry,
      .reverse_in = reverse_in,
      .reverse_out = reverse_out,
  };
}

}  // namespace

Engine::Engine(Resources& resources, std::uint64_t seed) : context_(std::make_unique<Context>(resources, seed)) {
  // Start LSP ids at random, so that state left in the network from before a restart is not taken for a new LSP's.
  context_->last_lsp_id = static_cast<std::uint16_t>(context_->random());
  context_->last_sequence = seed;
}

Engine::~Engine() = default;

void Engine::restore_lsp(LspSpec spec, const LspKey& key, TimePoint now) {
  context_->now = now;
  restore_tunnel(*context_, std::move(spec), key);
}

void Engine::start(bool recovering, TimePoint now) {
  Context& context = *context_;
  context.now = now;
  context.kept_forwarding = recovering;
  if (context.config.rsvp.hello.count() > 0) {
    context.next_hello = now;
    context.greetings_end = now + context.config.rsvp.hello;
  }
  if (recovering) {
    begin_recovery(context);
  }
}

void Engine::link_changed(PortId link, bool up, TimePoint now) {
  context_->now = now;
  if (up) {
    link_restored(*context_, link);
    readmit_stranded(*context_);
  } else {
    link_failed(*context_, link);
  }
  review_bypasses(*context_);
  follow_routing_table(*context_);
}

void Engine::use_routes(RoutingTable& routes) { context_->routes = &routes; }

void Engine::routes_changed(TimePoint now) {
  context_->now = now;
  readmit_stranded(*context_);
  follow_routing_table(*context_);
}

void Engine::remove_links(const std::vector<PortId>& links, TimePoint now) {
  context_->now = now;
  links_removed(*context_, links);
}

void Engine::receive(PortId link, ByteView bytes, TimePoint now, const std::optional<IpEnds>& ends) {
  context_->now = now;
  receive_datagram(*context_, link, bytes, ends);
}

void Engine::receive(PortId link, Message message, TimePoint now) {
  context_->now = now;
  receive_message(*context_, link, std::move(message));
}

void Engine::receive(const Tunnelled& message, TimePoint now) {
  context_->now = now;
  receive_tunnelled(*context_, message);
}

bool Engine::has_locally_protected_lsps() const { return !context_->guards.empty(); }

void Engine::select(const Selection& selection, TimePoint now) {
  Context& context = *context_;
  context.now = now;
  if (selection.on_standby) {
    context.on_standby.insert(selection.traffic);
  } else {
    context.on_standby.erase(selection.traffic);
  }
  if (HeadEnd* standby = context.head_ends.find(standby_name(selection.traffic))) {
    remark_path_protection(context, *standby);
  }
}

std::vector<std::string> Engine::on_standby() const {
  std::vector<std::string> names(context_->on_standby.begin(), context_->on_standby.end());
  std::ranges::sort(names);
  return names;
}

bool Engine::is_on_standby(const std::string& name) const { return context_->on_standby.contains(name); }

void Engine::set_lsp(LspSpec spec, TimePoint now, OnOutcome done) {
  context_->now = now;
  set_tunnel(*context_, std::move(spec), std::move(done));
}

void Engine::cancel_setup(const std::string& name, InstanceId instance, TimePoint now, OnOutcome done) {
  context_->now = now;
  cancel_attempt(*context_, name, instance, std::move(done));
}

void Engine::remove_lsp(const std::string& name, TimePoint now, OnOutcome done) {
  context_->now = now;
  remove_tunnel(*context_, name, std::move(done));
}

void Engine::ask_for_reroutes(bool whole_node, std::span<const PortId> links, TimePoint now) {
  context_->now = now;
  rsvp::ask_for_reroutes(*context_, whole_node, links);
}

void Engine::forget(const LspKey& key, TimePoint now) {
  context_->now = now;
  if (LspState* lsp = context_->lsps.find(key); lsp != nullptr && lsp->head_end == nullptr) {
    tear_down(*context_, *lsp);
  }
}

void Engine::advance(TimePoint now) {
  context_->now = now;
  run_hellos(*context_);
  run_timers(*context_);
  run_recovery(*context_);
  if (context_->resources.forwarding.take_bypass_change()) {
    review_bypasses(*context_);
  }
  start_waiting_setups(*context_);
}

TimePoint Engine::next_deadline() const {
  const Context& context = *context_;
  TimePoint next = std::min({context.next_hello, context.recovery ? context.recovery->next_check : never,
                             context.timer_queue.empty() ? never : context.timer_queue.front().first});
  for (const auto& [link, neighbour] : context.neighbours) {
    next = std::min({next, neighbour.next_retransmission, neighbour.next_summary});
  }
  return next;
}

Outbox& Engine::outbox() { return context_->outbox; }

std::vector<Datagram> Engine::take_datagrams(TimePoint now) {
  context_->now = now;
  return make_datagrams(*context_);
}

std::span<const Event> Engine::events(const std::string& name) const {
  const HeadEnd* found = context_->head_ends.find(name);
  return found == nullptr ? std::span<const Event>() : found->events.events();
}

NeighbourView Engine::neighbour(PortId link) const {
  constexpr auto words = std::to_array<std::string_view>({"unheard", "up", "silent", "lost"});
  const PortId channel = context_->config.channel_of(link);
  const Neighbour& neighbour = context_->neighbour(channel);
  const bool off = context_->next_hello == never || !context_->config.link(channel).abilities.hello;
  return {off ? "off" : words.at(raw(liveness_of(*context_, channel))), neighbour.reduces_refresh,
          context_->neighbour(link).sessions, neighbour.restarts};
}

std::map<PortId, RateByPriority> Engine::reserved_by_priority() const { return rsvp::reserved_by_priority(*context_); }

bool Engine::is_recovering() const { return context_->recovery.has_value(); }

bool Engine::holds(const LspKey& key) const { return context_->lsps.find(key) != nullptr; }

std::optional<LspStatus> Engine::status(const std::string& name) const {
  const HeadEnd* found = context_->head_ends.find(name);
  return found == nullptr ? std::nullopt : std::optional(found->status);
}

std::optional<LspKey> Engine::active_key(const std::string& name) const {
  const HeadEnd* found = context_->head_ends.find(name);
  return found == nullptr ? std::nullopt : found->current.key;
}

std::vector<std::string> Engine::names() const {
  std::vector<std::string> all;
  all.reserve(context_->head_ends.size());
  for (const auto& [name, tunnel] : context_->head_ends) {
    all.push_back(name);
  }
  return all;
}

std::size_t Engine::session_count() const { return context_->lsps.size(); }

std::vector<LspKey> Engine::keys() const {
  std::vector<LspKey> all;
  all.reserve(session_count());
  for (const LspState& lsp : context_->lsps) {
    all.push_back(lsp.path.key());
  }
  std::ranges::sort(all);
  return all;
}

std::optional<SessionView> Engine::session(const LspKey& key) const {
  const LspState* lsp = context_->lsps.find(key);
  return lsp == nullptr ? std::nullopt : std::optional(view_of(*lsp));
}

const Counters& Engine::counters() const { return context_->counters; }

}  // namespace gmpls::rsvp
