// LSPs whose labels are wavelengths. The books count the channels that they take on each fibre. A route is chosen on
// which a channel is free all the way, and signalling picks the channel. They hold no correlator and no packet
// bandwidth.
#include <algorithm>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/pce/state.h"
#include "lib/plan/lightpath.h"
#include "lib/plan/protected_routing.h"

namespace gmpls::pce {
namespace {

std::uint32_t channels_on(const Books& books, LinkId fibre) {
  return std::min(books.packets.network().link(fibre).wavelengths.value_or(max_channels), max_channels);
}

std::vector<LinkId> fibres_for(LinkId link, const LspOptions& options) {
  return options.wavelength->bidirectional ? std::vector{link, opposite(link)} : std::vector{link};
}

std::optional<LinkId> full_fibre(const Books& books, LinkId link, const LspOptions& options) {
  for (const LinkId fibre : fibres_for(link, options)) {
    if (books.wavelengths[fibre] >= channels_on(books, fibre)) {
      return fibre;
    }
  }
  return std::nullopt;
}

/// As the node that sends on the fibre last reported them. Nodes may have different grids, so the channels are given
/// as the ingress counts them.
ChannelSet free_channels(const State& state, const Request& request, LinkId fibre) {
  const Peer& sender = state.peer(state.network().link(fibre).from);
  const Grid& grid = state.peers.at(request.ingress).config.grid;
  const auto used = sender.spectrum.used.find(state.te.port(fibre).id);
  const bool is_restricted = request.options.label_set && sender.config.name == request.ingress;
  ChannelSet channels;
  for (std::uint32_t number = 0; number < channels_on(*state.books, fibre); ++number) {
    const auto own = static_cast<Channel>(number);
    const Label wavelength = sender.config.grid.label_of(own);
    const bool is_free = used == sender.spectrum.used.end() || !used->second.contains(own);
    if (const auto channel = grid.channel_of(wavelength);
        channel && is_free && (!is_restricted || request.options.label_set->contains(wavelength))) {
      channels.insert(*channel);
    }
  }
  return channels;
}

bool has_channel(const State& state, const Request& request, const Closed& closed, LinkId link) {
  return !closed.has(link) && !state.peer(state.network().link(link).to).router &&
         !full_fibre(*state.books, link, request.options);
}

/// Chooses both routes together, for when the best route has no disjoint partner. It requires only that each fibre has
/// some free channel.
tl::expected<Chosen, Failure> choose_pair(const State& state, const Request& request, const Demand& demand,
                                          const Closed& closed) {
  const Network& network = state.network();
  RouteBounds bounds(network, closed.down);
  const auto cost = [&](LinkId link) {
    return has_channel(state, request, closed, link) ? std::optional(bounds.extent(link).metric) : std::nullopt;
  };
  const auto pair = cheapest_pair(bounds, RiskMap(network), pair_request(bounds, demand, cost));
  if (!pair) {
    return tl::unexpected(Failure{Cause::no_room, "", no_pair_reason(network, demand, pair.error())});
  }
  const Depth last = network.rules.last_hop_depth();
  return Chosen{lsp_of(demand, {.hops = flat_hops(pair->working, last), .standby = flat_hops(pair->standby, last)})};
}

class WavelengthBooking : public Booking {
 public:
  WavelengthBooking(Books& books, Lsp lsp, const LspOptions& options) : books_(books), lsp_(std::move(lsp)) {
    for (const Hop& hop : lsp_.hops) {
      for (const LinkId fibre : fibres_for(hop.link, options)) {
        fibres_.push_back(fibre);
        ++books_.wavelengths[fibre];
      }
    }
  }
  WavelengthBooking(const WavelengthBooking&) = delete;
  WavelengthBooking& operator=(const WavelengthBooking&) = delete;
  ~WavelengthBooking() override {
    for (const LinkId fibre : fibres_) {
      --books_.wavelengths[fibre];
    }
  }

