#include "lib/rsvp/engine/datagrams.h"

#include "lib/base/overloaded.h"
#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/errors.h"
#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/engine/restart.h"
#include "lib/rsvp/engine/teardown.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/integrity.h"

namespace gmpls::rsvp {
namespace {

constexpr std::chrono::milliseconds challenge_interval{100};

void refuse(Context& context, LinkId link, std::string_view kind, std::string cause) {
  ++context.counters.refused[kind];
  context.outbox.complaints.push_back({link, std::move(cause)});
}

bool within_rate(Context& context, Neighbour& neighbour) {
  if (context.now >= neighbour.rate_window_end) {
    neighbour.rate_window_end = context.now + std::chrono::seconds(1);
    neighbour.messages_in_window = 0;
  }
  return ++neighbour.messages_in_window <= context.config.rsvp.max_messages_per_second;
}

bool is_fresh(Neighbour& neighbour, std::uint64_t sequence) {
  const auto ahead = static_cast<std::int64_t>(sequence - *neighbour.highest_sequence);
  auto& seen = neighbour.seen_sequences;
  if (ahead > 0) {
    seen <<= std::min<std::uint64_t>(ahead, seen.size());
    neighbour.highest_sequence = sequence;
  }
  const std::uint64_t age = *neighbour.highest_sequence - sequence;
  const bool fresh = age < seen.size() && !seen[age];
  if (fresh) {
    seen.set(age);
  }
  return fresh;
}

/// RFC 2747 section 4.3: until a challenge has been answered, any message might be a replay from an earlier run.
void shake_hands(Context& context, LinkId link, const Frame& frame, const Signature& signature) {
  Neighbour& neighbour = context.neighbour(link);
  const auto answer = frame.type == MessageType::integrity_response ? challenge_in(frame) : std::nullopt;
  if (!signature.handshake || (answer && neighbour.cookie != 0 && answer->cookie == neighbour.cookie)) {
    neighbour.highest_sequence = signature.sequence;
    neighbour.seen_sequences.set();
    send_hello(context, link, true);
  } else if (context.now >= neighbour.next_challenge) {
    neighbour.next_challenge = context.now + challenge_interval;
    neighbour.cookie = neighbour.cookie != 0 ? neighbour.cookie : context.random() | 1U;
    neighbour.ready.push_back(encode_challenge(MessageType::integrity_challenge, {signature.key_id, neighbour.cookie},
                                               context.flags_for(link)));
  }
}

/// Whether the message is to be acted on.
bool authenticate(Context& context, LinkId link, ByteView bytes, const Frame& frame) {
  Neighbour& neighbour = context.neighbour(link);
  if (const auto challenge = frame.type == MessageType::integrity_challenge ? challenge_in(frame) : std::nullopt) {
    neighbour.ready.push_back(encode_challenge(MessageType::integrity_response, *challenge, context.flags_for(link)));
    if (neighbour.highest_sequence) {
      send_hello(context, link, true);
      return false;
    }
  }
  const auto signature = verify(bytes, frame, context.config.link(link).keys);
  if (!signature) {
    refuse(context, link, signature.error(), "refused a message: " + std::string(signature.error()));
  } else if (!neighbour.highest_sequence) {
    shake_hands(context, link, frame, *signature);
  } else if (!is_fresh(neighbour, signature->sequence)) {
    refuse(context, link, "replayed", "refused a message: replayed");
  } else {
    return frame.type != MessageType::integrity_response;
  }
  return false;
}

void receive_frame(Context& context, LinkId link, ByteView bytes, const Frame& frame) {
  // Any message shows that the neighbour is alive.
  context.neighbour(link).missed_hellos = 0;
  set_refresh_reduction(context, link, (frame.flags & refresh_reduction_flag) != 0);
  for (const Acknowledgement& acknowledgement : acknowledgements_in(frame)) {
    receive_acknowledgement(context, link, acknowledgement);
  }
  if (const auto id = message_id_in(frame)) {
    receive_message_id(context, link, *id);
  }
  if (frame.type == MessageType::hello || frame.type == MessageType::ack ||
      frame.type == MessageType::summary_refresh) {
    ++context.counters.received[frame.type];
    if (frame.type == MessageType::hello) {
      const auto hello = hello_in(frame);
      hello ? receive_hello(context, link, *hello) : refuse(context, link, "malformed", "a Hello has no HELLO object");
    }
    receive_summary(context, link, frame);
    return;
  }
  auto message = decode(frame, context.config.rsvp.enterprise);
  if (message) {
    receive_message(context, link, std::move(*message));
    return;
  }
  refuse(context, link, "malformed", message.error().cause);
  if (const auto error = message.error().refusal) {
    if (auto answer = refusal_of(bytes, context.error_at(link, *error), context.hop_on(link))) {
      context.transmit(link, std::move(*answer));
    }
  }
}

void receive_bytes(Context& context, LinkId link, ByteView bytes) {
  const auto frame = parse_frame(bytes);
  if (!frame || !frame->checksum_ok) {
    refuse(context, link, "malformed", frame ? "wrong checksum" : frame.error());
  } else if (context.config.link(link).keys.empty() || authenticate(context, link, bytes, *frame)) {
    // Counted after authentication, so that forgeries cannot crowd the neighbour out.
    within_rate(context, context.neighbour(link)) || frame->type == MessageType::hello
        ? receive_frame(context, link, bytes, *frame)
        : refuse(context, link, "over the rate", "it sends more messages a second than the limit");
    context.incoming_id = 0;
  }
}

Bytes signed_for(Context& context, const LinkConfig& link, Bytes message) {
  return link.keys.empty() ? std::move(message) : sign(message, link.keys.front(), ++context.last_sequence);
}

Datagram alone(Context& context, const LinkConfig& link, Bytes message) {
  const MessageType type{message[1]};
  Datagram datagram{link.id, signed_for(context, link, std::move(message)),
                    type == MessageType::path || type == MessageType::path_tear};
  // RFC 3473 section 10.2 lets only a GMPLS neighbour be addressed directly.
  if (const auto frame = datagram.alert && !link.abilities.generalized ? parse_frame(datagram.bytes) : Frame()) {
    for (const ObjectView& object : frame->objects) {
      if (object.class_num == Class::session) {
        datagram.end_to_end = {link.local_address, Reader(object.body).ipv4()};
      } else if (object.class_num == Class::sender_template) {
        datagram.end_to_end->first = Reader(object.body).ipv4();
      }
    }
  }
  return datagram;
}

void pack(Context& context, const LinkConfig& link, std::vector<Datagram>& datagrams) {
  Neighbour& neighbour = context.neighbour(link.id);
  std::vector<Bytes>& ready = neighbour.ready;
  const std::size_t overhead = link.keys.empty() ? 0 : max_signature_size;
  const std::size_t room = neighbour.reduces_refresh ? link.mtu - 28 - header_size : 0;
  for (std::size_t first = 0; first < ready.size() && !neighbour.link_down;) {
    std::size_t last = first + 1;
    for (std::size_t size = ready[first].size() + overhead;
         last < ready.size() && (size += ready[last].size() + overhead) <= room;) {
      ++last;
    }
    if (last == first + 1) {
      datagrams.push_back(alone(context, link, std::move(ready[first++])));
      continue;
    }
    Writer messages;
    for (; first < last; ++first) {
      messages.bytes(signed_for(context, link, std::move(ready[first])));
    }
    datagrams.push_back({link.id, encode_bundle(messages.view())});
    ++context.counters.sent[MessageType::bundle];
  }
  ready.clear();
}

}  // namespace

void receive_datagram(Context& context, LinkId link, ByteView bytes) {
  if (context.is_down(link)) {
    return;
  }
  if (!is_bundle(bytes)) {
    receive_bytes(context, link, bytes);
  } else if (const auto messages = split_bundle(bytes)) {
    ++context.counters.received[MessageType::bundle];
    for (const ByteView message : *messages) {
      receive_bytes(context, link, message);
    }
  } else {
    refuse(context, link, "malformed", messages.error());
  }
}

void receive_message(Context& context, LinkId link, Message&& message) {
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
  std::vector<Datagram> datagrams;
  for (const LinkConfig& link : context.config.links) {
    pack(context, link, datagrams);
  }
  return datagrams;
}

}  // namespace gmpls::rsvp
