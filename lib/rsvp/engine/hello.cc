#include "lib/rsvp/engine/hello.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/link_failure.h"
#include "lib/rsvp/engine/restart.h"

namespace gmpls::rsvp {
namespace {

/// RFC 3209 section 5.3 says 3.5 intervals. They are counted as this node's Hello timer fires, not in time, so a stall
/// here is not blamed on the neighbour.
constexpr int hellos_to_miss = 4;

bool uses_hello(const Context& context, PortId link) {
  return context.config.rsvp.hello.count() > 0 && context.config.link(link).abilities.hello;
}

/// The node-id adjacency that watches the link's neighbour, if one does.
NodeAdjacency* watcher_of(Context& context, PortId link) {
  const auto found = std::ranges::find_if(context.node_adjacencies, [&](const NodeAdjacency& adjacency) {
    return (adjacency.liveness == Liveness::up || adjacency.liveness == Liveness::silent) &&
           context.config.link(link).leads_to(adjacency.ends.second);
  });
  return found == context.node_adjacencies.end() ? nullptr : &*found;
}

std::vector<PortId> channels_to(const Context& context, Ipv4 neighbour) {
  std::vector<PortId> channels;
  for (const LinkConfig& link : context.config.links) {
    if (link.leads_to(neighbour)) {
      channels.push_back(link.id);
    }
  }
  return channels;
}

/// The procedures of one adjacency, of either kind.
class Exchange {
 public:
  Exchange(Context& context, PortId link) : context_(context), state_(context.neighbour(link).adjacency), link_(link) {}
  Exchange(Context& context, NodeAdjacency& adjacency)
      : context_(context), state_(adjacency), link_(adjacency.link), ends_(adjacency.ends) {}

  void send_request() { send(true, state_.liveness == Liveness::up ? state_.instance : 0); }

  void receive(const Hello& hello) {
    const bool changed = state_.instance != 0 && hello.source_instance != state_.instance;
    const Liveness before = state_.liveness;
    bool restarted = false;
    if (hello.source_instance == 0) {
      // RFC 3209 section 5.3.
      fall_silent("its Hello has no instance");
    } else if (changed && !hello.restart && !restart_ability_of_node()) {
      // RFC 3209 section 5.3: it has reset, and offers no way to recover.
      note_restart();
      lose();
    } else if (changed || reflects_instance(hello)) {
      accept(hello);
      restarted = changed && hello.restart;
    }
    // RFC 3209 section 5.3: every request is answered. That goes first, since it is how a restarted node learns what
    // this one can do.
    if (hello.request) {
      state_.asked_since_beat = true;
      send(false, hello.source_instance);
    }
    if (restarted) {
      recover(hello);
    } else if (state_.liveness == Liveness::up) {
      resume(before);
    }
  }

  void note_sign_of_life(bool hello) {
    if (state_.liveness == Liveness::up) {
      // Any message counts as a sign of life, so a neighbour that is too busy to send Hellos is not lost.
      state_.missed_hellos = 0;
    } else if (state_.liveness == Liveness::silent && !hello) {
      state_.speaks = true;
    } else if (state_.liveness == Liveness::lost && !hello) {
      stop_watching();
    }
  }

  void beat() {
    if (state_.liveness == Liveness::up && ++state_.missed_hellos > hellos_to_miss) {
      // RFC 3209 section 5.3.
      fall_silent("its Hellos have stopped");
    } else if (state_.liveness == Liveness::silent && state_.speaks && ++state_.missed_hellos > hellos_to_miss) {
      stop_watching();
    } else if (state_.lost_at <= context_.now) {
      lose();
    }
    // RFC 3209 section 5.3: the neighbour's requests make this node's needless.
    if (!std::exchange(state_.asked_since_beat, false)) {
      send_request();
    }
  }

 private:
  /// This adjacency's Hello instance. The engine's instance is odd, so this is never zero (RFC 3209 section 5.2).
  std::uint32_t own_instance() const { return context_.instance + 2 * state_.losses; }
  std::vector<PortId> channels() const { return ends_ ? channels_to(context_, ends_->second) : std::vector{link_}; }
  void complain(std::string cause) { context_.outbox.complaints.push_back({link_, std::move(cause)}); }