  const Lsp& lsp() const override { return lsp_; }

 private:
  Books& books_;
  Lsp lsp_;
  std::vector<LinkId> fibres_;
};

class WavelengthLabels : public LabelKind {
 public:
  tl::expected<Chosen, Failure> choose(State& state, const Request& request, Demand demand,
                                       const Closed& closed) const override {
    auto working = choose_route(state, request, demand, closed);
    if (!working || demand.protection() != Protect::path) {
      return working;
    }
    Closed apart = closed;
    RiskMap(state.network()).add_conflicts(gmpls::links_of(working->hops), demand.disjoint, apart.avoided);
    if (auto standby = choose_route(state, request, standby_demand(demand), apart)) {
      working->standby = std::move(standby->hops);
      return working;
    }
    return choose_pair(state, request, demand, closed);
  }

  tl::expected<std::unique_ptr<Booking>, Failure> book(Books& books, const Lsp& lsp,
                                                       const LspOptions& options) const override {
    for (const Hop& hop : lsp.hops) {
      if (const auto full = full_fibre(books, hop.link, options)) {
        return tl::unexpected(Failure{Cause::no_room, "",
                                      fmt::format("all {} wavelengths of the link {} are in use",
                                                  books.wavelengths[*full], books.packets.network().describe(*full))});
      }
    }
    return record(books, lsp, options);
  }

  std::unique_ptr<Booking> record(Books& books, const Lsp& lsp, const LspOptions& options) const override {
    return std::make_unique<WavelengthBooking>(books, lsp, options);
  }

  std::optional<Failure> excess(const Books& books, const Lsp& /*lsp*/, const Hop& hop) const override {
    if (books.wavelengths[hop.link] > channels_on(books, hop.link)) {
      return Failure{Cause::link_full, books.packets.network().describe(hop.link)};
    }
    return std::nullopt;
  }

  bool is_planned() const override { return false; }

 private:
  tl::expected<Chosen, Failure> choose_route(State& state, const Request& request, const Demand& demand,
                                             const Closed& closed) const {
    const Network& network = state.network();
    try {
      check_distances(network, {&demand, 1});
    } catch (const InputError& error) {
      return tl::unexpected(Failure{Cause::unsupported, "", error.what()});
    }
    RouteBounds bounds(network, closed.down);
    const auto is_open = [&](LinkId link) { return has_channel(state, request, closed, link); };
    const auto reported_free = [&](LinkId link) {
      return is_open(link) ? free_channels(state, request, link) : ChannelSet();
    };
    const auto has_converter = [&](NodeId node) {
      return state.peer(node).spectrum.converters_in_use < network.node(node).converters.value_or(UINT32_MAX);
    };
    auto found =
        find_lightpath(bounds, demand, {reported_free, has_converter, request.options.wavelength->bidirectional});
    // Nodes' reports lag behind the books, and still include LSPs that may be pre-empted. So try any route that has
    // room in the books, and let signalling find out.
    if (!found) {
      const auto any_if_open = [&](LinkId link) { return is_open(link) ? ChannelSet::all() : ChannelSet(); };
      found = find_lightpath(bounds, demand, {any_if_open, [](NodeId) { return false; }});
    }
    if (!found) {
      const auto given = demand.route.empty() ? std::nullopt : state.te.lsp_of(control::spec_for(request));
      const auto booked = given ? book(*state.books, *given, request.options) : nullptr;
      return tl::unexpected(booked ? Failure{Cause::no_room, "", std::move(found.error())} : booked.error());
    }
    Lsp lsp{demand.name, demand.from, demand.to, demand.bandwidth};
    for (const LinkId link : found->route) {
      lsp.hops.push_back({link});
    }
    flatten(network, lsp);
    return Chosen{std::move(lsp)};
  }
};

}  // namespace

const LabelKind& wavelength_labels() {
  static const WavelengthLabels kind;
  return kind;
}

}  // namespace gmpls::pce
