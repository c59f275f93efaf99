#include "lib/rsvp/engine/authentication.h"

#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/wire/integrity.h"

namespace gmpls::rsvp {
namespace {

constexpr std::chrono::milliseconds challenge_interval{100};

const IntegrityKey* key_with(const LinkConfig& link, std::uint64_t id) {
  const auto key = std::ranges::find(link.keys, id, &IntegrityKey::id);
  return key == link.keys.end() ? nullptr : &*key;
}

/// RFC 2747 section 2.2: sequence numbers belong to a key. A reload may give an id to another secret.
SecurityAssociation& association_of(Neighbour& neighbour, const IntegrityKey& key) {
  SecurityAssociation& association = neighbour.associations[key.id];
  if (association.key != key) {
    association = {key};
  }
  return association;
}

/// RFC 2747 section 4.2, step 6.
bool is_fresh(SecurityAssociation& association, std::uint64_t sequence) {
  const auto ahead = static_cast<std::int64_t>(sequence - *association.highest_sequence);
  auto& seen = association.seen_sequences;
  if (ahead > 0) {
    seen <<= std::min<std::uint64_t>(ahead, seen.size());
    association.highest_sequence = sequence;
  }
  const std::uint64_t age = *association.highest_sequence - sequence;
  const bool fresh = age < seen.size() && !seen[age];
  if (fresh) {
    seen.set(age);
  }
  return fresh;
}

void start_at(SecurityAssociation& association, std::uint64_t sequence) {
  association.highest_sequence = sequence;
  association.seen_sequences.set();
}

/// RFC 2747 section 4.3: until a challenge has been answered, any message might be a replay from an earlier run.
void shake_hands(Context& context, PortId link, SecurityAssociation& association, const Frame& frame,
                 std::uint64_t sequence) {
  const auto answer = frame.type == MessageType::integrity_response ? challenge_in(frame) : std::nullopt;
  if (answer && association.cookie != 0 && answer->cookie == association.cookie &&
      answer->key_id == association.key.id) {
    start_at(association, sequence);
    greet(context, link);
  } else if (context.now >= association.next_challenge) {
    association.next_challenge = context.now + challenge_interval;
    if (association.cookie == 0) {
      association.cookie = make_cookie(association.key, context.random());
    }
    context.neighbour(link).ready.push_back(encode_challenge(
        MessageType::integrity_challenge, {association.key.id, association.cookie}, context.flags_for(link)));
  }
}

/// RFC 2747 section 4.3: a challenge needs no signature.
void answer_challenge(Context& context, const LinkConfig& link, const Frame& frame) {
  const auto challenge = challenge_in(frame);
  if (!challenge || key_with(link, challenge->key_id) == nullptr) {
    const std::string_view kind = challenge ? "unknown key" : "malformed";
    context.refuse(link.id, kind, "refused a challenge: " + std::string(kind));
    return;
  }
  context.neighbour(link.id).ready.push_back(
      encode_challenge(MessageType::integrity_response, *challenge, context.flags_for(link.id)));
  // The neighbour has dropped all that we sent before the handshake, Hellos too, so send one now.
  greet(context, link.id);
}

}  // namespace

bool authenticate(Context& context, PortId link, ByteView bytes, const Frame& frame) {
  const LinkConfig& config = context.config.link(link);
  const bool challenge = frame.type == MessageType::integrity_challenge;
  if (challenge) {
    answer_challenge(context, config, frame);
  }
  const auto signature = verify(bytes, frame, config.keys);
  if (!signature) {
    // RFC 2747 sections 4 and 4.2, step 5.
    if (!challenge) {
      context.refuse(link, signature.error(), "refused a message: " + std::string(signature.error()));
    }
    return false;
  }
  SecurityAssociation& association = association_of(context.neighbour(link), *key_with(config, signature->key_id));
  const bool of_handshake = challenge || frame.type == MessageType::integrity_response;
  if (association.highest_sequence) {
    const bool fresh = challenge || is_fresh(association, signature->sequence);
    if (!fresh) {
      context.refuse(link, "replayed", "refused a message: replayed");
    }
    return fresh && !of_handshake;
  }
  if (signature->handshake) {
    shake_hands(context, link, association, frame, signature->sequence);
    return false;
  }
  // RFC 2747 section 4.3: a sender that does not do the handshake is not challenged, and its first sequence number is
  // trusted.
  start_at(association, signature->sequence);
  return !of_handshake;
}

Bytes signed_for(Context& context, const LinkConfig& link, Bytes message) {
  if (link.keys.empty()) {
    return message;
  }
  // RFC 2747 section 4.2: a response is signed with the key that the challenge named.
  const bool response = type_in(message) == MessageType::integrity_response;
  const IntegrityKey* named = response ? key_with(link, challenge_in(*parse_frame(message))->key_id) : nullptr;
  // RFC 2747 section 3: one count serves every key, since it need only rise.
  return sign(message, named != nullptr ? *named : link.keys.front(), ++context.last_sequence);
}

}  // namespace gmpls::rsvp
