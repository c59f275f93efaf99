#include "lib/oam/pinger.h"

#include <utility>

#include <fmt/core.h>

namespace gmpls::oam {
namespace {

/// A reply may be lost on its own way, which says nothing of the LSP. Each wait is longer by this than the last.
constexpr std::chrono::milliseconds first_wait{500};
constexpr int ping_tries = 3;
constexpr int hop_tries = 2;
constexpr int most_silent_hops = 3;
constexpr std::uint32_t most_hops = 254;

bool goes_on(ReturnCode code) {
  return code == ReturnCode::switched || code == ReturnCode::switched_with_change ||
         code == ReturnCode::upstream_unknown;
}

/// A name arrives from the network, and the API can carry it only if it is valid text.
bool is_plain_text(std::string_view name) {
  int owed = 0;
  for (const unsigned char byte : name) {
    if ((owed > 0) != ((byte & 0xc0U) == 0x80) || byte < ' ' || byte > 0xf4) {
      return false;
    }
    owed = owed > 0 ? owed - 1 : std::max(0, std::countl_one(byte) - 1);
  }
  return owed == 0;
}

}  // namespace

void Pinger::start(const std::string& lsp, const IngressEntry& entry, const Output& out, bool each_hop,
                   aols::Tracer::OnTrace done) {
  const LinkConfig& link = config_.link(out.link);
  pending_[next_handle_++] = {
      .lsp = lsp,
      .egress = entry.egresses.empty() ? "the other end" : entry.egresses.front(),
      .target = entry.target.unboxed().value_or(PingTarget()),
      .out = out,
      .each_hop = each_hop,
      .done = std::move(done),
      .hops = {{config_.name}},
      .expected = {link.remote_address, link.remote_address, out.push.empty() ? LabelStack{implicit_null} : out.push,
                   static_cast<std::uint16_t>(link.mtu)},
      .expected_name = link.neighbour};
}

void Pinger::receive(Ipv4 source, ByteView message) {
  auto echo = decode_echo(message, config_.rsvp.enterprise);
  const auto found = echo && echo->is_reply ? pending_.find(echo->handle) : pending_.end();
  if (found == pending_.end() || found->second.step != echo->sequence || found->second.answer) {
    return;
  }
  if (echo->extension && !(is_plain_text(echo->extension->node) && is_plain_text(echo->extension->next_node))) {
    echo->extension.reset();
  }
  found->second.answer = {source, std::move(*echo)};
  found->second.due = {};
}

Pinger::Request Pinger::request_for(std::uint32_t handle, const Pending& pending, std::uint64_t time) const {
  const bool in_passing = pending.has_left_a_tunnel && pending.expected.address != Downstream::all_routers;
  Echo echo{.handle = handle,
            .sequence = pending.step,
            .sent = time,
            .fec = pending.target.sender == Ipv4{} ? Echo::Fec::address : Echo::Fec::session,
            .target = pending.target,
            .extension = Echo::Extension{in_passing}};
  if (pending.step > 0) {
    echo.downstream = pending.expected;
  }
  // RFC 8029 section 4.3.
  const auto ttl = static_cast<std::uint8_t>(pending.step == 0 || in_passing ? 255 : pending.step);
  return {pending.out.link,
          {pending.out.push, ttl,
           echo_packet(config_.router_id, {0x7f000001}, echo_port, 1, true, encode(echo, config_.rsvp.enterprise))}};
}

aols::ProbeHop Pinger::hop_of(const Pending& pending, const Answer& answer) {
  const Echo& echo = answer.echo;
  const bool was_expected = pending.step > 0 && pending.expected.address != Downstream::all_routers;
  aols::ProbeHop hop{to_string(answer.source)};
  if (echo.extension) {
    hop.node = echo.extension->node;
  } else if (answer.source == pending.target.endpoint) {
    hop.node = pending.egress;
  } else if (was_expected && !pending.expected_name.empty() && echo.code != ReturnCode::mismatch) {
    hop.node = pending.expected_name;
  }
  if (echo.arrival) {
    hop.stack = echo.arrival->stack;
  } else if (was_expected) {
    std::ranges::remove_copy(pending.expected.labels, std::back_inserter(hop.stack), implicit_null);
  } else {
    hop.stack_unknown = true;
  }
  return hop;
}

std::optional<aols::Trace> Pinger::end_step(Pending& pending) {
  const std::optional<Answer> answer = std::exchange(pending.answer, std::nullopt);
  if (pending.step == 0) {
    pending.end = answer;
    if (answer && !pending.each_hop) {
      pending.hops.push_back(hop_of(pending, *answer));
    }
    return pending.each_hop ? std::nullopt : std::optional(conclude(pending, answer));
  }
  if (!answer) {
    aols::ProbeHop& hop = pending.hops.emplace_back(hop_of(pending, {pending.expected.address}));
    hop.silent = true;
    hop.node = hop.stack_unknown ? "?" : hop.node;
    pending.expected = {};
    return ++pending.silent_hops < most_silent_hops && pending.step < most_hops
               ? std::nullopt
               : std::optional(conclude(pending, std::nullopt));
  }
  pending.silent_hops = 0;
  pending.hops.push_back(hop_of(pending, *answer));
  const Echo& echo = answer->echo;
  // Some routers give no return code at all.
  const bool is_mute_transit = echo.code == ReturnCode::none && (!pending.end || pending.end->source != answer->source);
  if ((!goes_on(echo.code) && !is_mute_transit) || pending.step == most_hops) {
    return conclude(pending, answer);
  }
  pending.expected = echo.downstream.value_or(Downstream());
  pending.expected_name = echo.extension ? echo.extension->next_node : "";
  const LabelStack& next = pending.expected.labels;
  pending.has_left_a_tunnel |= echo.extension && next.size() > 1 && next.front() == implicit_null;
  return std::nullopt;
}

aols::Trace Pinger::conclude(Pending& pending, const std::optional<Answer>& last) {
  aols::Trace trace{pending.lsp, {{.hops = std::move(pending.hops)}}};
  aols::Probe& probe = trace.branches.front();
  if (!last && pending.end) {
    pending.step = 0;
    probe.hops.push_back(hop_of(pending, *pending.end));
  }
  while (probe.hops.back().silent) {
    probe.hops.pop_back();
  }
  const std::string& node = probe.hops.back().node;
  const std::optional<Answer>& decisive = last ? last : pending.end;
  const ReturnCode code = decisive ? decisive->echo.code : ReturnCode::switched;
  const bool arrived = code == ReturnCode::egress || code == ReturnCode::none;
  if (goes_on(code) || (arrived && !pending.end)) {
    trace.fault = fmt::format("no answer to an LSP ping came back from {}", pending.egress);
    *trace.fault += probe.hops.size() > 1 ? "; it was last seen at " + node : "";
  } else if (arrived) {
    probe.fate = aols::Fate::delivered;
  } else if (code == ReturnCode::no_label || code == ReturnCode::no_forwarding) {
    probe.fate = code == ReturnCode::no_label ? aols::Fate::unknown_label : aols::Fate::link_down;
    trace.fault = fmt::format("the probe was dropped at {}: {}", node, to_string(probe.fate));
  } else {
    trace.fault = fmt::format("{} refused the LSP ping: {}", node, to_string(code));
  }
  return trace;
}

std::vector<Pinger::Request> Pinger::advance(TimePoint now, std::uint64_t time) {
  std::vector<Request> requests;
  std::vector<std::pair<aols::Tracer::OnTrace, aols::Trace>> ended;
  for (auto place = pending_.begin(); place != pending_.end();) {
    Pending& pending = place->second;
    if (pending.due <= now && (pending.answer || pending.tries == (pending.step == 0 ? ping_tries : hop_tries))) {
      if (auto trace = end_step(pending)) {
        ended.emplace_back(std::move(pending.done), std::move(*trace));
        place = pending_.erase(place);
        continue;
      }
      ++pending.step;
      pending.tries = 0;
    }
    if (pending.due <= now) {
      pending.due = now + first_wait * ++pending.tries;
      requests.push_back(request_for(place->first, pending, time));
    }
    ++place;
  }
  // These may start more traces.
  for (auto& [done, trace] : ended) {
    done(std::move(trace));
  }
  return requests;
}

TimePoint Pinger::next_deadline() const {
  TimePoint next = never;
  for (const auto& [handle, pending] : pending_) {
    next = std::min(next, pending.due);
  }
  return next;
}

}  // namespace gmpls::oam
