#include "lib/rsvp/engine/reservation.h"

#include <algorithm>
#include <utility>

#include "lib/rsvp/engine/admin_status.h"
#include "lib/rsvp/engine/confirmation.h"
#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/local_repair.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/next_hop.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/restart.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/engine/wavelengths.h"

namespace gmpls::rsvp {
namespace {

/// The Suggested Vector ranks the labels; the Suggested Label goes first among equals.
LabelPreference preference_of(const Path& path) {
  LabelPreference preference{path.label_set.unboxed()};
  const auto suggested = path.suggested_label ? std::optional(path.suggested_label->value) : std::nullopt;
  if (path.suggested_vector) {
    std::vector<LabelCost> costs = path.suggested_vector->costs;
    std::ranges::sort(costs, {},
                      [&](LabelCost item) { return std::tuple(item.cost, item.label != suggested, item.label); });
    for (const LabelCost item : costs) {
      preference.preferred.push_back(item.label);
    }
  }
  if (suggested) {
    preference.preferred.push_back(*suggested);
  }
  return preference;
}

/// RFC 3473 section 2.6.1: whether the label is in the Label Set that this node sent.
bool is_in_label_set(const LspState& lsp, Label label) {
  const auto demanded = explicit_labels(lsp.path, *lsp.next).downstream;
  if (demanded) {
    return without_identifier(*demanded) == label;
  }
  return lsp.in_link || lsp.wavelength || !lsp.path.label_set || lsp.path.label_set->contains(label);
}

/// The stack that downstream wants, unless it is not what the Path asked for (RFC 3209 section 4.1.1.2). A missing
/// label is never guessed at.
std::optional<LabelStack> wanted_stack(const LspState& lsp, const Flow& flow) {
  if (!flow.label) {
    return std::nullopt;
  }
  if (lsp.wavelength) {
    // RFC 6205 section 3.2.
    const Label label = without_identifier(flow.label->value);
    return is_wavelength(label) && is_in_label_set(lsp, label) ? std::optional(LabelStack{label}) : std::nullopt;
  }
  LabelStack stack = flow.inner_labels;
  // Neither null takes an entry, so neither counts towards the depth.
  if ((flow.label->value != implicit_null && flow.label->value != explicit_null) || !stack.empty()) {
    stack.insert(stack.begin(), flow.label->value);
  }
  const bool usable =
      std::ranges::all_of(stack, [](Label label) { return label >= first_label && label <= last_label; });
  const bool right_depth = lsp.stacks.out ? stack.size() == *lsp.stacks.out : stack.size() <= 1;
  const bool in_set = stack.empty() || is_in_label_set(lsp, stack.front());
  const bool enough = stack.size() + 1 >= lsp.stacks.in;
  return usable && right_depth && in_set && enough ? std::optional(stack) : std::nullopt;
}

/// Frees the LSP's labels, and tells the ingress, which is waiting.
void fail_reservation(Context& context, LspState& lsp, const ErrorSpec& error) {
  if (lsp.head_end != nullptr) {
    forget_reservation(context, lsp);
    ingress_failed(context, lsp, error);
    return;
  }
  send_path_err(context, lsp.in_channel, lsp.path, error);
  drop_reservation(context, lsp);
}

/// For a Resv that was accepted but whose label cannot be bound. The egress gets a ResvErr too.
void refuse_reservation(Context& context, LspState& lsp, const ErrorSpec& error) {
  if (lsp.reservation) {
    const Resv resv{
        .session = lsp.path.session, .style = style_of(lsp), .passed_on = lsp.reservation->objects->passed_on};
    send_resv_err(context, lsp.next->link, resv, {flowspec_of(lsp), lsp.path.sender}, error);
  }
  fail_reservation(context, lsp, error);
}

/// Acts on a reservation whose stack is new. The LSP may be gone afterwards.
void use_stack(Context& context, LspState& lsp) {
  if (lsp.head_end == nullptr) {
    bind_labels(context, lsp);
  } else if (const auto error = lsp.wavelength ? bind_wavelength(context, lsp) : std::nullopt) {
    refuse_reservation(context, lsp, *error);
  } else {
    ingress_reserved(context, lsp);
  }
}

void reserve(Context& context, LspState& lsp, const Resv& resv, const Flow& flow) {
  // RFC 3473 sections 7.2 and 7.2.1.
  if (lsp.head_end != nullptr && resv.admin && resv.admin->has(AdminStatus::reflect)) {
    if (resv.admin->has(AdminStatus::deleting)) {
      delete_on_request(context, lsp, {resv.session.endpoint});
      return;
    }
    reflect_admin_status(context, lsp, *resv.admin);
  }
  auto stack = wanted_stack(lsp, flow);
  if (!stack || !flow.flowspec) {
    const ErrorSpec error = context.error_at(lsp.next->link, stack ? errors::bad_flowspec : errors::unacceptable_label);
    send_resv_err(context, lsp.next->link, resv, {flow.flowspec.value_or(flowspec_of(lsp)), flow.sender}, error);
    fail_reservation(context, lsp, error);
    return;
  }
  const bool first = !lsp.reservation;
  Reservation reservation{.style = resv.style,
                          .advertised = flow.label->value,
                          .objects = context.common.shared({*flow.flowspec, resv.passed_on}),
                          .stack = std::move(*stack),
                          .record = flow.record,
                          .admin = resv.admin,
                          .time = resv.time,
                          .confirm_to = first ? Ipv4() : lsp.reservation->confirm_to};

  const bool same_stack = !first && lsp.reservation->stack == reservation.stack;
  const bool changed = lsp.reservation != reservation;
  // RFC 2205 section 2.6: a request for confirmation goes as far as the Resv does.
  const bool goes_upstream = lsp.in_link && (changed || !lsp.is_bound());
  if (resv.confirm && goes_upstream) {
    reservation.confirm_to = resv.confirm->address;
  }
  lsp.reservation = std::move(reservation);
  refresh_reservation(context, lsp, first);
  guard_reservation(context, lsp);
  if (!same_stack) {
    use_stack(context, lsp);
  } else if (changed && lsp.is_bound()) {
    send_resv(context, lsp);
  }
  if (resv.confirm && !goes_upstream) {
    confirm_reservation(context, {resv.session, flow.sender}, *resv.confirm);
  }
}

/// RFC 2205 section 3.1.4: the reservations of one session on one link must have one style.
std::optional<Style> conflicting_style(Context& context, const LspState& lsp, Style style) {
  for (const LspState* other : context.lsps.senders_of(lsp.path.session)) {
    if (other != &lsp && other->leaves_by(lsp.next->link) && other->reservation && other->reservation->style != style) {
      return other->reservation->style;
    }
  }
  return std::nullopt;
}

void binding_confirmed(Context& context, LspState& lsp) {
  if (lsp.wavelength ? is_wavelength_refused(context, lsp)
                     : lsp.binding->entry && context.resources.forwarding.refusal(lsp.binding->entry->key)) {
    refuse_reservation(context, lsp, context.error_at(lsp.in_link, errors::label_allocation));
    return;
  }
  lsp.awaited = 0;
  send_resv(context, lsp);
}

void await_switch(Context& context, LspState& lsp) {
  lsp.awaited = context.last_awaited += 2;
  context.resources.forwarding.when_confirmed([&context, key = lsp.path.key(), awaited = lsp.awaited](TimePoint now) {
    context.now = now;
    if (LspState* waiting = context.lsps.find(key); waiting != nullptr && waiting->awaited == awaited) {
      binding_confirmed(context, *waiting);
    }
  });
}

/// RFC 3209 section 4.4.3: a Resv has a record only while the Path has one, and the egress starts it.
std::optional<RouteObject> record_for(Context& context, const LspState& lsp, LabelObject label) {
  const NodeConfig& config = context.config;
  if (!lsp.path.record || (lsp.reservation && !lsp.reservation->record)) {
    return std::nullopt;
  }
  RouteObject record = lsp.reservation ? *lsp.reservation->record : RouteObject();
  const auto push_label = [&](LabelObject object, std::uint8_t flags) {
    record.push_front({.type = RouteItem::Type::label,
                       .flags = flags,
                       .label_ctype = static_cast<std::uint8_t>(object.generalized ? 2 : 1),
                       .label = object.value});
  };
  if (lsp.path.asks_for(SessionAttribute::label_recording)) {
    const bool global = config.rules.label_space == LabelSpace::per_platform && !lsp.wavelength;
    push_label(label, global ? RouteItem::global_label : 0);
    // RFC 3473 section 5.2.1: a bidirectional LSP records both.
    if (lsp.path.upstream_label) {
      push_label(*lsp.path.upstream_label, RouteItem::upstream_label);
    }
  }
  RouteItem hop = RouteItem::hop(config.local_end(config.link(*lsp.in_link)));
  hop.flags = protection_flags(context, lsp);
  // RFC 4561: by this a node upstream knows that its bypass ends here.
  if (lsp.path.asks_for(SessionAttribute::node_protection)) {
    record.push_front(
        {.interface = {config.router_id}, .flags = static_cast<std::uint8_t>(hop.flags | RouteItem::node_id)});
  }
  record.push_front(hop);
  return record.wire().size() <= max_record_size ? std::optional(std::move(record)) : std::nullopt;
}

Flow flow_of(Context& context, const LspState& lsp) {
  const LabelStack& stack = lsp.binding->stack;
  Flow flow{flowspec_of(lsp), lsp.path.sender, advertised_label(context.config, lsp)};
  if (stack.size() > 1) {
    flow.inner_labels.assign(stack.begin() + 1, stack.end());
  }
  flow.record = record_for(context, lsp, *flow.label);
  return flow;
}

/// Adds what a sender's reservation has for upstream beside its flow.
void merge_objects(Resv& resv, Reservation& reservation) {
  // RFC 2205 section 3.10: one copy of each object that is passed on.
  for (const RawObject& object : reservation.objects->passed_on) {
    if (std::ranges::count(resv.passed_on, object) == 0) {
      resv.passed_on.push_back(object);
    }
  }
  // RFC 2205 section 2.6: each request is passed on once.
  if (const Ipv4 receiver = std::exchange(reservation.confirm_to, {}); receiver != Ipv4{}) {
    resv.confirm = {receiver};
  }
}

/// For a flow of a Resv that matches no Path sent on the channel.
void refuse_stray_flow(Context& context, PortId channel, const Resv& resv, const Flow& flow) {
  // RFC 3473 section 9.5.2: its Path may be still to come.
  if (context.recovery) {
    return;
  }
  // RFC 2205 appendix B.
  const Error missing = context.lsps.senders_of(resv.session).empty() ? errors::no_path_state : errors::no_sender_state;
  send_resv_err(context, channel, resv, flow, context.error_at(channel, missing));
}

}  // namespace

LabelObject advertised_label(const NodeConfig& config, const LspState& lsp) {
  const LabelStack& stack = lsp.binding->stack;
  const Label null = config.rsvp.explicit_null ? explicit_null : implicit_null;
  return {stack.empty() ? null : stack.front(), lsp.path.request.generalized};
}

Output output_of(const NodeConfig& config, const LspState& lsp) {
  const Reservation& reservation = *lsp.reservation;
  // A simulated switch carries every packet that has no label under the explicit null.
  const bool pushes_null =
      reservation.stack.empty() && reservation.advertised == explicit_null && abilities_of(config.plane).native;
  return {lsp.next->link, pushes_null ? LabelStack{explicit_null} : reservation.stack};
}

Style style_of(const LspState& lsp) {
  if (lsp.reservation) {
    return lsp.reservation->style;
  }
  return lsp.path.asks_for(SessionAttribute::shared_explicit) ? Style::shared_explicit : Style::fixed_filter;
}

TrafficSpec flowspec_of(const LspState& lsp) {
  if (lsp.reservation) {
    return lsp.reservation->objects->flowspec;
  }
  TrafficSpec flowspec = lsp.path.tspec;
  flowspec.service = TrafficSpec::Service::controlled_load;
  if (const auto path_mtu = lsp.path.adspec ? lsp.path.adspec->mtu() : std::nullopt) {
    flowspec.max_packet_size = std::min(flowspec.max_packet_size, *path_mtu);
  }
  return flowspec;
}

void receive_resv(Context& context, PortId link, const Resv& resv) {
  // RFC 2205 appendix B. A wildcard reservation has no flows to name.
  if (resv.style != Style::fixed_filter && resv.style != Style::shared_explicit) {
    context.send(link, ResvErr{resv.session, context.hop_on(link), context.error_at(link, errors::unknown_style),
                               resv.style, resv.flows});
    return;
  }
  for (const Flow& flow : resv.flows) {
    LspState* lsp = context.lsps.find({resv.session, flow.sender});
    if (lsp == nullptr || !context.goes_over(*lsp, link) || lsp->is_withdrawn()) {
      refuse_stray_flow(context, link, resv, flow);
    } else if (const auto other = conflicting_style(context, *lsp, resv.style)) {
      const Error error{errors::conflicting_style_code, static_cast<std::uint16_t>(raw(*other))};
      send_resv_err(context, lsp->next->link, resv, flow, context.error_at(lsp->next->link, error));
    } else if (flow.record && passes_through(context.config, *flow.record)) {
      // RFC 3209 section 4.4.4.
      context.refuse(link, "looping", "a Resv has been through this node before");
    } else if (!context.is_down(lsp->next->link) && take_id(context, link, *lsp, lsp->ids.resv_heard)) {
      reserve(context, *lsp, resv, flow);
    }
  }
}

void bind_labels(Context& context, LspState& lsp) {
  if (lsp.wavelength) {
    if (const auto error = bind_wavelength(context, lsp)) {
      refuse_reservation(context, lsp, *error);
    } else {
      await_switch(context, lsp);
    }
    return;
  }
  Forwarding& forwarding = context.resources.forwarding;
  HopRequest request{*lsp.in_link, lsp.stacks.in, !lsp.next, {}, lsp.stacks.sharing};
  if (lsp.next) {
    request.next.push_back(output_of(context.config, lsp));
  }
  // Free the old entry first: it leads to a label that downstream has given up, and a full table needs its place.
  if (lsp.binding) {
    quarantine_label(context, lsp);
    lsp.binding->entry = {};
  }
  LabelPreference preference = preference_of(lsp.path);
  // RFC 3473 section 9.5.2.
  preference.recovered = lsp.recovery_label();
  lsp.recovered = explicit_null;
  if (preference.recovered) {
    note_recovery(context);
  }
  auto binding = bind_hop(forwarding.table(), std::move(request), preference);
  // RFC 3209 section 4.1.1.1, RFC 3473 section 2.6.1.
  if (!binding) {
    const bool outside_set = binding.error() == TableRefusal::no_allowed_value && lsp.path.label_set;
    const auto place = binding.error() == TableRefusal::node_full ? std::nullopt : lsp.in_link;
    refuse_reservation(context, lsp,
                       context.error_at(place, outside_set ? errors::label_set : errors::label_allocation));
    return;
  }
  lsp.binding = std::move(*binding);
  await_switch(context, lsp);
}

void send_resv(Context& context, LspState& lsp) {
  // RFC 3473 section 9.5.3.
  if (lsp.previous_restarted) {
    return;
  }
  Message message{Resv{lsp.path.session, context.hop_back(lsp), {context.config.rsvp.refresh}, style_of(lsp)}};
  Resv& resv = std::get<Resv>(message.body);
  // RFC 3473 section 7.2: a transit node passes the status on, and the egress reflects it.
  if (lsp.reservation) {
    resv.admin = lsp.reservation->admin;
  } else if (lsp.path.admin && lsp.path.admin->has(AdminStatus::reflect)) {
    resv.admin = {lsp.path.admin->bits & ~AdminStatus::reflect};
  }
  LspTable::Senders listed;
  // RFC 2205 section 3.1.4: a shared reservation lists all its senders, under one flowspec that covers each.
  for (LspState* other : context.lsps.senders_of(lsp.path.session)) {
    const bool shared = resv.style == Style::shared_explicit && style_of(*other) == resv.style;
    const bool same_hop = other->in_link == lsp.in_link && other->in_channel == lsp.in_channel;
    if (other == &lsp || (shared && same_hop && other->is_bound() && !other->previous_restarted)) {
      resv.flows.push_back(flow_of(context, *other));
      listed.push_back(other);
      if (other->reservation) {
        merge_objects(resv, *other->reservation);
      }
    }
  }
  const TrafficSpec widest =
      *std::ranges::max_element(resv.flows, {}, [](const Flow& flow) { return flow.flowspec->rate; })->flowspec;
  for (Flow& flow : resv.flows) {
    flow.flowspec = widest;
  }
  copy_to_repairer(context, lsp, message);
  const std::uint32_t id = context.transmit(lsp.in_channel, std::move(message));
  for (LspState* sender : listed) {
    cancel(context.neighbour(lsp.in_channel), std::exchange(sender->ids.resv_sent, id));
    sender->told_upstream = true;
    plan_next_resv(context, *sender);
  }
}

void leave_shared_resv(Context& context, LspState& lsp) {
  const std::uint32_t id = std::exchange(lsp.ids.resv_sent, 0);
  if (id == 0) {
    return;
  }
  // RFC 2961 section 5: the shared Resv that listed this LSP has changed, so summary refresh may no longer use its id.
  for (LspState* other : context.lsps.senders_of(lsp.path.session)) {
    if (other->ids.resv_sent != id || !other->comes_over(lsp.in_channel)) {
      continue;
    }
    other->ids.resv_sent = 0;
    // RFC 2205 section 3.1.5 wants no Resv at once, but a smaller flowspec frees bandwidth upstream.
    if (flowspec_of(*other).rate < flowspec_of(lsp).rate) {
      plan_resv_at(context, *other, context.now);
    } else {
      plan_next_resv(context, *other);
    }
  }
}

void quarantine_label(Context& context, const LspState& lsp) {
  if (lsp.binding && lsp.binding->entry && lsp.told_upstream) {
    context.resources.forwarding.quarantine(lsp.binding->entry->key, context.now);
  }
}

void forget_reservation(Context& context, LspState& lsp) {
  unguard_reservation(context, lsp);
  quarantine_label(context, lsp);
  if (lsp.next) {
    forget_id(context, context.out_channel(lsp), lsp, lsp.ids.resv_heard);
  }
  leave_shared_resv(context, lsp);
  lsp.told_upstream = lsp.next_restarted = false;
  lsp.reservation.reset();
  lsp.binding.reset();
  if (lsp.wavelength) {
    lsp.wavelength->forward = {};
  }
  lsp.awaited = 0;
  lsp.timers.send_resv = never;
  lsp.timers.resv_expiry = never;
  if (lsp.next) {
    plan_next_path(context, lsp);
  }
}

}  // namespace gmpls::rsvp
