#include "lib/aols/tracer.h"

#include <utility>

#include <fmt/core.h>

namespace gmpls::aols {

void Tracer::start(const std::string& lsp, bool each_hop, TimePoint now, OnTrace done) {
  const Bank::Ingress* ingress = switch_.ingress_for(lsp);
  if (ingress == nullptr) {
    done({lsp, {}, "the ingress switch has no entry for it"});
    return;
  }
  pending_[++last_id_] = {{lsp}, ingress->entry.egresses, {}, now + timeout, std::move(done)};
  switch_.send_probe(lsp, last_id_, each_hop);
}

void Tracer::note(Pending& pending, Probe reply) {
  const std::string& node = reply.hops.back().node;
  if (reply.fate == Fate::forwarded) {
    if (!pending.furthest || pending.furthest->hops.size() < reply.hops.size()) {
      pending.furthest = std::move(reply);
    }
    return;
  }
  if (reply.fate != Fate::delivered) {
    pending.trace.fault = fmt::format("the probe was dropped at {}: {}", node, to_string(reply.fate));
  } else if (!pending.unreached.empty() && std::erase(pending.unreached, node) == 0) {
    pending.trace.fault = fmt::format("the probe was misdelivered at {}", node);
  }
  pending.trace.branches.push_back(std::move(reply));
}

void Tracer::finish(std::map<std::uint64_t, Pending>::iterator place) {
  Pending pending = std::move(place->second);
  pending_.erase(place);
  // The far end of a bidirectional LSP does not know the name of the node at which the reverse direction ends.
  if (pending.unreached.empty() && pending.trace.branches.empty()) {
    pending.unreached.emplace_back("the other end");
  }
  if (!pending.trace.fault && !pending.unreached.empty()) {
    pending.trace.fault = fmt::format("the probe did not come back from {}", pending.unreached.front());
    if (pending.furthest) {
      *pending.trace.fault += fmt::format("; it was last seen at {}", pending.furthest->hops.back().node);
      pending.trace.branches.push_back(std::move(*pending.furthest));
    }
  }
  pending.done(std::move(pending.trace));
}

void Tracer::advance(TimePoint now) {
  // Loop, because a callback may start more traces, and a probe that is dropped at this switch is answered at once.
  while (!switch_.outbox().replies.empty() || next_deadline() <= now) {
    for (Probe& reply : std::exchange(switch_.outbox().replies, {})) {
      if (const auto place = pending_.find(reply.id); place != pending_.end()) {
        note(place->second, std::move(reply));
        if (place->second.trace.fault || (place->second.unreached.empty() && !place->second.trace.branches.empty())) {
          finish(place);
        }
      }
    }
    while (next_deadline() <= now) {
      finish(pending_.begin());
    }
  }
}

}  // namespace gmpls::aols
