#include "lib/rsvp/engine/reservation.h"

#include <algorithm>
#include <utility>

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/ingress.h"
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

/// The stack that downstream wants, unless it is not what the Path asked for. A missing label is never guessed at.
std::optional<LabelStack> wanted_stack(const LspState& lsp, const Flow& flow) {
  if (!flow.label) {
    return std::nullopt;
  }
  if (lsp.wavelength) {
    return is_wavelength(flow.label->value) ? std::optional(LabelStack{flow.label->value}) : std::nullopt;
  }
  LabelStack stack = flow.inner_labels;
  // The switch carries a packet that has no label under the explicit null, so both nulls come to the same.
  if ((flow.label->value != implicit_null && flow.label->value != explicit_null) || !stack.empty()) {
    stack.insert(stack.begin(), flow.label->value);
  }
  const bool usable =
      std::ranges::all_of(stack, [](Label label) { return label >= first_label && label <= last_label; });
  const bool right_depth = lsp.stacks.out ? stack.size() == *lsp.stacks.out : stack.size() <= 1;
  const bool in_set =
      lsp.in_link || !lsp.path.label_set || stack.empty() || lsp.path.label_set->contains(stack.front());
  const bool enough = stack.size() + 1 >= lsp.stacks.in;
  return usable && right_depth && in_set && enough ? std::optional(stack) : std::nullopt;
}

/// Both ends hear of it: the ingress, because it is waiting, and the egress, because its Resv failed.
void refuse_reservation(Context& context, LspState& lsp, const ErrorSpec& error) {
  if (lsp.next) {
    send_resv_err(context, lsp.next->link, lsp.path.session, style_of(lsp), {flowspec_of(lsp), lsp.path.sender}, error);
  }
  if (lsp.head_end != nullptr) {
    forget_reservation(context, lsp);
    ingress_failed(context, lsp, error);
    return;
  }
  send_path_err(context, *lsp.in_link, lsp.path, error);
  drop_reservation(context, lsp);
}

