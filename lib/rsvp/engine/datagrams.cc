#include "lib/rsvp/engine/datagrams.h"

#include "lib/base/overloaded.h"
#include "lib/rsvp/engine/authentication.h"
#include "lib/rsvp/engine/confirmation.h"
#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/merge_point.h"
#include "lib/rsvp/engine/notify.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/restart.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/integrity.h"

namespace gmpls::rsvp {
namespace {

bool within_rate(Context& context, Neighbour& neighbour) {
  if (context.now >= neighbour.rate_window_end) {
    neighbour.rate_window_end = context.now + std::chrono::seconds(1);
    neighbour.messages_in_window = 0;
  }
  return ++neighbour.messages_in_window <= context.config.rsvp.max_messages_per_second;
}

/// Only for a message that is well formed: no other may be acknowledged (RFC 2961 section 4.5).
void take_message_ids(Context& context, PortId link, const Frame& frame) {
  for (const Acknowledgement& acknowledgement : acknowledgements_in(frame)) {
    receive_acknowledgement(context, link, acknowledgement);
  }
  // RFC 2961 section 4.4: an Ack has no id of its own.
  if (const auto id = message_id_in(frame); id && frame.type != MessageType::ack) {
    receive_message_id(context, link, *id);
  }
}

/// A Hello, an Ack or an Srefresh.
void receive_neighbour_message(Context& context, PortId link, const Frame& frame, const std::optional<IpEnds>& ends) {
  ++context.counters.received[frame.type];
  const auto hello = hello_in(frame);
  if (frame.type == MessageType::hello && !hello) {
    context.refuse(link, "malformed", "a Hello has no HELLO object");
    return;
  }
  if (frame.type == MessageType::summary_refresh &&
      std::ranges::count(frame.objects, Class::message_id_list, &ObjectView::class_num) == 0) {
    context.refuse(link, "malformed", "an Srefresh has no MESSAGE_ID_LIST object");
    return;
  }
  take_message_ids(context, link, frame);
  if (frame.type == MessageType::hello) {
    receive_hello(context, link, *hello, ends);
  } else if (frame.type == MessageType::summary_refresh) {
    receive_summary(context, link, frame);
  }
}

void receive_frame(Context& context, PortId link, ByteView bytes, const Frame& frame,
                   const std::optional<IpEnds>& ends) {
  // RFC 2961 section 2: the flag of every message counts.
  set_refresh_reduction(context, link, (frame.flags & refresh_reduction_flag) != 0);
  note_sign_of_life(context, link, frame.type);
  if (frame.type == MessageType::hello || frame.type == MessageType::ack ||
      frame.type == MessageType::summary_refresh) {
    receive_neighbour_message(context, link, frame, ends);
    return;
  }
  auto message = decode(frame, context.config.rsvp.enterprise);
  if (message) {
    take_message_ids(context, link, frame);
    // A bypass may be a single parallel link, so even a neighbour's message may be about a backup Path.
    if (!receive_backup_message(context, bytes, *message, {.in_link = link})) {
      receive_message(context, link, std::move(*message));
    }
    return;
  }
  context.refuse(link, "malformed", message.error().cause);
  // RFC 2205 section 3.10 and appendix B.
  if (const auto error = message.error().refusal) {
    if (auto answer = refusal_of(bytes, context.error_at(link, *error), context.hop_on(link))) {
      context.transmit(link, std::move(*answer));
    }
  }
}

/// Handles a Notify or a ResvConf whose IP source is not a neighbour. Its flags and message ids are the sender's, and
/// must not be applied to the neighbour on `link`.
void receive_from_afar(Context& context, PortId link, const Frame& frame, Ipv4 source) {
  const auto message = decode(frame, context.config.rsvp.enterprise);
  if (!message) {
    context.refuse(link, "malformed", message.error().cause);
    return;
  }
  ++context.counters.received[frame.type];
  // RFC 2961 section 4.4, RFC 3473 section 4.3.2.
  if (const auto id = message_id_in(frame); id && id->wants_ack) {
    const Acknowledgement acknowledgement{*id};
    context.neighbour(link).addressed.emplace_back(IpEnds(context.config.router_id, source),
                                                   encode_acknowledgements({&acknowledgement, 1}));
    ++context.counters.sent[MessageType::ack];
  }
  if (const auto* notify = std::get_if<Notify>(&message->body)) {
    receive_notify(context, std::nullopt, *notify);
  } else {
    receive_resv_conf(context, link, std::get<ResvConf>(message->body));
  }
}

/// Handles a message from the other end of a bypass. True if it was one, whether or not it was accepted.
bool receive_from_repairer(Context& context, const LinkConfig& link, ByteView bytes, const Frame& frame, Ipv4 source) {
  const auto hop = std::ranges::find(frame.objects, Class::hop, &ObjectView::class_num);
  if (context.guards.empty() || link.leads_to(source) || frame.type == MessageType::notify ||
      frame.type == MessageType::resv_conf || (hop != frame.objects.end() && link.leads_to(Reader(hop->body).ipv4()))) {
    return false;
  }
  auto message = decode(frame, context.config.rsvp.enterprise);
  if (!message || !receive_backup_message(context, bytes, *message, {.in_link = link.id})) {
    context.refuse(link.id, "not under repair",
                   "refused a message from " + to_string(source) + ", which is no neighbour");
  }
  return true;
}

void receive_bytes(Context& context, PortId link, ByteView bytes, const std::optional<IpEnds>& ends) {
  const auto frame = parse_frame(bytes);
  // RFC 2205 section 3.1.1.
  if (!frame || !frame->checksum_ok) {
    context.refuse(link, "malformed", frame ? "wrong checksum" : frame.error());
    return;
  }
  const LinkConfig& config = context.config.link(link);
  if (ends && frame->type != MessageType::hello && receive_from_repairer(context, config, bytes, *frame, ends->first)) {
    return;
  }
  if (!config.keys.empty() && !authenticate(context, link, bytes, *frame)) {
    return;
  }
  // The rate is counted after authentication, so that forged messages cannot use up the neighbour's allowance.
  if (!within_rate(context, context.neighbour(link)) && frame->type != MessageType::hello) {
    context.refuse(link, "over the rate", "it sends more messages a second than the limit");
  } else if (ends && !config.leads_to(ends->first) &&
             (frame->type == MessageType::notify || frame->type == MessageType::resv_conf)) {
    receive_from_afar(context, link, *frame, ends->first);
  } else {
    receive_frame(context, link, bytes, *frame, ends);
  }
  context.incoming_id = 0;
}

/// RFC 2205 sections 3.1.3, 3.1.5 and 3.1.9: a Path or a PathTear goes from the sender to the endpoint, and a ResvConf
/// to the receiver.
IpEnds ends_of(const LinkConfig& link, const Frame& frame) {
  const Class destination = frame.type == MessageType::resv_conf ? Class::resv_confirm : Class::session;
  IpEnds ends{link.local_address, link.remote_address};
  for (const ObjectView& object : frame.objects) {
    if (object.class_num == destination) {
      ends.second = Reader(object.body).ipv4();
    } else if (object.class_num == Class::sender_template) {
      ends.first = Reader(object.body).ipv4();
    }
  }
  return ends;
}

Datagram alone(Context& context, const LinkConfig& link, Bytes message) {
  const MessageType type = type_in(message);
  // RFC 3473 section 10.2: a GMPLS neighbour is addressed directly, with no Router Alert.
  const bool alert = !link.abilities.generalized &&
                     (type == MessageType::path || type == MessageType::path_tear || type == MessageType::resv_conf);
  const auto ends = alert ? std::optional(ends_of(link, *parse_frame(message))) : std::nullopt;
  return {link.id, signed_for(context, link, std::move(message)), alert, ends};
}

void pack(Context& context, const LinkConfig& link, std::vector<Datagram>& datagrams) {
  Neighbour& neighbour = context.neighbour(link.id);
  std::vector<Bytes>& ready = neighbour.ready;
  if (neighbour.link_down) {
    ready.clear();
    neighbour.addressed.clear();
  }
  for (auto& [ends, message] : std::exchange(neighbour.addressed, {})) {
    datagrams.push_back({link.id, signed_for(context, link, std::move(message)), false, ends});
  }
  const std::size_t overhead = link.keys.empty() ? 0 : max_signature_size;
  // RFC 2961 section 3.3: bundles are only for a neighbour that announces them.
  const std::size_t room = neighbour.reduces_refresh ? link.mtu - 28 - header_size : 0;
  // RFC 3209 section 5.1: a Hello has a TTL of 1, which a bundle has not.
  const auto may_bundle = [&](std::size_t index) { return send_ttl_in(ready[index]) == send_ttl; };
  for (std::size_t first = 0; first < ready.size();) {
    std::size_t last = first + 1;
    for (std::size_t size = ready[first].size() + overhead; last < ready.size() && may_bundle(first) &&
                                                            may_bundle(last) &&
                                                            (size += ready[last].size() + overhead) <= room;) {
      ++last;
    }
    if (last == first + 1) {
      datagrams.push_back(alone(context, link, std::move(ready[first++])));
      continue;
    }
    Writer messages(room);
    for (; first < last; ++first) {
      messages.bytes(signed_for(context, link, std::move(ready[first])));
    }
    datagrams.push_back({link.id, encode_bundle(messages.view())});
    ++context.counters.sent[MessageType::bundle];
  }
  ready.clear();
}

}  // namespace

void receive_datagram(Context& context, PortId link, ByteView bytes, const std::optional<IpEnds>& ends) {
  if (context.is_down(link)) {
    return;
  }
  if (!is_bundle(bytes)) {
    receive_bytes(context, link, bytes, ends);
  } else if (const auto messages = split_bundle(bytes)) {
    ++context.counters.received[MessageType::bundle];
    // RFC 2961 section 3.4: each is taken as if it had come alone.
    for (const ByteView message : *messages) {
      receive_bytes(context, link, message, ends);
    }
  } else {
    context.refuse(link, "malformed", messages.error());
  }
}

void receive_message(Context& context, PortId link, Message&& message) {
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
                 [&](const ResvConf& confirmation) { receive_resv_conf(context, link, confirmation); },
                 [&](const Notify& notify) { receive_notify(context, link, notify); },
                 [&](const RecoveryPath& path) { receive_recovery_path(context, link, path); },
                 [](const RawMessage&) {},
             },
             message.body);
}

std::vector<Datagram> make_datagrams(Context& context) {
  for (const LinkConfig& link : context.config.links) {
    deliver(context, link.id);
  }
  for (const Outgoing& item : context.outbox.messages) {
    if (auto bytes = encode(item.message, context.config.rsvp.enterprise, context.flags_for(item.link))) {
      context.neighbour(item.link).ready.push_back(std::move(*bytes));
    }
  }
  context.outbox.messages.clear();
  std::vector<Datagram> datagrams = std::exchange(context.outbox.routed, {});
  for (const LinkConfig& link : context.config.links) {
    pack(context, link, datagrams);
  }
  return datagrams;
}

}  // namespace gmpls::rsvp