  /// Some routers announce graceful restart on their node-id Hellos only.
  std::optional<Hello::Restart> restart_ability_of_node() const {
    const NodeAdjacency* watcher = ends_ ? nullptr : watcher_of(context_, link_);
    return watcher != nullptr ? watcher->restart : std::nullopt;
  }

  void send(bool request, std::uint32_t destination_instance) {
    Neighbour& neighbour = context_.neighbour(link_);
    if (neighbour.link_down) {
      return;
    }
    const RsvpConfig& rsvp = context_.config.rsvp;
    Hello hello{request, own_instance(), destination_instance};
    // RFC 3473 section 9.2: it is in every Hello.
    if (rsvp.restart_time.count() > 0) {
      // RFC 3473 section 9.5.2. The recovery time is still announced after recovery has ended, or a neighbour that
      // hears of the restart late would think that we had lost our labels. It is zero once we have lost the neighbour,
      // since we then dropped its LSPs.
      const bool kept = context_.kept_forwarding && state_.losses == 0;
      hello.restart = {rsvp.restart_time, kept ? rsvp.recovery_time : std::chrono::milliseconds(0)};
      // RFC 5063 section 4.4.2.
      hello.wants_recovery_paths = kept;
    }
    Bytes bytes = encode_hello(hello, context_.flags_for(link_));
    if (ends_) {
      // RFC 4558 section 3.
      neighbour.addressed.emplace_back(*ends_, std::move(bytes));
    } else {
      neighbour.ready.push_back(std::move(bytes));
    }
    ++context_.counters.sent[MessageType::hello];
  }

  /// Checks that the Hello echoes our instance, and returns whether to believe it. RFC 3209 section 5.3: a wrong
  /// instance in an acknowledgement is a loss at once, and in requests only if it persists.
  bool reflects_instance(const Hello& hello) {
    if (hello.destination_instance == own_instance() || (hello.request && hello.destination_instance == 0)) {
      state_.wrong_reflections = 0;
      return true;
    }
    const bool tolerated = hello.request && ++state_.wrong_reflections <= hellos_to_miss;
    if (!tolerated) {
      fall_silent("its Hellos give this node a wrong instance");
    }
    // A neighbour cannot know at once that this node has restarted.
    return tolerated && (state_.liveness == Liveness::up || state_.liveness == Liveness::unheard);
  }

  void accept(const Hello& hello) {
    state_.liveness = Liveness::up;
    state_.instance = hello.source_instance;
    state_.restart = hello.restart;
    state_.missed_hellos = 0;
    state_.lost_at = never;
  }

  /// RFC 3473 section 9.3: the loss waits for the restart time that the neighbour announced.
  void fall_silent(std::string cause) {
    if (state_.liveness != Liveness::up) {
      return;
    }
    complain(std::move(cause));
    const auto restart = state_.restart ? state_.restart : restart_ability_of_node();
    if (!restart || restart->restart_time.count() == 0) {
      lose();
      return;
    }
    state_.liveness = Liveness::silent;
    state_.missed_hellos = 0;
    state_.speaks = false;
    state_.lost_at = restart->restart_time == Hello::Restart::indefinite ? never : context_.now + restart->restart_time;
  }

  /// RFC 3209 section 5.3: this node starts again with a new instance, and knows none of the neighbour's.
  void lose() {
    state_ = {.liveness = Liveness::lost, .losses = state_.losses + 1};
    for (const PortId channel : channels()) {
      cancel_all(context_.neighbour(channel));
      abandon_lsps_over(context_, channel);
    }
  }

  /// RFC 3209 sections 5.3 and 5.5: Hello is optional, and changes the handling of no other message.
  void stop_watching() {
    state_.lost_at = never;
    resume(std::exchange(state_.liveness, Liveness::unheard));
  }

  void resume(Liveness before) {
    if (before != Liveness::lost && before != Liveness::silent) {
      return;
    }
    for (const PortId channel : channels()) {
      Neighbour& neighbour = context_.neighbour(channel);
      if (before == Liveness::lost) {
        resignal_over(context_, channel);
      } else if (neighbour.reduces_refresh) {
        // RFC 3473 section 9.4.
        neighbour.next_summary = context_.now;
      }
    }
  }

