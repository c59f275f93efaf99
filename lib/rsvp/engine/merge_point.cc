#include "lib/rsvp/engine/merge_point.h"

#include <utility>

#include "lib/base/ip_packet.h"
#include "lib/rsvp/engine/local_repair.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/integrity.h"

namespace gmpls::rsvp {
namespace {

Guard::Merge* live_merge(Context& context, const LspState& lsp) {
  Guard* guard = guard_of(context, lsp);
  return guard != nullptr && guard->merge && guard->merge->expiry > context.now ? &*guard->merge : nullptr;
}

/// Section 7.2: under the backup's own sender, and with the label that the LSP has had all along.
Message for_repairer(Message message, const LspState& lsp, const Guard::Merge& merge, Ipv4 own_address) {
  const auto readdress = [&](auto& body) {
    if constexpr (requires { body.flows, body.hop; }) {
      body.hop = {own_address, merge.hop.logical_interface};
      auto flow = *std::ranges::find(body.flows, lsp.path.sender, &Flow::sender);
      flow.sender = merge.sender;
      body.flows = {std::move(flow)};
    } else if constexpr (requires { body.sender, body.error; }) {
      body.sender = merge.sender;
    }
  };
  std::visit(readdress, message.body);
  return message;
}

bool receive_backup_path(Context& context, const Path& path, const Tunnelled& from, const Vouch& is_genuine) {
  LspState* lsp = protected_by(context, path.session, path.sender);
  if (lsp == nullptr || !lsp->in_link || context.lsps.find(path.key()) != nullptr) {
    return false;
  }
  Guard& guard = *guard_of(context, *lsp);
  if (!is_genuine(*lsp->in_link, guard.sequences[0])) {
    return true;
  }
  // Section 7.1.1: the Path that goes on is the protected LSP's, so nothing changes downstream.
  prolong(context, *lsp, true);
  const bool alone = guard.merge && guard.merge->alone;
  guard.merge = {path.sender, path.hop, {.way = from.way, .in_link = from.in_link}, lsp->timers.path_expiry, alone};
  if (lsp->is_bound()) {
    send_resv(context, *lsp);
  }
  return true;
}

bool receive_backup_tear(Context& context, const PathTear& tear, const Vouch& is_genuine) {
  LspState* lsp = tear.sender ? protected_by(context, tear.session, *tear.sender) : nullptr;
  const Guard::Merge* merge = lsp != nullptr ? live_merge(context, *lsp) : nullptr;
  if (merge == nullptr || merge->sender != *tear.sender) {
    return false;
  }
  Guard& guard = *guard_of(context, *lsp);
  if (!is_genuine(*lsp->in_link, guard.sequences[0])) {
    return true;
  }
  if (std::exchange(guard.merge, std::nullopt)->alone || context.is_down(*lsp->in_link)) {
    quarantine_label(context, *lsp);
    tear_down(context, *lsp);
  }
  return true;
}

}  // namespace

bool await_backup(Context& context, LspState& lsp) {
  // A bypass brings packets in by another link, so their label keeps its meaning only in a per-platform space.
  if (guard_of(context, lsp) == nullptr || context.config.rules.label_space != LabelSpace::per_platform ||
      !lsp.is_bound() || !context.is_down(*lsp.in_link)) {
    return false;
  }
  // Section 7.2.
  prolong(context, lsp, true);
  return true;
}

bool is_held_by_backup(Context& context, const LspState& lsp) {
  if (Guard::Merge* merge = live_merge(context, lsp)) {
    merge->alone = true;
    return true;
  }
  // The node before the previous one may be sending on the label, through a bypass.
  if (lsp.path.asks_for(SessionAttribute::node_protection)) {
    quarantine_label(context, lsp);
  }
  return false;
}

void note_own_path(Context& context, const LspState& lsp) {
  if (Guard::Merge* merge = live_merge(context, lsp)) {
    merge->alone = false;
  }
}

void copy_to_repairer(Context& context, const LspState& lsp, const Message& message) {
  const Guard::Merge* merge = live_merge(context, lsp);
  if (merge == nullptr) {
    return;
  }
  const IpEnds ends(context.config.router_id, merge->hop.address);
  Bytes packet = packet_for_bypass(context, *lsp.in_link, ends, for_repairer(message, lsp, *merge, ends.first));
  // A switch that forwards in the kernel finds the way back by itself.
  if (!merge->way_back.way.empty() || abilities_of(context.config.plane).native) {
    context.outbox.tunnelled.push_back({.way = merge->way_back.way, .packet = std::move(packet)});
  } else if (context.config.find_link(merge->way_back.in_link) != nullptr) {
    // Section 6.4.3: straight to the address in the RSVP_HOP, by IP.
    const ByteView payload = parse_ip(packet)->payload;
    context.outbox.routed.push_back({merge->way_back.in_link, {payload.begin(), payload.end()}, false, ends});
  }
}

void send_upstream(Context& context, const LspState& lsp, Message message) {
  copy_to_repairer(context, lsp, message);
  context.transmit(lsp.in_channel, std::move(message));
}

bool receive_backup_message(Context& context, ByteView bytes, Message& message, const Tunnelled& from) {
  if (context.guards.empty()) {
    return false;
  }
  // The two ends of a bypass do no INTEGRITY handshake, so a message is accepted if its sequence number is above the
  // last for its LSP.
  const Vouch is_genuine = [&](PortId protected_link, std::uint64_t& last_sequence) {
    const std::vector<IntegrityKey>& keys = context.config.link(protected_link).keys;
    if (keys.empty()) {
      return true;
    }
    const auto signature = verify(bytes, *parse_frame(bytes), keys);
    if (!signature || signature->sequence <= last_sequence) {
      const std::string_view kind = signature ? "replayed" : signature.error();
      context.refuse(protected_link, kind, "refused a message that came by a bypass: " + std::string(kind));
      return false;
    }
    last_sequence = signature->sequence;
    return true;
  };
  const MessageType type = message.type();
  bool taken = false;
  if (const auto* path = std::get_if<Path>(&message.body)) {
    taken = receive_backup_path(context, *path, from, is_genuine);
  } else if (const auto* tear = std::get_if<PathTear>(&message.body)) {
    taken = receive_backup_tear(context, *tear, is_genuine);
  } else {
    taken = receive_backup_answer(context, message, is_genuine);
  }
  context.counters.received[type] += taken ? 1 : 0;
  return taken;
}

void receive_tunnelled(Context& context, const Tunnelled& arrived) {
  const auto packet = parse_ip(arrived.packet);
  const auto frame = packet ? parse_frame(packet->payload) : tl::unexpected(std::string());
  auto message =
      frame && frame->checksum_ok ? decode(*frame, context.config.rsvp.enterprise) : tl::unexpected(DecodeError());
  if (!message) {
    ++context.counters.refused["malformed"];
  } else if (!receive_backup_message(context, packet->payload, *message, arrived)) {
    ++context.counters.refused["not under repair"];
  }
}

}  // namespace gmpls::rsvp
