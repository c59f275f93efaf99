#include "lib/rsvp/engine/delivery.h"

#include <algorithm>

#include "lib/rsvp/engine/hello.h"
#include "lib/rsvp/engine/path.h"
#include "lib/rsvp/engine/refresh.h"
#include "lib/rsvp/engine/reservation.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/integrity.h"

namespace gmpls::rsvp {
namespace {

/// Fits the socket buffer that Linux gives a process with no privileges.
constexpr std::size_t window_bytes = 96 << 10;
constexpr std::chrono::milliseconds first_retransmission{100};
constexpr std::uint8_t max_tries = 10;
/// A neighbour that answers nothing may only be busy, so just this many are sent again until it does.
constexpr int max_probes = 4;

/// RFC 2961 section 6. A neighbour with much to work through is given longer.
TimePoint due(const Neighbour& neighbour, const Unacknowledged& message) {
  return message.sent + first_retransmission * (1U << std::min(message.tries - 1, 4)) +
         std::chrono::microseconds(4 * (neighbour.bytes_in_flight & ~std::size_t{0xfff}));
}

void trim(Neighbour& neighbour) {
  for (; !neighbour.queue.empty() && neighbour.queue.front().bytes.empty(); neighbour.queue.pop_front()) {
    ++neighbour.first_id;
    neighbour.started -= neighbour.started > 0 ? 1 : 0;
  }
}

MessageId next_id(const Context& context, const Neighbour& neighbour) {
  return {context.epoch, neighbour.first_id + static_cast<std::uint32_t>(neighbour.queue.size()), true};
}

/// RFC 2961 section 5: a summary stands only for what has not changed, and a reload may change what a Path says.
void resend_after_reload(Context& context) {
  if (context.summarised_links == context.config.links) {
    return;
  }
  for (const LinkConfig& before : std::exchange(context.summarised_links, context.config.links)) {
    const LinkConfig& link = context.config.link(before.id);
    if (link.capacity == before.capacity && link.mtu == before.mtu && link.abilities == before.abilities) {
      continue;
    }
    for (LspState& lsp : context.lsps) {
      if (lsp.leaves_by(link.id)) {
        hurry_path(context, lsp);
      }
    }
  }
}

void send_summaries(Context& context, PortId link) {
  resend_after_reload(context);
  Neighbour& neighbour = context.neighbour(link);
  std::vector<std::uint32_t> ids;
  for (const LspState& lsp : context.lsps) {
    for (const std::uint32_t id :
         {context.goes_over(lsp, link) ? lsp.ids.path_sent : 0, lsp.comes_over(link) ? lsp.ids.resv_sent : 0}) {
      // One that is unacknowledged may well have arrived, so only one that waits for its turn is left out.
      if (id != 0 && (!is_pending(neighbour, id) || id - neighbour.first_id < neighbour.started)) {
        ids.push_back(id);
      }
    }
  }
  const std::size_t most = room_for(context.config.link(link), 4);
  for (std::size_t first = 0; first < ids.size(); first += most) {
    neighbour.queue.push_back({encode_summary(next_id(context, neighbour),
                                              std::span(ids).subspan(first, std::min(most, ids.size() - first)))});
    ++context.counters.sent[MessageType::summary_refresh];
  }
}

/// RFC 2961 section 5.4. `disowned` says which ids are to be sent in full.
void resend(Context& context, PortId link, const std::function<bool(std::uint32_t)>& disowned) {
  for (LspState& lsp : context.lsps) {
    if (context.goes_over(lsp, link) && lsp.ids.path_sent != 0 && disowned(lsp.ids.path_sent)) {
      hurry_path(context, lsp);
    }
    if (lsp.comes_over(link) && lsp.ids.resv_sent != 0 && lsp.is_bound() && disowned(lsp.ids.resv_sent)) {
      send_resv(context, lsp);
    }
  }
}

void retransmit(Context& context, Neighbour& neighbour) {
  neighbour.next_retransmission = never;
  neighbour.holding_back = false;
  int probes = 0;
  for (std::size_t index = 0; index < neighbour.started; ++index) {
    Unacknowledged& message = neighbour.queue[index];
    if (!message.bytes.empty() && due(neighbour, message) <= context.now) {
      if (message.tries < max_tries && message.sent > neighbour.answered && ++probes > max_probes) {
        neighbour.holding_back = true;
        continue;
      }
      if (message.tries++ == max_tries) {
        // The next summary will show whether it is missed.
        neighbour.bytes_in_flight -= std::exchange(message.bytes, {}).size();
        continue;
      }
      message.sent = context.now;
      neighbour.ready.push_back(message.bytes);
      ++context.counters.retransmitted;
    }
    if (!message.bytes.empty()) {
      neighbour.next_retransmission = std::min(neighbour.next_retransmission, due(neighbour, message));
    }
  }
  trim(neighbour);
}

}  // namespace

std::uint32_t Context::transmit(PortId link, Message&& message) {
  Neighbour& to = neighbour(link);
  if (to.link_down) {
    return 0;
  }
  ++counters.sent[message.type()];
  if (!to.reduces_refresh) {
    outbox.messages.emplace_back(link, std::move(message));
    return 0;
  }
  const MessageId id = next_id(*this, to);
  to.queue.push_back({encode(message, config.rsvp.enterprise, refresh_reduction_flag, id).value_or(Bytes())});
  if (to.next_summary == never) {
    to.next_summary = now + jittered_refresh(*this);
  }
  return id.number;
}

void set_refresh_reduction(Context& context, PortId link, bool announced) {
  Neighbour& neighbour = context.neighbour(link);
  const bool usable = announced && context.config.link(link).abilities.refresh_reduction;
  // RFC 2961 sections 2 and 4.8: all state is then sent again, with no ids.
  if (std::exchange(neighbour.reduces_refresh, usable) && !usable) {
    cancel_all(neighbour);
    neighbour.next_summary = never;
    resend(context, link, [](std::uint32_t) { return true; });
  }
}

std::size_t room_for(const LinkConfig& link, std::size_t item_size) {
  return (link.mtu - 80 - max_signature_size) / item_size;
}

bool is_pending(const Neighbour& neighbour, std::uint32_t id) {
  const std::uint32_t index = id - neighbour.first_id;
  return index < neighbour.queue.size() && !neighbour.queue[index].bytes.empty();
}

void cancel(Neighbour& neighbour, std::uint32_t id) {
  if (is_pending(neighbour, id)) {
    const std::uint32_t index = id - neighbour.first_id;
    const std::size_t size = std::exchange(neighbour.queue[index].bytes, {}).size();
    neighbour.bytes_in_flight -= index < neighbour.started ? size : 0;
    trim(neighbour);
  }
}

void cancel_all(Neighbour& neighbour) {
  neighbour.first_id += static_cast<std::uint32_t>(std::exchange(neighbour.queue, {}).size());
  neighbour.started = neighbour.bytes_in_flight = 0;
  neighbour.next_retransmission = never;
}

void receive_acknowledgement(Context& context, PortId link, const Acknowledgement& acknowledgement) {
  Neighbour& neighbour = context.neighbour(link);
  const std::uint32_t id = acknowledgement.of.number;
  if (acknowledgement.of.epoch != context.epoch) {
    return;
  }
  if (acknowledgement.negative) {
    neighbour.disowned.push_back(id);
  } else if (is_pending(neighbour, id)) {
    neighbour.answered = std::max(neighbour.answered, neighbour.queue[id - neighbour.first_id].sent);
    neighbour.next_retransmission = neighbour.holding_back ? context.now : neighbour.next_retransmission;
    cancel(neighbour, id);
  }
}

void receive_message_id(Context& context, PortId link, MessageId id) {
  Neighbour& neighbour = context.neighbour(link);
  // RFC 2961 section 4.6.
  if (id.wants_ack) {
    neighbour.acknowledgements.push_back({id});
  }
  // RFC 2961 section 4.5: no message of a new epoch is out of order.
  if (std::exchange(neighbour.epoch, id.epoch).value_or(id.epoch) != id.epoch) {
    neighbour.states = {};
    for (LspState& lsp : context.lsps) {
      lsp.ids.path_heard = lsp.comes_over(link) ? 0 : lsp.ids.path_heard;
      lsp.ids.resv_heard = context.goes_over(lsp, link) ? 0 : lsp.ids.resv_heard;
    }
  }
  context.incoming_id = id.number;
}

void receive_summary(Context& context, PortId link, const Frame& frame) {
  Neighbour& neighbour = context.neighbour(link);
  for (const MessageId id : summarised_in(frame)) {
    bool is_known = false;
    neighbour.states.for_each(id.number, [&](LspState* lsp) {
      const bool is_path = lsp->comes_over(link) && lsp->ids.path_heard == id.number;
      if (neighbour.epoch == id.epoch && (is_path || lsp->ids.resv_heard == id.number)) {
        prolong(context, *lsp, is_path);
        is_known = true;
      }
    });
    // RFC 2961 section 5.3.
    if (!is_known) {
      neighbour.acknowledgements.push_back({id, true});
    }
  }
}

bool take_id(Context& context, PortId link, LspState& lsp, std::uint32_t& heard) {
  const std::uint32_t id = context.incoming_id;
  // RFC 2961 section 4.5.
  if (id != 0 && heard != 0 && static_cast<std::int32_t>(id - heard) < 0) {
    return false;
  }
  forget_id(context, link, lsp, std::exchange(heard, id));
  if (id != 0) {
    context.neighbour(link).states.insert(id, &lsp);
  }
  return true;
}

void forget_id(Context& context, PortId link, LspState& lsp, std::uint32_t heard) {
  if (heard == 0) {
    return;
  }
  auto& states = context.neighbour(link).states;
  const auto is_it = [&](const LspState* held) { return held == &lsp; };
  if (states.find(heard, is_it) != nullptr) {
    states.extract(heard, is_it);
  }
}

void deliver(Context& context, PortId link) {
  Neighbour& neighbour = context.neighbour(link);
  if (std::vector<std::uint32_t> disowned = std::exchange(neighbour.disowned, {}); !disowned.empty()) {
    std::ranges::sort(disowned);
    resend(context, link, [&](std::uint32_t id) { return std::ranges::binary_search(disowned, id); });
  }
  for (std::span<const Acknowledgement> rest = neighbour.acknowledgements; !rest.empty();) {
    const std::size_t count = std::min(rest.size(), room_for(context.config.link(link), 12));
    neighbour.ready.push_back(encode_acknowledgements(rest.first(count)));
    ++context.counters.sent[MessageType::ack];
    rest = rest.subspan(count);
  }
  neighbour.acknowledgements.clear();
  // RFC 3473 section 9.3: nothing is refreshed while the neighbour is awaited.
  const bool silent = liveness_of(context, link) == Liveness::silent;
  if (neighbour.next_summary <= context.now) {
    neighbour.next_summary = context.now + jittered_refresh(context);
    if (!silent && !neighbour.link_down) {
      send_summaries(context, link);
    }
  }
  if (silent) {
    neighbour.next_retransmission = never;
    return;
  }
  if (neighbour.next_retransmission <= context.now ||
      (neighbour.next_retransmission == never && neighbour.started > 0)) {
    retransmit(context, neighbour);
  }
  for (; neighbour.started < neighbour.queue.size() && neighbour.bytes_in_flight < window_bytes; ++neighbour.started) {
    if (Unacknowledged& message = neighbour.queue[neighbour.started]; !message.bytes.empty()) {
      message.sent = context.now;
      message.tries = 1;
      neighbour.bytes_in_flight += message.bytes.size();
      neighbour.next_retransmission = std::min(neighbour.next_retransmission, due(neighbour, message));
      neighbour.ready.push_back(message.bytes);
    }
  }
}

}  // namespace gmpls::rsvp
