// What a node holds for one LSP.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lib/base/time.h"
#include "lib/labels/binding.h"
#include "lib/node/bandwidth.h"
#include "lib/rsvp/engine/wavelength_state.h"
#include "lib/rsvp/wire/messages.h"

namespace gmpls::rsvp {

/// Where a Path goes next, and how its explicit route is changed on the way.
struct NextHop {
  LinkId link{};
  /// The subobjects that describe this node.
  std::uint16_t consumed = 0;
  /// Set on the way to a loose hop, since the next node must find itself first in the route.
  bool prepend = false;
  bool operator==(const NextHop&) const = default;
};

/// What the Path asks of this node's labels.
struct StackPlan {
  Depth in = 1;
  /// If the Path does not say, downstream may give one label or none.
  std::optional<Depth> out;
  Sharing sharing = Sharing::shared;
  bool operator==(const StackPlan&) const = default;
};

/// The Resv from downstream.
struct Reservation {
  Style style{};
  TrafficSpec flowspec;
  LabelStack stack;
  std::optional<RouteObject> record;
  std::vector<RawObject> passed_on;
  std::optional<AdminStatus> admin;
  TimeValues time;
  bool operator==(const Reservation&) const = default;
};

struct Timers {
  TimePoint send_path = never;
  TimePoint send_resv = never;
  TimePoint path_expiry = never;
  TimePoint resv_expiry = never;
  /// At an ingress: when a setup is given up, or a replaced LSP is torn down.
  TimePoint ingress = never;
  /// When the LSP next comes up in the timer queue.
  TimePoint queued = never;
  TimePoint path_heard;
  /// The wait before a Path that got no answer is sent again.
  Duration retry{};
};

/// Of the latest messages about a state, with neighbours that use ids. Zero for none.
struct MessageIds {
  std::uint32_t path_sent = 0;
  std::uint32_t resv_sent = 0;
  std::uint32_t path_heard = 0;
  std::uint32_t resv_heard = 0;
};

struct HeadEnd;

/// The path and reservation state of one sender in one session. It is most of a node's memory, and just fits one of
/// the allocator's sizes, 896 bytes; the next is 1,024.
struct LspState {
  /// As received; at the ingress, as if it had been.
  Path path;
  std::optional<LinkId> in_link;
  std::optional<NextHop> next;
  StackPlan stacks;
  BandwidthHold bandwidth;
  std::optional<Reservation> reservation;
  std::optional<Binding> binding;
  Timers timers;
  /// Set at the ingress.
  HeadEnd* head_end = nullptr;
  MessageIds ids;
  /// The label that upstream held when this node restarted.
  std::optional<Label> recovered;
  /// Names the confirmation that `binding` waits for; zero once the switch has it.
  std::uint32_t awaited = 0;
  /// A Resv has gone upstream, and no ResvTear since.
  bool told_upstream = false;
  /// That neighbour has restarted, and has not spoken of the LSP since.
  bool previous_restarted = false;
  bool next_restarted = false;
  /// At the ingress: it has lost its bandwidth, and must be admitted again.
  bool pre_empted = false;
  /// Set if its labels are wavelengths.
  std::unique_ptr<WavelengthState> wavelength;

  bool is_bound() const { return binding && awaited == 0; }
  bool leaves_by(LinkId link) const { return next && next->link == link; }
};

}  // namespace gmpls::rsvp
