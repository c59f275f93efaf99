#include "lib/rsvp/engine/engine.h"

#include <utility>

#include "lib/base/overloaded.h"
#include "lib/rsvp/engine/context.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/link_failure.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/wire/codec.h"

namespace gmpls::rsvp {
namespace {

SessionView view_of(const LspState& lsp) {
  return {
      .key = lsp.path.key(),
      .name = lsp.path.attribute ? lsp.path.attribute->name : "",
      .in_link = lsp.in_link,
      .out_link = lsp.next ? std::optional(lsp.next->link) : std::nullopt,
      .bandwidth = requested_rate(lsp.path).value_or(Rate{}),
      .up = lsp.tunnel != nullptr ? lsp.reservation.has_value() : lsp.is_bound(),
      .in_stack = lsp.binding ? lsp.binding->stack : LabelStack{},
      .out_stack = lsp.reservation ? lsp.reservation->stack : LabelStack{},
      .record = lsp.reservation ? lsp.reservation->record : std::nullopt,
      .next_path = lsp.timers.send_path,
      .next_resv = lsp.timers.send_resv,
      .path_expiry = lsp.timers.path_expiry,
      .resv_expiry = lsp.timers.resv_expiry,
  };
}

}  // namespace

Engine::Engine(Resources& resources, std::uint64_t seed) : context_(std::make_unique<Context>(resources, seed)) {
  // State from before a restart may linger in the network, and must not be taken for a new LSP's.
  context_->last_lsp_id = static_cast<std::uint16_t>(context_->random());
}

Engine::~Engine() = default;

void Engine::restore_lsp(LspSpec spec, const LspKey& key, TimePoint now) {
  context_->now = now;
  restore_tunnel(*context_, std::move(spec), key);
}

void Engine::start(bool recovering, TimePoint now) {
  context_->now = now;
  context_->recovery_ends = recovering ? now + context_->config.rsvp.recovery_time : never;
}

void Engine::link_changed(LinkId link, bool up, TimePoint now) {
  context_->now = now;
  up ? link_restored(*context_, link) : link_failed(*context_, link);
}

void Engine::receive(LinkId link, ByteView bytes, TimePoint now) {
  Context& context = *context_;
  if (context.is_down(link)) {
    return;
  }
  auto message = decode(bytes, context.config.rsvp.enterprise);
  if (message) {
    receive(link, std::move(*message), now);
    return;
  }
  ++context.counters.refused["malformed"];
  context.outbox.complaints.push_back({link, message.error().cause});
  if (const auto error = message.error().refusal) {
    if (auto answer = refusal_of(bytes, context.error_at(link, *error), context.hop_on(link))) {
      context.send(link, std::move(*answer));
    }
  }
}

void Engine::receive(LinkId link, Message message, TimePoint now) {
  Context& context = *context_;
  context.now = now;
  if (context.is_down(link)) {
    return;
  }
  ++context.counters.received[message.type()];
  std::visit(Overloaded{
                 [&](Path& path) { receive_path(context, link, std::move(path)); },
                 [&](const Resv& resv) { receive_resv(context, link, resv); },
                 [&](PathErr& error) { receive_path_err(context, link, std::move(error)); },
                 [&](const ResvErr& error) { receive_resv_err(context, link, error); },
                 [&](const PathTear& tear) { receive_path_tear(context, link, tear); },
                 [&](const ResvTear& tear) { receive_resv_tear(context, link, tear); },
                 [](const RawMessage&) {},
             },
             message.body);
}

void Engine::set_lsp(LspSpec spec, TimePoint now, Done done) {
  context_->now = now;
  set_tunnel(*context_, std::move(spec), std::move(done));
}

void Engine::remove_lsp(const std::string& name, TimePoint now, Done done) {
  context_->now = now;
  remove_tunnel(*context_, name, std::move(done));
}

void Engine::forget(const LspKey& key, TimePoint now) {
  context_->now = now;
  if (LspState* lsp = context_->find(key); lsp != nullptr && lsp->tunnel == nullptr) {
    tear_down(*context_, *lsp);
  }
}

void Engine::advance(TimePoint now) {
  context_->now = now;
  run_timers(*context_);
  if (context_->recovery_ends <= now) {
    context_->recovery_ends = never;
    context_->resources.forwarding.sweep(now);
  }
  start_waiting_setups(*context_);
}

TimePoint Engine::next_deadline() const {
  return std::min(context_->recovery_ends, context_->timer_queue.empty() ? never : context_->timer_queue.front().first);
}

Outbox& Engine::outbox() { return context_->outbox; }

std::vector<Datagram> Engine::take_datagrams(TimePoint /*now*/) {
  std::vector<Datagram> datagrams;
  for (const Outgoing& item : std::exchange(context_->outbox.messages, {})) {
    if (auto bytes = encode(item.message, context_->config.rsvp.enterprise)) {
      const MessageType type = item.message.type();
      datagrams.push_back({item.link, std::move(*bytes), type == MessageType::path || type == MessageType::path_tear});
    }
  }
  return datagrams;
}

std::span<const Event> Engine::events(const std::string& name) const {
  const auto found = context_->tunnels.find(name);
  return found == context_->tunnels.end() ? std::span<const Event>() : found->second.events.events();
}

NeighbourView Engine::neighbour(LinkId /*link*/) const { return {"off"}; }

bool Engine::holds(const LspKey& key) const { return context_->lsps.contains(key); }

std::optional<LspStatus> Engine::status(const std::string& name) const {
  const auto found = context_->tunnels.find(name);
  return found == context_->tunnels.end() ? std::nullopt : std::optional(found->second.status);
}

std::optional<LspKey> Engine::active_key(const std::string& name) const {
  const auto found = context_->tunnels.find(name);
  return found == context_->tunnels.end() ? std::nullopt : found->second.active;
}

std::vector<std::string> Engine::names() const {
  std::vector<std::string> all;
  all.reserve(context_->tunnels.size());
  for (const auto& [name, tunnel] : context_->tunnels) {
    all.push_back(name);
  }
  return all;
}

std::size_t Engine::session_count() const { return context_->lsps.size(); }

std::vector<SessionView> Engine::sessions(const std::optional<LspKey>& after, std::size_t count) const {
  const Context::Lsps& lsps = context_->lsps;
  std::vector<SessionView> views;
  for (auto lsp = after ? lsps.upper_bound(*after) : lsps.begin(); lsp != lsps.end() && views.size() < count; ++lsp) {
    views.push_back(view_of(lsp->second));
  }
  return views;
}

std::optional<SessionView> Engine::session(const LspKey& key) const {
  const LspState* lsp = context_->find(key);
  return lsp == nullptr ? std::nullopt : std::optional(view_of(*lsp));
}

const Counters& Engine::counters() const { return context_->counters; }

}  // namespace gmpls::rsvp
