#include "lib/rsvp/engine/notify.h"

#include "lib/rsvp/engine/admin_status.h"
#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/wire/codec.h"

namespace gmpls::rsvp {
namespace {

/// A SESSION, an ADMIN_STATUS, a sender and the longest FLOWSPEC.
constexpr std::size_t most_bytes_for_an_lsp = 84;

void send_notify(Context& context, const LinkConfig& link, Ipv4 target, Notify notify) {
  if (link.abilities.private_objects || link.leads_to(target)) {
    context.send(link.id, std::move(notify));
    return;
  }
  // Section 4.3.1. It has no message id, since the ids of a channel are between its two ends only.
  if (auto bytes = encode({std::move(notify)}, context.config.rsvp.enterprise, context.flags_for(link.id))) {
    context.neighbour(link.id).addressed.emplace_back(IpEnds(link.local_address, target), std::move(*bytes));
    ++context.counters.sent[MessageType::notify];
  }
}

void notified_at_ingress(Context& context, LspState& lsp, const NotifiedLsp& notified, const ErrorSpec& spec) {
  const Error error = spec.error;
  // Section 7.3.
  if (notified.admin && notified.admin->has(AdminStatus::deleting)) {
    delete_on_request(context, lsp, spec.place());
    return;
  }
  if (notified.admin) {
    reflect_admin_status(context, lsp, *notified.admin);
  }
  // Ignore a Notify during setup: the PathErr will follow, and can also say which labels would be accepted.
  if (!lsp.reservation || error.code == errors::confirmation.code) {
    return;
  }
  if (error == errors::lsp_failure || error == errors::lsp_locally_failed) {
    drop_reservation(context, lsp);
  } else if (error.code != errors::notify_code) {
    forget_reservation(context, lsp);
    ingress_failed(context, lsp, spec);
  }
}

}  // namespace

void Notifications::add_upstream(PortId channel, const Path& path) {
  add(channel, path.passed_on, {path.key(), true, path.tspec});
}

void Notifications::add_downstream(const LspState& lsp) {
  if (lsp.reservation) {
    add(context_.out_channel(lsp), lsp.reservation->objects->passed_on,
        {lsp.path.key(), false, lsp.reservation->objects->flowspec});
  }
}

void Notifications::add(PortId channel, const std::vector<RawObject>& objects, const NotifiedLsp& lsp) {
  if (const auto target = notify_address(objects); target && !context_.config.has_address(*target)) {
    waiting_[{channel, *target}].push_back(lsp);
  }
}

void Notifications::send() {
  for (const auto& [way, lsps] : std::exchange(waiting_, {})) {
    const LinkConfig& link = context_.config.link(way.first);
    for (std::span rest = lsps; !rest.empty();) {
      const std::span part = rest.first(std::min(rest.size(), room_for(link, most_bytes_for_an_lsp)));
      send_notify(context_, link, way.second, {error_, {part.begin(), part.end()}});
      rest = rest.subspan(part.size());
    }
  }
}

void receive_notify(Context& context, std::optional<PortId> channel, const Notify& notify) {
  Notifications onward(context, notify.error);
  for (const NotifiedLsp& notified : notify.lsps) {
    LspState* lsp = context.lsps.find(notified.key);
    if (lsp == nullptr || lsp->is_withdrawn()) {
      continue;
    }
    const bool from_downstream = notified.upstream && channel && context.goes_over(*lsp, *channel);
    const bool from_upstream = !notified.upstream && channel && lsp->comes_over(*channel);
    if (lsp->head_end != nullptr && (from_downstream || (notified.upstream && !channel))) {
      notified_at_ingress(context, *lsp, notified, notify.error);
    } else if (from_downstream) {
      onward.add(lsp->in_channel, lsp->path.passed_on, notified);
    } else if (from_upstream && lsp->reservation) {
      onward.add(context.out_channel(*lsp), lsp->reservation->objects->passed_on, notified);
    }
  }
  onward.send();
}

}  // namespace gmpls::rsvp