  void note_restart() {
    ++context_.neighbour(link_).restarts;
    complain("it has restarted");
  }

  /// RFC 3473 section 9.5.3. The neighbour's other adjacencies will show the same restart, and must not report it too.
  void recover(const Hello& hello) {
    note_restart();
    NodeAdjacency* watcher = watcher_of(context_, link_);
    const auto forget = [&](Adjacency& other) {
      if (&other != &state_) {
        other = {.losses = other.losses};
      }
    };
    for (const PortId channel : watcher != nullptr ? channels_to(context_, watcher->ends.second) : channels()) {
      forget(context_.neighbour(channel).adjacency);
      neighbour_restarted(context_, channel, hello);
    }
    if (watcher != nullptr) {
      forget(*watcher);
    }
  }

  Context& context_;
  Adjacency& state_;
  PortId link_;
  /// Set for a node-id adjacency.
  std::optional<IpEnds> ends_;
};

/// RFC 4558 section 3: a Hello to or from a router id is no part of the link's own exchange.
NodeAdjacency* node_adjacency_for(Context& context, const LinkConfig& link, const IpEnds& received) {
  const auto [source, destination] = received;
  const bool to_this_node = destination == link.local_address || destination == context.config.router_id;
  if (!to_this_node || !link.leads_to(source) || received == IpEnds(link.remote_address, link.local_address)) {
    return nullptr;
  }
  auto& all = context.node_adjacencies;
  const auto found = std::ranges::find(all, IpEnds(destination, source), &NodeAdjacency::ends);
  NodeAdjacency& adjacency = found != all.end() ? *found : all.emplace_back();
  adjacency.ends = {destination, source};
  adjacency.link = link.id;
  return &adjacency;
}

}  // namespace

void receive_hello(Context& context, PortId link, const Hello& hello, const std::optional<IpEnds>& ends) {
  if (!uses_hello(context, link)) {
    return;
  }
  NodeAdjacency* by_node_id = ends ? node_adjacency_for(context, context.config.link(link), *ends) : nullptr;
  Exchange exchange = by_node_id != nullptr ? Exchange(context, *by_node_id) : Exchange(context, link);
  exchange.receive(hello);
}

void greet(Context& context, PortId link) {
  if (uses_hello(context, link) && !context.config.link(link).control) {
    Exchange(context, link).send_request();
  }
}

void run_hellos(Context& context) {
  if (context.now < context.next_hello) {
    return;
  }
  context.next_hello = context.now + context.config.rsvp.hello;
  for (const LinkConfig& link : context.config.links) {
    if (!uses_hello(context, link.id)) {
      // A reload may have turned Hello off for this link.
      Adjacency& adjacency = context.neighbour(link.id).adjacency;
      adjacency = {.losses = adjacency.losses};
    } else if (!link.control) {
      Exchange(context, link.id).beat();
    }
  }
  std::erase_if(context.node_adjacencies, [&](const NodeAdjacency& it) { return !uses_hello(context, it.link); });
  for (NodeAdjacency& adjacency : context.node_adjacencies) {
    Exchange(context, adjacency).beat();
  }
}

void note_sign_of_life(Context& context, PortId link, MessageType type) {
  Exchange(context, link).note_sign_of_life(type == MessageType::hello);
  for (NodeAdjacency& adjacency : context.node_adjacencies) {
    if (context.config.link(link).leads_to(adjacency.ends.second)) {
      Exchange(context, adjacency).note_sign_of_life(type == MessageType::hello);
    }
  }
}

Liveness liveness_of(Context& context, PortId channel) {
  const Liveness own = context.neighbour(channel).adjacency.liveness;
  const NodeAdjacency* watcher = own == Liveness::up ? nullptr : watcher_of(context, channel);
  return watcher != nullptr ? watcher->liveness : own;
}

bool awaits_greeting(Context& context, PortId channel) {
  return context.now < context.greetings_end && liveness_of(context, channel) == Liveness::unheard &&
         uses_hello(context, channel);
}

}  // namespace gmpls::rsvp
