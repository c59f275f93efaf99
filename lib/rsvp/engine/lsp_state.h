// What a node holds for one LSP.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lib/base/time.h"
#include "lib/labels/binding.h"
#include "lib/node/bandwidth.h"
#include "lib/rsvp/engine/common_objects.h"
#include "lib/rsvp/engine/reverse_state.h"
#include "lib/rsvp/engine/wavelength_state.h"
#include "lib/rsvp/wire/messages.h"

namespace gmpls::rsvp {

/// Where a Path goes next, and how its explicit route is changed on the way.
struct NextHop {
  /// Where the route has labels for the link: after the name of this node's end of it, or of the far end.
  enum class Labels : std::uint8_t { none, at_near_end, at_far_end };

  PortId link{};
  /// The subobjects that describe this node.
  std::uint16_t consumed = 0;
  /// Set on the way to a loose hop, since the next node must find itself first in the route.
  bool prepend = false;
  Labels labels = Labels::none;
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
  /// The top label as it came, which tells the two nulls apart and has a wavelength's Identifier.
  Label advertised{};
  Shared<ResvObjects> objects;
  LabelStack stack;
  std::optional<RouteObject> record;

  std::optional<AdminStatus> admin;
  TimeValues time;
  /// Who asked for a confirmation that is still to be passed upstream. Zero for nobody.
  Ipv4 confirm_to;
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
/// the allocator's sizes, 640 bytes; the next is 768.
struct LspState {
  /// As received; at the ingress, as if it had been.
  Path path;
  std::optional<PortId> in_link;
  std::optional<NextHop> next;
  StackPlan stacks;
  BandwidthHold bandwidth;
  std::optional<Reservation> reservation;
  std::optional<Binding> binding;
  Timers timers;
  /// Set at the ingress.
  HeadEnd* head_end = nullptr;
  MessageIds ids;
  /// The link by which the Path came, which may serve other links than its own. It has no meaning at the ingress.
  PortId in_channel{};
  /// The label that upstream held when this node restarted. A null for none.
  Label recovered = explicit_null;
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
  /// Set if it is bidirectional.
  std::unique_ptr<ReverseState> reverse;

  bool is_bound() const { return binding && awaited == 0; }
  bool leaves_by(PortId link) const { return next && next->link == link; }
  bool comes_over(PortId channel) const { return in_link && in_channel == channel; }
  std::optional<Label> recovery_label() const {
    return recovered < first_label ? std::nullopt : std::optional(recovered);
  }
  /// At the ingress: it was torn down at the wish of a node downstream, and is not signalled again.
  bool is_deleted() const { return !in_link && path.admin && path.admin->has(AdminStatus::deleting); }
  /// At the ingress: it holds no bandwidth, and takes no Resv.
  bool is_withdrawn() const { return pre_empted || is_deleted(); }
};

}  // namespace gmpls::rsvp
