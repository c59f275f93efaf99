#include "lib/rsvp/engine/path.h"

#include <cmath>
#include <utility>

#include "lib/rsvp/engine/admission.h"
#include "lib/rsvp/engine/data_link.h"
#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/local_repair.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/next_hop.h"
#include "lib/rsvp/engine/path_protection.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/restart.h"
#include "lib/rsvp/engine/reverse.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/engine/wavelengths.h"

namespace gmpls::rsvp {
namespace {

/// RFC 3473 section 2.1.1, and RFC 3209 section 4.2.5 for the payload, which only the egress need understand.
std::optional<Error> check_request(const LabelRequest& request, bool egress) {
  if (request.is_lambda()) {
    return std::nullopt;
  }
  if (request.encoding != LabelRequest::packet_encoding) {
    return errors::unsupported_encoding;
  }
  if (request.switching < LabelRequest::packet_switching || request.switching > LabelRequest::last_packet_switching) {
    return errors::switching_type;
  }
  const bool unknown_payload = request.generalized && request.payload == 0;
  if (egress && request.payload != LabelRequest::ipv4_payload && !unknown_payload) {
    return errors::unsupported_l3pid;
  }
  return std::nullopt;
}

std::optional<Depth> depth_at(const Path& path, Interface end, std::optional<Ipv4> router_id) {
  if (!path.depths) {
    return std::nullopt;
  }
  const auto depth = path.depths->at(end);
  return depth || !router_id ? depth : path.depths->at({*router_id});
}

/// The depths in and out at this node. Nothing if they need more than one look-up, or exceed the stack limit.
std::optional<StackPlan> plan_stacks(const NodeConfig& config, const Path& path, std::optional<PortId> in_link,
                                     const std::optional<NextHop>& next) {
  StackPlan plan{next ? Depth{1} : config.rules.last_hop_depth()};
  plan.sharing = path.depths ? path.depths->sharing : Sharing::shared;
  if (in_link) {
    plan.in = depth_at(path, config.local_end(config.link(*in_link)), config.router_id).value_or(plan.in);
  }
  if (next) {
    const LinkConfig& link = config.link(next->link);
    plan.out = depth_at(path, config.remote_end(link), link.remote_router_id);
    if (!link.abilities.private_objects) {
      plan.out.reset();
      if (path.depths && std::ranges::any_of(path.depths->hops, [](HopDepth hop) { return hop.depth > 1; })) {
        return std::nullopt;
      }
    }
  }
  if (in_link && plan.in > 1 && !config.link(*in_link).abilities.private_objects) {
    return std::nullopt;
  }
  const Depth out = plan.out.value_or(1);
  const bool possible = next ? plan.in >= 1 && out + 1 >= plan.in : plan.in <= 1;
  return possible && std::max(plan.in, out) <= config.rules.stack_limit() ? std::optional(plan) : std::nullopt;
}

/// Whether the labels that were bound for the old Path still answer the new one.
bool keeps_labels(const LspState& lsp, const LspState& changed, const Path& path) {
  const bool same_way = lsp.next ? changed.leaves_by(lsp.next->link) : !changed.next;
  const bool allowed =
      !path.label_set || !lsp.binding || !lsp.binding->entry || path.label_set->contains(lsp.binding->entry->key.label);
  return same_way && allowed && lsp.in_link == changed.in_link && lsp.stacks == changed.stacks &&
         lsp.path.request == path.request;
}

/// RFC 3473 section 5.1.1: they are for an outgoing link, and go on in objects that the next hop must understand.
bool has_usable_labels(const NodeConfig& config, const Path& path, const LspState& lsp) {
  if (lsp.next->labels == NextHop::Labels::none) {
    return true;
  }
  const ExplicitLabels labels = explicit_labels(path, *lsp.next);
  const auto usable = [&](std::optional<Label> label) {
    return !label || (path.request.is_lambda() ? config.grid.channel_of(*label).has_value() : *label <= last_label);
  };
  return !labels.malformed && usable(labels.downstream) && usable(labels.upstream) && lsp.in_link != lsp.next->link &&
         config.link(lsp.next->link).abilities.generalized;
}

std::optional<Error> check_out_link(Context& context, const Path& path, const LspState& lsp) {
  const PortId link = lsp.next->link;
  if (!has_usable_labels(context.config, path, lsp)) {
    return errors::bad_explicit_route;
  }
  // RFC 3209 section 4.3.4.1, step 5. A neighbour whose Hellos are lost may still speak RSVP (section 5.5).
  const auto guard = context.guards.find(path.key());
  const bool repaired =
      guard != context.guards.end() && guard->second.in_use && context.lsps.find(path.key())->leaves_by(link);
  if ((context.is_down(link) || context.is_down(context.out_channel(lsp))) && !repaired) {
    return errors::bad_strict_node;
  }
  // RFC 3209 section 4.7.4. An LSP that is already up stays, even if its link's groups have changed, until it is moved.
  const auto affinities_of = [](const Path& it) { return it.attribute ? it.attribute->affinities : std::nullopt; };
  if (const auto affinities = affinities_of(path); affinities && !affinities->admit(context.config.link(link).groups)) {
    const LspState* known = context.lsps.find(path.key());
    if (known != nullptr && known->leaves_by(link) && affinities_of(known->path) == affinities) {
      return std::nullopt;
    }
    return errors::no_route;
  }
  return std::nullopt;
}

/// Fills in all of `lsp` that follows from the Path alone.
std::optional<ErrorSpec> check_path(Context& context, const Path& path, LspState& lsp) {
  const auto refuse = [&](Error error) { return context.error_at(std::nullopt, error); };
  const auto next = choose_next_hop(context, path, !lsp.in_link);
  if (!next) {
    return refuse(next.error());
  }
  lsp.next = *next;
  if (const auto error = check_request(path.request, !lsp.next)) {
    return refuse(*error);
  }
  if (const auto error = check_protection(path, !lsp.next)) {
    return refuse(*error);
  }
  const auto stacks =
      path.request.is_lambda() ? StackPlan{1, 1} : plan_stacks(context.config, path, lsp.in_link, lsp.next);
  const auto rate = requested_rate(path);
  if (!stacks || !rate) {
    return refuse(stacks ? errors::bad_tspec : errors::bad_explicit_route);
  }
  lsp.stacks = *stacks;
  // The data link is down, though the Path has come by another link's control channel.
  if (lsp.in_link && context.is_down(*lsp.in_link)) {
    return context.error_at(lsp.in_link, errors::bad_strict_node);
  }
  if (const auto error = lsp.next ? check_out_link(context, path, lsp) : std::nullopt) {
    return context.error_at(lsp.next->link, *error);
  }
  if (auto error = path.upstream_label ? admit_reverse(context, path, lsp) : std::nullopt) {
    return error;
  }
  if (path.request.is_lambda()) {
    return admit_wavelength(context, path, lsp);
  }
  // RFC 3209 section 4.7.3. Admission is the last check, since it may pre-empt other LSPs.
  auto hold = lsp.next ? admit_bandwidth(context, path, lsp.next->link, *rate) : BandwidthHold();
  if (!hold) {
    return context.error_at(lsp.next->link, errors::no_bandwidth);
  }
  lsp.bandwidth = std::move(*hold);
  return std::nullopt;
}

/// Sets what the Path says of the labels on the outgoing link.
void offer_labels(Context& context, const LspState& lsp, Path& onward) {
  if (lsp.wavelength) {
    offer_wavelengths(context, lsp, onward);
  } else if (lsp.in_link) {
    // RFC 3473 section 2.6.1: a node that can swap labels need not pass on what was asked of its own.
    forget_preferences(onward);
  }
  // RFC 3473 section 5.1.1. As the route gave them, since they may have an Identifier (RFC 6205 section 3.2).
  const ExplicitLabels demanded = explicit_labels(lsp.path, *lsp.next);
  if (demanded.downstream) {
    onward.label_set = LabelSet({*demanded.downstream, *demanded.downstream});
  }
  if (const auto label = reverse_label(lsp)) {
    onward.upstream_label->value = demanded.upstream.value_or(*label);
  }
}

/// RFC 3209 section 4.4.3.
void record_hop(Context& context, const LspState& lsp, Path& onward) {
  const LinkConfig& link = context.config.link(lsp.next->link);
  onward.record.edit().push_front(RouteItem::hop(context.config.local_end(link)));
  if (onward.record->wire().size() > max_record_size) {
    onward.record.reset();
    context.send(lsp.in_channel, path_err_for(lsp.path, context.error_at(link.id, errors::record_too_large)));
  }
}

/// Leaves out what the neighbour would not understand.
void tailor(Path& path, const Abilities& abilities) {
  if (!abilities.private_objects) {
    path.depths.reset();
    path.policy.reset();
    path.suggested_vector.reset();
  }
  if (!abilities.generalized) {
    if (path.request.generalized) {
      path.tspec.rate = std::isfinite(path.tspec.peak_rate) ? path.tspec.peak_rate : path.tspec.rate;
      // RFC 3209 section 4.2.4: the payload is copied. Only a generalized request may leave it unknown.
      path.request = {.payload = path.request.payload != 0 ? path.request.payload : LabelRequest::ipv4_payload};
    }
    path.label_set.reset();
    path.suggested_label.reset();
    path.admin.reset();
    std::erase_if(path.passed_on, [](const RawObject& it) { return it.class_num == Class::protection; });
  }
}

/// Whether the Path can go now. If not, it is planned for later.
bool is_ready_to_send(Context& context, LspState& lsp) {
  const PortId link = lsp.next->link;
  if (lsp.is_deleted()) {
    plan_path_at(context, lsp, never);
    return false;
  }
  if (lsp.reverse && lsp.reverse->awaited != 0) {
    plan_next_path(context, lsp);
    return false;
  }
  if (awaits_greeting(context, context.out_channel(lsp))) {
    plan_path_at(context, lsp, context.now + std::chrono::milliseconds(20));
    return false;
  }
  if (auto hold = lsp.pre_empted ? context.resources.bandwidth.hold(link, *requested_rate(lsp.path)) : std::nullopt) {
    lsp.bandwidth = std::move(*hold);
    lsp.pre_empted = false;
  }
  if (lsp.pre_empted) {
    plan_next_path(context, lsp);
  }
  return !lsp.pre_empted;
}

}  // namespace

std::optional<Rate> requested_rate(const Path& path) {
  // RFC 3473 section 2.2 puts the bandwidth in the peak rate.
  const bool peak = path.request.generalized && std::isfinite(path.tspec.peak_rate);
  return from_wire_rate(peak ? path.tspec.peak_rate : path.tspec.rate);
}

void receive_path(Context& context, PortId link, Path&& path) {
  LspState* known = context.lsps.find(path.key());
  const Boxed<LabelObject> recovery_label = std::exchange(path.recovery_label, {});
  if (known != nullptr && known->comes_over(link)) {
    if (!take_id(context, link, *known, known->ids.path_heard)) {
      return;
    }
    note_own_path(context, *known);
    if (known->wavelength && known->binding) {
      forget_preferences(path);
    }
    if (known->path == path) {
      refresh_path(context, *known);
      return;
    }
  }
  // RFC 3209 section 4.4.4.
  if ((known != nullptr && !known->in_link) || (path.record && passes_through(context.config, *path.record))) {
    send_path_err(context, link, path, context.error_at(link, errors::routing_loop));
    return;
  }
  const bool fresh = known == nullptr;
  auto admitted = data_link_of(context, link, path).and_then([&](PortId data) -> tl::expected<LspState*, ErrorSpec> {
    if (fresh && context.neighbour(data).sessions >= context.config.rsvp.max_sessions_per_neighbour) {
      return tl::unexpected(context.error_at(data, errors::too_many_sessions));
    }
    // RFC 3473 section 9.5.2.
    return admit_path(context, Arrival{data, link, recovery_label ? recovery_label->value : explicit_null}, path);
  });
  if (admitted) {
    if (recovery_label) {
      note_recovery(context);
    }
    return;
  }
  // RFC 3473 section 4.4: the flag is only for a node that is left with no state.
  if (fresh && context.config.link(link).abilities.generalized) {
    admitted.error().flags |= ErrorSpec::path_state_removed;
  }
  send_path_err(context, link, path, admitted.error());
}

tl::expected<LspState*, ErrorSpec> admit_path(Context& context, std::optional<Arrival> arrival, Path& path) {
  LspState changed;
  if (arrival) {
    changed.in_link = arrival->data_link;
    changed.in_channel = arrival->channel;
    changed.recovered = arrival->recovered;
  }
  if (const auto error = check_path(context, path, changed)) {
    return tl::unexpected(*error);
  }
  LspState* known = context.lsps.find(path.key());
  LspState& lsp = known != nullptr ? *known : context.lsps.add(path.key());
  lsp.wavelength = std::move(changed.wavelength);
  if (known != nullptr && !keeps_labels(lsp, changed, path)) {
    if (lsp.next && !changed.leaves_by(lsp.next->link)) {
      send_path_tear(context, lsp);
    }
    forget_reservation(context, lsp);
    lsp.ids.resv_heard = 0;
  }
  if (arrival && (lsp.in_link != changed.in_link || lsp.in_channel != changed.in_channel)) {
    leave_previous_hop(context, lsp);
    ++context.neighbour(arrival->data_link).sessions;
    take_id(context, arrival->channel, lsp, lsp.ids.path_heard);
  }
  lsp.path = std::move(path);
  // A small table has little memory to save, and the simulator's nodes would pay for the search with each request.
  if (constexpr std::size_t few = 1000; context.lsps.size() > few) {
    context.common.share(lsp.path);
  }
  lsp.in_link = changed.in_link;
  lsp.in_channel = changed.in_channel;
  lsp.recovered = changed.recovered;
  lsp.previous_restarted = false;
  lsp.next = changed.next;
  lsp.stacks = changed.stacks;
  lsp.bandwidth = std::move(changed.bandwidth);
  track_guard(context, lsp);
  install_reverse(context, lsp, std::move(changed.reverse));
  start_path_timers(context, lsp);
  if (lsp.next) {
    send_path(context, lsp);
  }
  if (lsp.is_bound()) {
    send_resv(context, lsp);
  } else if (!lsp.next && !lsp.binding) {
    bind_labels(context, lsp);
  }
  return &lsp;
}

void send_path(Context& context, LspState& lsp) {
  if (!is_ready_to_send(context, lsp)) {
    return;
  }
  const NodeConfig& config = context.config;
  const LinkConfig& link = config.link(lsp.next->link);
  Message message{lsp.path};
  Path& path = std::get<Path>(message.body);
  path.hop = context.hop_on(link.id);
  path.time = {config.rsvp.refresh};
  path.route = onward_route(config, lsp.path, *lsp.next);
  offer_labels(context, lsp, path);
  // RFC 2215 section 3.
  if (path.adspec) {
    path.adspec.edit().compose(link.capacity, link.mtu);
  }
  if (path.record) {
    record_hop(context, lsp, path);
  }
  // RFC 3473 section 9.5.3: the label of the last Resv, as it came.
  if (lsp.next_restarted && lsp.reservation) {
    path.recovery_label.emplace({lsp.reservation->advertised, path.request.generalized && link.abilities.generalized});
  }
  tailor(path, link.abilities);
  const PortId channel = context.out_channel(lsp);
  cancel(context.neighbour(channel), lsp.ids.path_sent);
  lsp.ids.path_sent = send_backup_path(context, lsp, path) ? 0 : context.transmit(channel, std::move(message));
  plan_next_path(context, lsp);
}

}  // namespace gmpls::rsvp
