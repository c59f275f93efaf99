#include "lib/rsvp/engine/hello.h"

#include "lib/rsvp/engine/delivery.h"
#include "lib/rsvp/engine/link_failure.h"
#include "lib/rsvp/engine/restart.h"

namespace gmpls::rsvp {
namespace {

/// RFC 3209 section 5.3 says 3.5 intervals. They are counted in this node's own beats, so a stall here is not blamed
/// on the neighbour.
constexpr int hellos_to_miss = 4;

bool uses_hello(const Context& context, LinkId link) {
  return context.config.rsvp.hello.count() > 0 && context.config.link(link).abilities.hello;
}

}  // namespace

bool awaits_greeting(Context& context, LinkId link) {
  return context.now < context.greetings_end && context.neighbour(link).liveness == Liveness::unheard &&
         uses_hello(context, link);
}

void send_hello(Context& context, LinkId link, bool request) {
  Neighbour& neighbour = context.neighbour(link);
  if (!uses_hello(context, link) || neighbour.link_down) {
    return;
  }
  const RsvpConfig& rsvp = context.config.rsvp;
  Hello hello{request, context.instance, neighbour.liveness == Liveness::up ? neighbour.instance : 0};
  if (rsvp.restart_time.count() > 0) {
    // It stays set after the recovery, since a neighbour that hears of the restart late must not take it for a cold
    // one.
    hello.restart = {rsvp.restart_time, context.kept_forwarding ? rsvp.recovery_time : std::chrono::milliseconds(0)};
    hello.wants_recovery_paths = true;
  }
  neighbour.ready.push_back(encode_hello(hello, context.flags_for(link)));
  ++context.counters.sent[MessageType::hello];
}

void receive_hello(Context& context, LinkId link, const Hello& hello) {
  if (!uses_hello(context, link) || hello.source_instance == 0) {
    return;
  }
  Neighbour& neighbour = context.neighbour(link);
  const std::uint32_t known = std::exchange(neighbour.instance, hello.source_instance);
  const Liveness before = std::exchange(neighbour.liveness, Liveness::up);
  neighbour.restart = hello.restart;
  neighbour.missed_hellos = 0;
  neighbour.lost_at = never;
  if (hello.request) {
    neighbour.asked_since_beat = true;
    send_hello(context, link, false);
  }
  if (known != 0 && known != hello.source_instance) {
    ++neighbour.restarts;
    context.outbox.complaints.push_back({link, "it has restarted"});
    neighbour_restarted(context, link, hello);
  } else if (before == Liveness::lost) {
    resignal(context, link);
  } else if (before == Liveness::silent && neighbour.reduces_refresh) {
    neighbour.next_summary = context.now;
  }
}

void run_hellos(Context& context) {
  if (context.now < context.next_hello) {
    return;
  }
  context.next_hello = context.now + context.config.rsvp.hello;
  for (const LinkConfig& link : context.config.links) {
    Neighbour& neighbour = context.neighbour(link.id);
    if (neighbour.liveness == Liveness::up && uses_hello(context, link.id) &&
        ++neighbour.missed_hellos > hellos_to_miss) {
      neighbour.liveness = Liveness::silent;
      neighbour.lost_at = context.now + (neighbour.restart ? neighbour.restart->restart_time : Duration());
      context.outbox.complaints.push_back({link.id, "its Hellos have stopped"});
    }
    if (neighbour.lost_at <= context.now) {
      neighbour.liveness = Liveness::lost;
      neighbour.lost_at = never;
      cancel_all(neighbour);
      abandon_lsps(context, link.id);
    }
    if (!std::exchange(neighbour.asked_since_beat, false)) {
      send_hello(context, link.id, true);
    }
  }
}

}  // namespace gmpls::rsvp
