// LSPs with stacks of packet labels. The planner places them, in the same label tables as the nodes have.
#include "lib/network/input_error.h"
#include "lib/pce/state.h"
#include "lib/plan/planning.h"

namespace gmpls::pce {
namespace {

/// One LSP is placed on the PCE's own thread, so a solver that was asked for must not take long over it.
constexpr Seconds solver_time{0.5};

class PacketBooking : public Booking {
 public:
  explicit PacketBooking(Occupancy::Placement placement) : placement_(std::move(placement)) {}
  const Lsp& lsp() const override { return placement_.lsp(); }

 private:
  Occupancy::Placement placement_;
};

/// If the LSP's method was in a plug-in that has since been removed, the default is used, so that the LSP can come up.
const std::string& method_for(const State& state, const Request& request) {
  if (request.method.empty()) {
    return state.settings.method;
  }
  try {
    state.registry.method(request.method);
    return request.method;
  } catch (const InputError&) {
    return state.settings.method;
  }
}

class PacketLabels : public LabelKind {
 public:
  tl::expected<Chosen, Failure> choose(State& state, const Request& request, Demand demand,
                                       const Closed& closed) const override {
    const Problem problem{.live = state.books->packets,
                          .demands = {std::move(demand)},
                          .unusable = closed.down,
                          .options = {.time_limit = solver_time},
                          .avoided = closed.avoided};
    try {
      Plan plan = make_plan(state.registry, method_for(state, request), problem);
      if (plan.lsps.empty()) {
        return tl::unexpected(Failure{Cause::no_room, "", std::move(plan.blocked.front().reason)});
      }
      return Chosen{std::move(plan.lsps.front()), std::move(plan.bypasses)};
    } catch (const InputError& error) {
      return tl::unexpected(Failure{Cause::unsupported, "", error.what()});
    }
  }

  tl::expected<std::unique_ptr<Booking>, Failure> book(Books& books, const Lsp& lsp,
                                                       const LspOptions& /*options*/) const override {
    auto placement = books.packets.place(lsp);
    if (!placement) {
      return tl::unexpected(Failure{Cause::no_room, "", std::move(placement.error())});
    }
    return std::make_unique<PacketBooking>(std::move(*placement));
  }

  std::unique_ptr<Booking> record(Books& books, const Lsp& lsp, const LspOptions& /*options*/) const override {
    auto placement = books.packets.record(lsp);
    return placement ? std::make_unique<PacketBooking>(std::move(placement)) : nullptr;
  }

  std::optional<Failure> excess(const Books& books, const Lsp& lsp, const Hop& hop) const override {
    const Network& network = books.packets.network();
    if (lsp.bandwidth > Rate{} && books.packets.excess(hop.link) > Rate{}) {
      return Failure{Cause::link_full, network.describe(hop.link)};
    }
    if (hop.depth > 0 && books.packets.has_too_many_labels(hop.link)) {
      return Failure{Cause::node_full, network.node(network.link(hop.link).to).name};
    }
    return std::nullopt;
  }

  bool is_planned() const override { return true; }
};

}  // namespace

const LabelKind& packet_labels() {
  static const PacketLabels kind;
  return kind;
}

}  // namespace gmpls::pce
