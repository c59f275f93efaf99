#include "lib/rsvp/engine/local_repair.h"

#include <utility>

#include "lib/base/ip_packet.h"
#include "lib/rsvp/engine/authentication.h"
#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/ingress.h"
#include "lib/rsvp/engine/link_failure.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/wire/codec.h"

namespace gmpls::rsvp {
namespace {

/// Section 6.
bool asks_for_repair(const Path& path) {
  return !path.request.is_lambda() && !path.upstream_label &&
         (path.asks_for(SessionAttribute::local_protection) ||
          std::ranges::count(path.passed_on, Class::fast_reroute, &RawObject::class_num) > 0);
}

/// Section 6.4.1: the global label that the node after next has recorded straight after its id (RFC 4561).
std::optional<Label> label_after_next(const RouteObject& record, Ipv4 merge_point) {
  std::size_t node_ids = 0;
  bool past_next = false;
  bool found = false;
  for (const RouteItem item : record) {
    if (found) {
      const bool global = item.type == RouteItem::Type::label && (item.flags & RouteItem::global_label) != 0;
      return global ? std::optional(item.label) : std::nullopt;
    }
    found = item.is_hop() && item.interface.address == merge_point && past_next && node_ids <= 1;
    node_ids += item.is_hop() && (item.flags & RouteItem::node_id) != 0 ? 1 : 0;
    past_next = past_next || item.type == RouteItem::Type::label;
  }
  return std::nullopt;
}

/// What the next node puts in place of the top label, if the recorded route is enough to tell.
std::optional<LabelStack> stack_instead(const NodeConfig& config, const LspState& lsp, Label recorded) {
  const bool null = recorded == implicit_null || recorded == explicit_null;
  const std::size_t out = lsp.reservation->stack.size();
  std::size_t after = null ? 0 : 1;
  if (const auto& depths = lsp.path.depths) {
    const auto next = std::ranges::find(depths->hops, config.remote_end(config.link(lsp.next->link)), &HopDepth::hop);
    if (depths->hops.end() - next < 2) {
      return std::nullopt;
    }
    after = next[1].depth;
  }
  if (after + 1 == out) {
    return LabelStack();
  }
  return after == out && !null ? std::optional(LabelStack{recorded}) : std::nullopt;
}

std::optional<Guard::Backup> choose_backup(Context& context, const LspState& lsp) {
  if (!lsp.next || !lsp.reservation) {
    return std::nullopt;
  }
  const Reservation& reservation = *lsp.reservation;
  const auto fits = [&](const IngressEntry& bypass) {
    const Output& first = bypass.out.front();
    return !context.is_down(first.link) &&
           first.push.size() + reservation.stack.size() <= context.config.rules.stack_limit();
  };
  std::optional<Guard::Backup> chosen;
  const auto skips_next = [&](const IngressEntry& bypass) {
    const auto label = bypass.bypass->skips_node && fits(bypass)
                           ? label_after_next(*reservation.record, bypass.bypass->merge_point)
                           : std::nullopt;
    if (const auto instead = label ? stack_instead(context.config, lsp, *label) : std::nullopt) {
      chosen = {bypass.name, std::pair(reservation.stack.front(), *instead), *label};
    }
    return chosen.has_value();
  };
  const Bypasses& bypasses = context.resources.forwarding.bypasses();
  const bool pushes = reservation.stack.size() >= (lsp.in_link ? lsp.stacks.in : 1U);
  // Section 6: protect the next node if that is asked for and possible, and otherwise the link.
  if (lsp.path.asks_for(SessionAttribute::node_protection) && pushes && reservation.record &&
      bypasses.find(lsp.next->link, skips_next) != nullptr) {
    return chosen;
  }
  const IngressEntry* bypass =
      bypasses.find(lsp.next->link, [&](const IngressEntry& it) { return !it.bypass->skips_node && fits(it); });
  return bypass != nullptr ? std::optional(Guard::Backup{bypass->name, {}, reservation.advertised}) : std::nullopt;
}

/// True if that is a change.
bool set_backup(Context& context, Guard& guard, std::optional<Guard::Backup> backup) {
  if (guard.backup == backup) {
    return false;
  }
  Forwarding& forwarding = context.resources.forwarding;
  if (guard.backup && guard.backup->relabelling) {
    forwarding.forget_relabelling(guard.backup->bypass, *guard.backup->relabelling);
  }
  guard.backup = std::move(backup);
  if (guard.backup && guard.backup->relabelling) {
    forwarding.relabel(guard.backup->bypass, *guard.backup->relabelling);
  }
  return true;
}

const IngressEntry* bypass_of(Context& context, const Guard& guard) {
  return guard.backup ? context.resources.forwarding.bypasses().find(guard.backup->bypass) : nullptr;
}

/// Section 6.4.4: it starts with the merge point.
RouteObject route_from_merge_point(RouteObject route, const BypassRole& role) {
  for (int hops = role.skips_node ? 2 : 1; hops > 0 && !route.empty() && !route.front().loose; --hops) {
    route.erase_labels_of_front();
    route.pop_front();
  }
  route.push_front(RouteItem::hop({role.merge_point}));
  return route;
}

void send_through(Context& context, const LspState& lsp, const Guard& guard, const Message& message) {
  if (const IngressEntry* bypass = bypass_of(context, guard)) {
    const IpEnds ends(*guard.sent_as, bypass->bypass->merge_point);
    context.outbox.tunnelled.push_back(
        {.bypass = bypass->name, .packet = packet_for_bypass(context, lsp.next->link, ends, message)});
  }
}

void tell_flags_upstream(Context& context, LspState& lsp) {
  if (lsp.is_bound()) {
    send_resv(context, lsp);
  }
}

/// Finds the LSP under repair that an answer to a backup Path is about.
LspState* answered(Context& context, const Session& session, const Sender& sender, const Vouch& is_genuine) {
  LspState* lsp = protected_by(context, session, sender);
  Guard* guard = lsp != nullptr ? guard_of(context, *lsp) : nullptr;
  return guard != nullptr && guard->in_use && guard->sent_as == sender.address &&
                 is_genuine(lsp->next->link, guard->sequences[1])
             ? lsp
             : nullptr;
}

void lose_backup_reservation(Context& context, LspState& lsp) {
  send_backup_tear(context, lsp);
  drop_reservation(context, lsp);
}

/// The signature of a message is checked once for each LSP, so its flows are taken one by one.
bool receive_backup_flows(Context& context, const Session& session, Flows& flows, bool torn, const Vouch& is_genuine) {
  const auto take = [&](const Flow& flow) {
    LspState* lsp = answered(context, session, flow.sender, is_genuine);
    if (lsp == nullptr) {
      return context.config.has_address(flow.sender.address) && protected_by(context, session, flow.sender) != nullptr;
    }
    // The switch still sends the label from before the failure, so a Resv with any other label ends the repair.
    if (torn || !flow.label || flow.label->value != guard_of(context, *lsp)->backup->label) {
      lose_backup_reservation(context, *lsp);
    } else {
      prolong(context, *lsp, false);
    }
    return true;
  };
  const std::size_t before = flows.size();
  flows.erase(std::remove_if(flows.begin(), flows.end(), take), flows.end());
  return flows.empty() && before > 0;
}

}  // namespace

Guard* guard_of(Context& context, const LspState& lsp) {
  const auto found = context.guards.empty() ? context.guards.end() : context.guards.find(lsp.path.key());
  return found == context.guards.end() ? nullptr : &found->second;
}

void track_guard(Context& context, const LspState& lsp) {
  if (asks_for_repair(lsp.path)) {
    set_backup(context, context.guards[lsp.path.key()], choose_backup(context, lsp));
  } else {
    drop_guard(context, lsp);
  }
}

void drop_guard(Context& context, const LspState& lsp) {
  if (Guard* guard = guard_of(context, lsp)) {
    set_backup(context, *guard, std::nullopt);
    context.guards.erase(lsp.path.key());
  }
}

void guard_reservation(Context& context, LspState& lsp) {
  if (Guard* guard = guard_of(context, lsp)) {
    // A Resv has come by the LSP's own link, so any repair is over.
    send_backup_tear(context, lsp);
    set_backup(context, *guard, choose_backup(context, lsp));
  }
}

void unguard_reservation(Context& context, const LspState& lsp) {
  if (Guard* guard = guard_of(context, lsp)) {
    set_backup(context, *guard, std::nullopt);
    guard->in_use = false;
  }
}

void review_bypasses(Context& context) {
  std::vector<LspKey> changed;
  for (auto& [key, guard] : context.guards) {
    if (set_backup(context, guard, choose_backup(context, *context.lsps.find(key)))) {
      changed.push_back(key);
    }
  }
  for (const LspKey& key : changed) {
    LspState* lsp = context.lsps.find(key);
    const Guard* guard = lsp != nullptr ? guard_of(context, *lsp) : nullptr;
    if (guard != nullptr && guard->in_use && !guard->backup) {
      lose_way_out(context, *lsp, context.error_at(lsp->next->link, errors::bad_strict_node));
    } else if (guard != nullptr) {
      tell_flags_upstream(context, *lsp);
      if (guard->in_use) {
        send_path(context, *lsp);
      }
    }
  }
}

std::uint8_t protection_flags(Context& context, const LspState& lsp) {
  const Guard* guard = guard_of(context, lsp);
  if (guard == nullptr || !guard->backup) {
    return 0;
  }
  // Section 4.4. A bypass books no bandwidth, so that flag is never set.
  return static_cast<std::uint8_t>(RouteItem::protection_available |
                                   (guard->in_use ? RouteItem::protection_in_use : 0) |
                                   (guard->backup->relabelling ? RouteItem::node_protected : 0));
}

bool begin_repair(Context& context, LspState& lsp) {
  Guard* guard = guard_of(context, lsp);
  if (guard == nullptr || !context.is_down(lsp.next->link)) {
    return false;
  }
  set_backup(context, *guard, choose_backup(context, lsp));
  if (!guard->backup || std::exchange(guard->in_use, true)) {
    return guard->backup.has_value();
  }
  // Sections 6.5 and 6.5.1.
  const ErrorSpec notice = context.error_at(lsp.next->link, errors::locally_repaired);
  if (lsp.head_end != nullptr) {
    ingress_failed(context, lsp, notice);
  } else {
    send_upstream(context, lsp, {path_err_for(lsp.path, notice)});
    tell_flags_upstream(context, lsp);
  }
  prolong(context, lsp, false);
  send_path(context, lsp);
  return true;
}

void end_repair(Context& context, LspState& lsp) {
  if (Guard* guard = guard_of(context, lsp); guard != nullptr && std::exchange(guard->in_use, false)) {
    tell_flags_upstream(context, lsp);
  }
}

bool send_backup_path(Context& context, LspState& lsp, const Path& onward) {
  Guard* guard = guard_of(context, lsp);
  const IngressEntry* bypass = guard != nullptr && guard->in_use ? bypass_of(context, *guard) : nullptr;
  if (bypass == nullptr) {
    return false;
  }
  // Sections 6.1.1 and 6.4.3: an address of this node, which at the head end is not the sender's.
  guard->sent_as = guard->sent_as.value_or(context.config.link(bypass->out.front().link).local_address);
  Path path = onward;
  path.sender.address = *guard->sent_as;
  path.hop = {*guard->sent_as};
  path.route = route_from_merge_point(path.route.value_or(RouteObject()), *bypass->bypass);
  path.recovery_label.reset();
  if (path.attribute) {
    path.attribute->flags &=
        static_cast<std::uint8_t>(~(SessionAttribute::local_protection | SessionAttribute::bandwidth_protection |
                                    SessionAttribute::node_protection));
  }
  std::erase_if(path.passed_on, [](const RawObject& it) { return it.class_num == Class::fast_reroute; });
  send_through(context, lsp, *guard, {std::move(path)});
  return true;
}

void send_backup_tear(Context& context, const LspState& lsp) {
  Guard* guard = guard_of(context, lsp);
  if (guard == nullptr || !guard->sent_as) {
    return;
  }
  const Path& path = lsp.path;
  send_through(context, lsp, *guard,
               {PathTear{path.session, {*guard->sent_as}, Sender{*guard->sent_as, path.sender.lsp_id}, path.tspec}});
  guard->sent_as.reset();
}

bool receive_backup_answer(Context& context, Message& message, const Vouch& is_genuine) {
  if (auto* resv = std::get_if<Resv>(&message.body)) {
    return receive_backup_flows(context, resv->session, resv->flows, false, is_genuine);
  }
  if (auto* tear = std::get_if<ResvTear>(&message.body)) {
    return receive_backup_flows(context, tear->session, tear->flows, true, is_genuine);
  }
  auto* error = std::get_if<PathErr>(&message.body);
  LspState* lsp =
      error != nullptr && error->sender ? answered(context, error->session, *error->sender, is_genuine) : nullptr;
  if (lsp != nullptr) {
    error->sender = lsp->path.sender;
    take_path_err(context, *lsp, std::move(*error));
  }
  return lsp != nullptr;
}

LspState* protected_by(Context& context, const Session& session, const Sender& backup) {
  for (LspState* lsp : context.lsps.senders_of(session)) {
    const Sender& sender = lsp->path.sender;
    if (sender.lsp_id == backup.lsp_id && sender.address != backup.address && guard_of(context, *lsp) != nullptr) {
      return lsp;
    }
  }
  return nullptr;
}

Bytes packet_for_bypass(Context& context, PortId protected_link, IpEnds ends, const Message& message) {
  ++context.counters.sent[message.type()];
  const Bytes bytes = signed_for(context, context.config.link(protected_link),
                                 encode(message, context.config.rsvp.enterprise).value_or(Bytes(header_size)));
  return build_ip({.source = ends.first, .destination = ends.second, .protocol = rsvp_protocol, .payload = bytes});
}

}  // namespace gmpls::rsvp
