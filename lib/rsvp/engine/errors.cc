#include "lib/rsvp/engine/errors.h"

#include <utility>

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/notify.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"

namespace gmpls::rsvp {
namespace {

bool is_from_neighbour(const Context& context, PortId channel, const ErrorSpec& error) {
  const std::string& name = context.config.link(channel).neighbour;
  return std::ranges::any_of(context.config.links, [&](const LinkConfig& link) {
    return link.neighbour == name && link.leads_to(error.node);
  });
}

/// RFC 2961 section 4.8: the message has been sent again without its id, so the error is dealt with.
bool refuses_message_id(Error error) {
  return error.code == errors::unknown_class_code && error.value >> 8U == raw(Class::message_id);
}

/// RFC 2961 section 4.5: a message that the neighbour could not read gets no acknowledgement but the error.
void take_as_acknowledgement(Context& context, PortId channel, const ErrorSpec& error, std::uint32_t id) {
  const bool unreadable =
      error.error.code == errors::unknown_class_code || error.error.code == errors::unknown_ctype_code;
  if (unreadable && is_from_neighbour(context, channel, error)) {
    cancel(context.neighbour(channel), id);
  }
}

/// Whether the error proves that the neighbour upstream has none of the Paths that it lists.
bool disowns_all(const Context& context, PortId channel, const ResvErr& error) {
  // RFC 2205 section 3.1.8: an error for a shared reservation need not narrow its list to the senders at fault.
  const bool certain = error.error.error == errors::no_path_state ||
                       (error.error.error == errors::no_sender_state && error.flows.size() == 1);
  return certain && is_from_neighbour(context, channel, error.error);
}

}  // namespace

void receive_path_err(Context& context, PortId link, PathErr error) {
  LspState* lsp = error.sender ? context.lsps.find({error.session, *error.sender}) : nullptr;
  if (lsp == nullptr || !context.goes_over(*lsp, link) || lsp->is_deleted() || refuses_message_id(error.error.error)) {
    return;
  }
  // RFC 2961 section 4.5: ignore an error that is older than the last Resv, since it is about state that was replaced.
  if (context.incoming_id != 0 && lsp->ids.resv_heard != 0 &&
      static_cast<std::int32_t>(context.incoming_id - lsp->ids.resv_heard) < 0) {
    return;
  }
  take_as_acknowledgement(context, link, error.error, lsp->ids.path_sent);
  take_path_err(context, *lsp, std::move(error));
}

void take_path_err(Context& context, LspState& lsp, PathErr error) {
  // RFC 3473 section 4.4: only with this flag does a PathErr change any state.
  const bool removed = (error.error.flags & ErrorSpec::path_state_removed) != 0;
  if (lsp.head_end == nullptr) {
    send_upstream(context, lsp, {std::move(error)});
    if (removed) {
      drop_reservation(context, lsp);
      tear_down(context, lsp);
    }
    return;
  }
  // RFC 3209 section 4.4.3.
  if ((error.error.error == errors::record_too_large || error.error.error == errors::record_notification) &&
      lsp.path.record) {
    lsp.path.record.reset();
    send_path(context, lsp);
  }
  if (removed) {
    forget_reservation(context, lsp);
  }
  ingress_failed(context, lsp, error.error);
}

void receive_resv_err(Context& context, PortId link, const ResvErr& error) {
  if (refuses_message_id(error.error.error)) {
    return;
  }
  for (const Flow& flow : error.flows) {
    LspState* lsp = context.lsps.find({error.session, flow.sender});
    if (lsp == nullptr || !lsp->comes_over(link)) {
      continue;
    }
    take_as_acknowledgement(context, link, error.error, lsp->ids.resv_sent);
    if (disowns_all(context, link, error)) {
      // Nothing upstream will refresh this state or tear it down, so it need not wait to expire.
      drop_reservation(context, *lsp);
      tear_down(context, *lsp);
    } else if (lsp->reservation) {
      // RFC 2205 section 3.1.8: it follows the reservation.
      context.send(
          context.out_channel(*lsp),
          ResvErr{error.session, context.hop_on(lsp->next->link), error.error, error.style, {flow}, error.passed_on});
    } else if (!lsp->next && error.error.error == errors::record_too_large) {
      // RFC 3209 section 4.4.3.
      context.send(link, path_err_for(lsp->path, context.error_at(std::nullopt, errors::record_notification)));
    }
  }
}

PathErr path_err_for(const Path& path, const ErrorSpec& error) {
  return {path.session, error, path.sender, path.tspec, path.adspec};
}

void send_path_err(Context& context, PortId channel, const Path& path, const ErrorSpec& error) {
  Notifications notifications(context, error);
  notifications.add_upstream(channel, path);
  notifications.send();
  context.send(channel, path_err_for(path, error));
}

void send_resv_err(Context& context, PortId link, const Resv& resv, const Flow& flow, const ErrorSpec& error) {
  const PortId channel = context.config.channel_of(link);
  Notifications notifications(context, error);
  notifications.add(channel, resv.passed_on, {{resv.session, flow.sender}, false, flow.flowspec});
  notifications.send();
  context.send(channel, ResvErr{resv.session, context.hop_on(link), error, resv.style, {{flow.flowspec, flow.sender}}});
}

void abort_lsp(Context& context, LspState& lsp, ErrorSpec error) {
  // RFC 3473 section 4.4: the flag goes with a PathTear.
  error.flags = ErrorSpec::path_state_removed;
  send_path_err(context, lsp.in_channel, lsp.path, error);
  drop_reservation(context, lsp);
  tear_down(context, lsp);
}

}  // namespace gmpls::rsvp
