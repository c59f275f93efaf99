#include "lib/oam/responder.h"

#include "lib/base/ip_packet.h"

namespace gmpls::oam {
namespace {

struct Verdict {
  ReturnCode code = ReturnCode::egress;
  /// The depth of the label that decided the verdict, counted from the bottom of the stack.
  std::size_t depth = 1;
  LabelUse use;
};

/// RFC 8029 section 4.4, steps 3 and 4.
Verdict follow_labels(const LabelStack& stack, const LookUp& look_up) {
  for (std::size_t depth = stack.size(); depth > 0; --depth) {
    const Label label = stack[stack.size() - depth];
    const auto use = label == explicit_null || label == ipv6_explicit_null ? LabelUse{.deliver = true} : look_up(label);
    if (!use) {
      return {ReturnCode::no_label, depth};
    }
    if (!use->deliver) {
      return {use->link_is_lit ? ReturnCode::switched : ReturnCode::no_forwarding, depth, *use};
    }
  }
  return {};
}

bool describes(const Downstream& expected, const NodeConfig& config, const LinkConfig& link, const LabelStack& stack) {
  LabelStack labels;
  std::ranges::remove_copy(expected.labels, std::back_inserter(labels), implicit_null);
  return config.has_address(expected.address) &&
         expected.interface.value_or(link.local_address) == link.local_address && labels == stack;
}

/// RFC 8029 section 4.4.1.
bool ends_here(const Echo& request, const NodeConfig& config) {
  return request.fec == Echo::Fec::nil ||
         (request.fec != Echo::Fec::other && config.has_address(request.target.endpoint));
}

void describe_next_hop(const NodeConfig& config, const LabelStack& stack, const Verdict& verdict, const Echo& request,
                       Echo& reply) {
  const LabelUse& use = verdict.use;
  Downstream next{.deprecated = request.downstream->deprecated};
  if (use.next_hop != Ipv4{}) {
    next.address = use.next_hop;
    next.interface = use.next_hop;
    next.labels = use.push.empty() ? LabelStack{implicit_null} : use.push;
    next.labels.insert(next.labels.end(), stack.end() - static_cast<std::ptrdiff_t>(verdict.depth - 1), stack.end());
  }
  if (const auto link = std::ranges::find(config.links, use.next_hop, &LinkConfig::remote_address);
      link != config.links.end()) {
    next.mtu = static_cast<std::uint16_t>(link->mtu);
    if (reply.extension) {
      reply.extension->next_node = link->neighbour;
    }
  }
  reply.downstream = std::move(next);
}

std::optional<Echo> reply_to(const Echo& request, const NodeConfig& config, const LinkConfig& link,
                             const Labelled& packet, const LookUp& look_up) {
  const Verdict verdict = follow_labels(packet.stack, look_up);
  const auto& expected = request.downstream;
  const bool as_expected = expected && describes(*expected, config, link, packet.stack);
  const bool expires = packet.stack.empty() || packet.ttl <= 1;
  const bool in_passing = request.extension && request.extension->in_passing;
  if (in_passing ? !as_expected : !expires && (verdict.code == ReturnCode::switched || request.only_if_expired)) {
    return std::nullopt;
  }
  Echo reply{.is_reply = true,
             .mode = request.mode,
             .handle = request.handle,
             .sequence = request.sequence,
             .sent = request.sent};
  // RFC 8029 section 4.4, step 1.
  if (request.malformed || request.fec == Echo::Fec::missing) {
    reply.code = ReturnCode::malformed;
    return reply;
  }
  if (!request.errored.empty()) {
    reply.code = ReturnCode::not_understood;
    reply.errored = request.errored;
    return reply;
  }
  reply.code = verdict.code;
  reply.subcode = static_cast<std::uint8_t>(verdict.depth);
  reply.pad = request.pad;
  reply.arrival = {link.local_address, packet.stack};
  if (request.extension) {
    reply.extension = {.node = config.name};
  }
  const bool is_checked =
      expected && expected->address != Downstream::all_routers && expected->address != Downstream::unknown_interface;
  if (is_checked && !as_expected && verdict.code != ReturnCode::no_label) {
    reply.code = ReturnCode::mismatch;
  } else if (verdict.code == ReturnCode::egress && !ends_here(request, config)) {
    reply.code = ReturnCode::no_mapping;
  } else if (verdict.code == ReturnCode::switched && expected) {
    reply.code = expected->address == Downstream::unknown_interface ? ReturnCode::upstream_unknown : reply.code;
    describe_next_hop(config, packet.stack, verdict, request, reply);
  }
  return reply;
}

}  // namespace

std::optional<Bytes> answer_echo(const NodeConfig& config, const LinkConfig& link, const Labelled& packet,
                                 const LookUp& look_up, std::uint64_t time) {
  constexpr Ipv4 loopback{0x7f000000};
  const auto ip = parse_ip(packet.payload);
  const auto udp = ip && ip->protocol == udp_protocol && !ip->fragment ? parse_udp(ip->payload) : std::nullopt;
  // A forged source must not make this host send its reply to one of its own services, or to a multicast group.
  if (!udp || udp->destination_port != echo_port || !ip->destination.in_prefix(loopback, 8) ||
      ip->source.in_prefix(loopback, 8) || ip->source.in_prefix({}, 8) || ip->source.is_multicast() ||
      (config.has_address(ip->source) && udp->source_port != echo_port)) {
    return std::nullopt;
  }
  const auto request = decode_echo(udp->payload, config.rsvp.enterprise);
  if (!request || request->is_reply ||
      (request->mode != Echo::Mode::udp && request->mode != Echo::Mode::udp_with_alert)) {
    return std::nullopt;
  }
  auto reply = reply_to(*request, config, link, packet, look_up);
  if (!reply) {
    return std::nullopt;
  }
  reply->received = time;
  // RFC 8029 section 4.5.
  return echo_packet(config.router_id, ip->source, udp->source_port, 255, request->mode == Echo::Mode::udp_with_alert,
                     encode(*reply, config.rsvp.enterprise));
}

}  // namespace gmpls::oam
