#include "lib/rsvp/engine/reverse.h"

#include <utility>

#include "lib/rsvp/engine/admission.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/next_hop.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/path_protection.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

Output way_back(const Path& path, PortId in_link) {
  const Label label = without_identifier(path.upstream_label->value);
  return {in_link, label == implicit_null || label == explicit_null ? LabelStack() : LabelStack{label}};
}

BandwidthHold* reverse_partner(Context& context, const Path& path, PortId in_link) {
  for (const LspState* other : context.lsps.senders_of(path.session)) {
    if (other->reverse && !other->wavelength && other->in_link == in_link && shares_bandwidth(path, other->path)) {
      return &other->reverse->bandwidth;
    }
  }
  return nullptr;
}

void reverse_confirmed(Context& context, LspState& lsp) {
  const Forwarding& forwarding = context.resources.forwarding;
  ReverseState& reverse = *lsp.reverse;
  reverse.awaited = 0;
  // RFC 3473 section 3.1.
  if ((reverse.entry && forwarding.refusal(reverse.entry->key)) ||
      (!reverse.ingress.empty() && forwarding.refusal(reverse.ingress))) {
    abort_lsp(context, lsp, context.error_at(lsp.in_link, errors::label_allocation));
  } else if (lsp.next) {
    send_path(context, lsp);
  }
}

}  // namespace

std::optional<ErrorSpec> admit_reverse(Context& context, const Path& path, LspState& changed) {
  changed.reverse = std::make_unique<ReverseState>(context.resources.forwarding);
  if (path.request.is_lambda()) {
    return std::nullopt;
  }
  // RFC 3473 section 3.1: the label must be acceptable, and the next hop must be able to take one.
  const Label given = path.upstream_label->value;
  const bool null = given == implicit_null || given == explicit_null;
  if (!changed.in_link || (!null && (given < first_label || given > last_label))) {
    return context.error_at(changed.in_link, errors::unacceptable_label);
  }
  if (changed.next && !context.config.link(changed.next->link).abilities.generalized) {
    return context.error_at(changed.next->link, errors::label_allocation);
  }
  const PortId back = *changed.in_link;
  auto hold = context.resources.bandwidth.hold(back, *requested_rate(path), reverse_partner(context, path, back));
  if (!hold) {
    return context.error_at(back, errors::no_bandwidth);
  }
  changed.reverse->bandwidth = std::move(*hold);
  if (!changed.next) {
    return std::nullopt;
  }
  // The entry is shared, so a changed Path, or one that comes after a restart, finds the label that it had.
  const auto demanded = explicit_labels(path, *changed.next).upstream;
  auto entry = context.resources.forwarding.table().acquire(
      changed.next->link, {false, {way_back(path, back)}}, Sharing::shared,
      {demanded ? std::optional(LabelSet({*demanded, *demanded})) : std::nullopt});
  if (!entry) {
    // RFC 3473 section 5.1.1 blames the route for a label that it names.
    const bool route_at_fault = demanded && entry.error() == TableRefusal::no_allowed_value;
    return context.error_at(changed.next->link, route_at_fault ? errors::bad_explicit_route : errors::label_allocation);
  }
  changed.reverse->entry = std::move(*entry);
  return std::nullopt;
}

void install_reverse(Context& context, LspState& lsp, std::unique_ptr<ReverseState> admitted) {
  if (admitted && !lsp.next) {
    const Path& path = lsp.path;
    if (lsp.reverse) {
      // The new entry has the same name, and replaces the old one in one step.
      lsp.reverse->ingress.clear();
    }
    admitted->ingress = reverse_name(to_string(path.sender.address), path.session.tunnel_id, path.sender.lsp_id);
    admitted->forwarding.set_ingress({admitted->ingress,
                                      {},
                                      admitted->bandwidth.rate(),
                                      {way_back(path, *lsp.in_link)},
                                      {},
                                      reverse_role(context.config, lsp)});
  }
  lsp.reverse = std::move(admitted);
  if (!lsp.reverse) {
    return;
  }
  // RFC 3473 section 3.1: an Upstream Label must be valid for forwarding when it is sent.
  const std::uint32_t awaited = lsp.reverse->awaited = context.last_awaited += 2;
  context.resources.forwarding.when_confirmed([&context, key = lsp.path.key(), awaited](TimePoint now) {
    context.now = now;
    LspState* waiting = context.lsps.find(key);
    if (waiting != nullptr && waiting->reverse && waiting->reverse->awaited == awaited) {
      reverse_confirmed(context, *waiting);
    }
  });
}

std::optional<Label> reverse_label(const LspState& lsp) {
  if (lsp.wavelength && lsp.wavelength->reverse && lsp.wavelength->reverse->in) {
    return lsp.wavelength->reverse->in->wavelength;
  }
  return lsp.reverse && lsp.reverse->entry ? std::optional(lsp.reverse->entry->key.label) : std::nullopt;
}

void quarantine_reverse(Context& context, const LspState& lsp) {
  if (!lsp.reverse || !lsp.reverse->entry) {
    return;
  }
  const PortId channel = context.out_channel(lsp);
  const Liveness liveness = liveness_of(context, channel);
  if (context.is_down(channel) || liveness == Liveness::silent || liveness == Liveness::lost) {
    context.resources.forwarding.quarantine(lsp.reverse->entry->key, context.now);
  }
}

}  // namespace gmpls::rsvp