void reserve(Context& context, LspState& lsp, const Resv& resv, const Flow& flow) {
  auto stack = wanted_stack(lsp, flow);
  if (!stack || !flow.flowspec) {
    refuse_reservation(context, lsp,
                       context.error_at(lsp.next->link, stack ? errors::bad_flowspec : errors::unacceptable_label));
    return;
  }
  Reservation reservation{resv.style,     *flow.flowspec, std::move(*stack), flow.record,
                          resv.passed_on, resv.admin,     resv.time};
  const bool same_stack = lsp.reservation && lsp.reservation->stack == reservation.stack;
  const bool changed = lsp.reservation != reservation;
  const bool first = !lsp.reservation;
  lsp.reservation = std::move(reservation);
  refresh_reservation(context, lsp, first);
  if (same_stack) {
    if (changed && lsp.is_bound()) {
      send_resv(context, lsp);
    }
  } else if (lsp.head_end != nullptr) {
    const auto error = lsp.wavelength ? bind_wavelength(context, lsp) : std::nullopt;
    error ? refuse_reservation(context, lsp, *error) : ingress_reserved(context, lsp);
  } else {
    bind_labels(context, lsp);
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

Flow flow_of(const NodeConfig& config, const LspState& lsp) {
  const LabelStack& stack = lsp.binding->stack;
  const LabelObject label{stack.empty() ? (config.rsvp.explicit_null ? explicit_null : implicit_null) : stack.front(),
                          lsp.path.request.generalized};
  Flow flow{flowspec_of(lsp), lsp.path.sender, label};
  if (stack.size() > 1) {
    flow.inner_labels.assign(stack.begin() + 1, stack.end());
  }
  // RFC 3209 section 4.4.3: the egress starts a record if the Path had one.
  flow.record = lsp.reservation   ? lsp.reservation->record
                : lsp.path.record ? std::optional(RouteObject())
                                  : std::nullopt;
  if (flow.record && lsp.path.asks_for(SessionAttribute::label_recording)) {
    const bool global = config.rules.label_space == LabelSpace::per_platform && !lsp.wavelength;
    flow.record->push_front({.type = RouteItem::Type::label,
                             .flags = global ? RouteItem::global_label : std::uint8_t{0},
                             .label_ctype = static_cast<std::uint8_t>(label.generalized ? 2 : 1),
                             .label = label.value});
  }
  if (flow.record) {
    flow.record->push_front(RouteItem::hop(config.local_end(config.link(*lsp.in_link))));
  }
  return flow;
}

}  // namespace

Style style_of(const LspState& lsp) {
  if (lsp.reservation) {
    return lsp.reservation->style;
  }
  return lsp.path.asks_for(SessionAttribute::shared_explicit) ? Style::shared_explicit : Style::fixed_filter;
}

TrafficSpec flowspec_of(const LspState& lsp) {
  if (lsp.reservation) {
    return lsp.reservation->flowspec;
  }
  TrafficSpec flowspec = lsp.path.tspec;
  flowspec.service = TrafficSpec::Service::controlled_load;
  if (const auto path_mtu = lsp.path.adspec ? lsp.path.adspec->mtu() : std::nullopt) {
    flowspec.max_packet_size = std::min(flowspec.max_packet_size, *path_mtu);
  }
  return flowspec;
}

void receive_resv(Context& context, LinkId link, const Resv& resv) {
  const bool known_style = resv.style == Style::fixed_filter || resv.style == Style::shared_explicit;
  for (const Flow& flow : resv.flows) {
    LspState* lsp = context.lsps.find({resv.session, flow.sender});
    if (known_style && lsp != nullptr && lsp->leaves_by(link) && !lsp->pre_empted) {
      if (const auto other = conflicting_style(context, *lsp, resv.style)) {
        send_resv_err(
            context, link, resv.session, resv.style, {flow.flowspec, flow.sender},
            context.error_at(link, {errors::conflicting_style_code, static_cast<std::uint16_t>(raw(*other))}));
      } else if (take_id(context, link, *lsp, lsp->ids.resv_heard)) {
        reserve(context, *lsp, resv, flow);
      }
      continue;
    }
    // RFC 3473 section 9.5.2: its Path may be still to come.
    if (context.recovery && known_style) {
      continue;
    }
    const Error missing =
        context.lsps.senders_of(resv.session).empty() ? errors::no_path_state : errors::no_sender_state;
    send_resv_err(context, link, resv.session, resv.style, {flow.flowspec, flow.sender},
                  context.error_at(link, known_style ? missing : errors::unknown_style));
  }
}

void bind_labels(Context& context, LspState& lsp) {
  if (lsp.wavelength) {
    const auto error = bind_wavelength(context, lsp);
    error ? refuse_reservation(context, lsp, *error) : await_switch(context, lsp);
    return;
  }
  Forwarding& forwarding = context.resources.forwarding;
  HopRequest request{*lsp.in_link, lsp.stacks.in, !lsp.next, {}, lsp.stacks.sharing};
  if (lsp.next) {
    request.next.push_back({lsp.next->link, lsp.reservation->stack});
  }
  // An old entry leads to a label that downstream has given up, and a full bank needs its correlator.
  if (lsp.binding) {
    quarantine_label(context, lsp);
    lsp.binding->entry = {};
  }
  LabelPreference preference = preference_of(lsp.path);
  preference.recovered = std::exchange(lsp.recovered, {});
  if (preference.recovered) {
    note_recovery(context);
  }
  auto binding = bind_hop(forwarding.table(), std::move(request), preference);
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
  if (lsp.previous_restarted) {
    return;
  }
  Message message{Resv{lsp.path.session, context.hop_back(lsp), {context.config.rsvp.refresh}, style_of(lsp)}};
  Resv& resv = std::get<Resv>(message.body);
  if (lsp.reservation) {
    resv.passed_on = lsp.reservation->passed_on;
    resv.admin = lsp.reservation->admin;
  } else if (lsp.path.admin && (lsp.path.admin->bits & AdminStatus::reflect) != 0) {
    resv.admin = {lsp.path.admin->bits & ~AdminStatus::reflect};
  }
  LspTable::Senders listed;
  // RFC 2205 section 3.1.4: a shared reservation lists all its senders, under one flowspec that covers each.
  for (LspState* other : context.lsps.senders_of(lsp.path.session)) {
    const bool shared = resv.style == Style::shared_explicit && style_of(*other) == resv.style;
    if (other == &lsp || (shared && other->in_link == lsp.in_link && other->is_bound() && !other->previous_restarted)) {
      resv.flows.push_back(flow_of(context.config, *other));
      listed.push_back(other);
    }
  }
  const TrafficSpec widest =
      *std::ranges::max_element(resv.flows, {}, [](const Flow& flow) { return flow.flowspec->rate; })->flowspec;
  for (Flow& flow : resv.flows) {
    flow.flowspec = widest;
  }
  const std::uint32_t id = context.transmit(*lsp.in_link, std::move(message));
  for (LspState* sender : listed) {
    cancel(context.neighbour(*lsp.in_link), std::exchange(sender->ids.resv_sent, id));
    sender->told_upstream = true;
    plan_next_resv(context, *sender);
  }
}

void quarantine_label(Context& context, const LspState& lsp) {
  if (lsp.binding && lsp.binding->entry && lsp.told_upstream) {
    context.resources.forwarding.quarantine(lsp.binding->entry->key, context.now);
  }
}

void forget_reservation(Context& context, LspState& lsp) {
  quarantine_label(context, lsp);
  if (lsp.next) {
    forget_id(context, lsp.next->link, lsp, lsp.ids.resv_heard);
  }
  lsp.ids.resv_sent = 0;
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
