#include "lib/sim/traffic.h"

#include <cmath>
#include <queue>

#include <fmt/core.h>

#include "lib/plan/lightpath.h"
#include "lib/rsvp/engine/engine.h"
#include "lib/sim/configs.h"

namespace gmpls::sim {
namespace {

constexpr std::uint64_t most_stretches = 10;
constexpr double warm_up_holding_times = 10;
/// No message is lost, so none need be sent again within the longest life that an LSP can draw.
constexpr std::chrono::hours rare_refresh{24 * 365};
constexpr std::chrono::hours longest_holding{24};
constexpr std::chrono::hours longest_run{24 * 365 * 200};

double arrivals_in_a_holding_time(const Network& network, const Traffic& traffic) {
  return traffic.load * static_cast<double>(network.node_count());
}

std::uint64_t warm_up_of(const Network& network, const Traffic& traffic) {
  return traffic.warm_up.value_or(
      static_cast<std::uint64_t>(std::ceil(warm_up_holding_times * arrivals_in_a_holding_time(network, traffic))));
}

bool has_parallel_links(const Network& network) {
  for (const LinkId id : network.link_ids()) {
    if (network.links_between(network.link(id).from, network.link(id).to).size() > 1) {
      return true;
    }
  }
  return false;
}

class TrafficRun {
 public:
  TrafficRun(const Network& network, const PreferenceRegistry& preferences, const Traffic& traffic)
      : network_(network),
        traffic_(traffic),
        bounds_(network),
        has_parallel_links_(has_parallel_links(network)),
        random_(traffic.seed),
        usual_routes_(network.node_count() * network.node_count()),
        tallies_(std::min(most_stretches, traffic.requests) + 1) {
    for (NodeConfig& config : configs_for(
             network,
             {.refresh = rare_refresh, .setup_timeout = rare_refresh, .hello = {}, .first_retry = rare_refresh})) {
      for (LinkConfig& link : config.links) {
        link.penalties = traffic.penalties;
      }
      nodes_.push_back(std::make_unique<Station>(std::move(config), random_()));
      nodes_.back()->resources.preferences = &preferences;
    }
    for (const LinkId id : network.link_ids()) {
      const std::chrono::duration<double, std::milli> own(network.delay(id).value_or(0));
      delays_.push_back(traffic.processing + traffic.propagation.value_or(std::chrono::round<Duration>(own)));
    }
  }

  std::vector<Tally> run() && {
    const std::uint64_t warm_up = warm_up_of(network_, traffic_);
    const std::uint64_t stretches = tallies_.size() - 1;
    const double gap = 1 / arrivals_in_a_holding_time(network_, traffic_);
    for (std::uint64_t count = 0; count < warm_up + traffic_.requests; ++count) {
      const TimePoint arrival = now_ + draw_time(gap);
      while (run_next_event(arrival)) {
      }
      now_ = arrival;
      arrive(count < warm_up ? tallies_.back() : tallies_[(count - warm_up) * stretches / traffic_.requests]);
    }
    while (unanswered_ > 0 && run_next_event(never)) {
    }
    tallies_.pop_back();
    return std::move(tallies_);
  }

 private:
  struct Station {
    Station(NodeConfig config, std::uint64_t seed) : resources(std::move(config)), engine(resources, seed) {}
    Resources resources;
    rsvp::Engine engine;
  };

  struct Call {
    NodeId from{};
    TimePoint start;
    Duration holding{};
    Tally* tally = nullptr;
  };

  /// A message that arrives, or a call that ends.
  struct Due {
    TimePoint time;
    /// Keeps the messages of a link in order.
    std::uint64_t order = 0;
    std::uint32_t slot = 0;
    bool operator>(const Due& other) const { return std::tie(time, order) > std::tie(other.time, other.order); }
  };
  using Agenda = std::priority_queue<Due, std::vector<Due>, std::greater<>>;

  template <typename Item>
  struct Pool {
    std::vector<Item> items;
    std::vector<std::uint32_t> free;

    std::uint32_t take() {
      if (free.empty()) {
        items.emplace_back();
        return static_cast<std::uint32_t>(items.size() - 1);
      }
      const std::uint32_t slot = free.back();
      free.pop_back();
      return slot;
    }
  };

  /// Exponential, with a mean in holding times. The library's distribution differs from one system to the next.
  Duration draw_time(double mean) {
    const double uniform = static_cast<double>((random_() >> 11U) + 1) * 0x1p-53;
    return Duration(std::llround(-std::log(uniform) * mean * static_cast<double>(traffic_.holding.count())));
  }

  bool has_room(LinkId id) const {
    const Link& link = network_.link(id);
    const Resources& sender = nodes_[link.from]->resources;
    if (!traffic_.wavelength) {
      return !link.capacity || sender.bandwidth.reserved(id) + traffic_.bandwidth <= *link.capacity;
    }
    const Spectrum& spectrum = sender.forwarding.spectrum();
    return !spectrum.free_out(id).empty() && (!traffic_.wavelength->bidirectional || !spectrum.free_in(id).empty());
  }

  Route shortest_within_bounds(const Demand& demand, const std::function<bool(LinkId)>& usable) {
    const NodeId to = demand.to.front();
    const Extent limit = bounds_.limit(demand, to);
    Route links = shortest_route(network_, demand.from, to, usable);
    if (!bounds_.binds(demand) || extent_of(network_, links).within(limit)) {
      return links;
    }
    const auto metric = [&](LinkId link) { return usable(link) ? std::optional(network_.metric(link)) : std::nullopt; };
    return bounds_.cheapest_within(demand.from, to, limit, metric).value_or(Route());
  }

  Route shortest_with_room(const Demand& demand) {
    Route& usual = usual_routes_[raw(demand.from) * network_.node_count() + raw(demand.to.front())];
    if (usual.empty()) {
      usual = shortest_within_bounds(demand, [](LinkId) { return true; });
    }
    const auto usable = [this](LinkId link) { return has_room(link); };
    return std::ranges::all_of(usual, usable) ? usual : shortest_within_bounds(demand, usable);
  }

  Route lightpath(const Demand& demand) {
    const auto spectrum = [this](NodeId node) -> const Spectrum& {
      return nodes_[node]->resources.forwarding.spectrum();
    };
    return find_lightpath(
               bounds_, demand,
               {[&](LinkId link) { return spectrum(network_.link(link).from).free_out(link); },
                [&](NodeId node) { return spectrum(node).has_converter(); }, traffic_.wavelength->bidirectional})
        .value_or(Lightpath())
        .route;
  }

  /// Empty if there is none.
  Route choose_links(Demand demand) {
    if (traffic_.wavelength && traffic_.routing == RoutingPolicy::continuous) {
      return lightpath(demand);
    }
    Route links = shortest_with_room(demand);
    if (!traffic_.wavelength || !has_parallel_links_ || links.empty()) {
      return links;
    }
    // The nodes are settled, and the fibres between them are chosen for a channel that runs the whole way.
    const Extent limit = bounds_.limit(demand, demand.to.front());
    demand.route = {demand.from};
    for (const LinkId link : links) {
      demand.route.push_back(network_.link(link).to);
    }
    Route pooled = lightpath(demand);
    return !pooled.empty() && extent_of(network_, pooled).within(limit) ? pooled : links;
  }

  /// Nothing if there is no route.
  std::optional<LspSpec> route(NodeId from, NodeId to) {
    const Route links = choose_links({.from = from, .to = {to}});
    if (links.empty()) {
      return std::nullopt;
    }
    LspSpec spec{.endpoint = nodes_[to]->resources.config.router_id,
                 .bandwidth = traffic_.bandwidth,
                 .sharing = traffic_.sharing,
                 .options = {.wavelength = wavelength_}};
    spec.route.reserve(links.size());
    for (const LinkId link : links) {
      spec.route.push_back({{nodes_[network_.link(link).from]->resources.config.link(link).remote_address}});
    }
    spec.route.back().depth = network_.rules.last_hop_depth();
    return spec;
  }

  void arrive(Tally& tally) {
    const std::uint64_t count = network_.node_count();
    const auto from = static_cast<NodeId>(random_() % count);
    const auto to = static_cast<NodeId>((raw(from) + 1 + random_() % (count - 1)) % count);
    const Duration holding = draw_time(1);
    ++tally.requests;
    for (const auto& node : nodes_) {
      tally.converters += node->resources.forwarding.spectrum().converters_in_use();
      tally.labels += node->resources.forwarding.table().size();
    }
    auto spec = route(from, to);
    if (!spec) {
      ++tally.blocked_forward;
      return;
    }
    const std::uint32_t slot = calls_.take();
    calls_.items[slot] = {from, now_, holding, &tally};
    spec->name = std::to_string(slot);
    ++unanswered_;
    nodes_[from]->engine.set_lsp(std::move(*spec), now_,
                                 [this, slot](const rsvp::Outcome& outcome) { answered(slot, outcome); });
    settle(*nodes_[from]);
  }

  void answered(std::uint32_t slot, const rsvp::Outcome& outcome) {
    const Call& call = calls_.items[slot];
    --unanswered_;
    if (!outcome.fault) {
      call.tally->setup += now_ - call.start;
      endings_.push({now_ + call.holding, 0, slot});
      return;
    }
    if (!outcome.error) {
      throw InputError("the ingress cannot signal a request: " + outcome.fault->cause);
    }
    const rsvp::ErrorSpec& error = *outcome.error;
    const bool on_resv =
        error.error == rsvp::errors::unacceptable_label || error.error == rsvp::errors::label_allocation;
    const bool on_path = !on_resv || (error.flags & rsvp::ErrorSpec::path_state_removed) != 0;
    ++(on_path ? call.tally->blocked_forward : call.tally->blocked_backward);
    calls_.free.push_back(slot);
  }

  /// False if nothing is due by `limit`.
  bool run_next_event(TimePoint limit) {
    const bool message = !deliveries_.empty() && (endings_.empty() || deliveries_.top().time <= endings_.top().time);
    Agenda& agenda = message ? deliveries_ : endings_;
    if (agenda.empty() || agenda.top().time > limit) {
      return false;
    }
    const std::uint32_t slot = agenda.top().slot;
    now_ = agenda.top().time;
    agenda.pop();
    Station& node = *nodes_[message ? network_.link(messages_.items[slot][0].link).to : calls_.items[slot].from];
    if (message) {
      rsvp::Outgoing& item = messages_.items[slot].front();
      node.engine.receive(opposite(item.link), std::move(item.message), now_);
      messages_.items[slot].clear();
      messages_.free.push_back(slot);
    } else {
      node.engine.remove_lsp(std::to_string(slot), now_, [](const rsvp::Outcome&) {});
      calls_.free.push_back(slot);
    }
    settle(node);
    return true;
  }

  /// Plays the node's switch, and sends what its engine has to say.
  void settle(Station& node) {
    Forwarding& forwarding = node.resources.forwarding;
    do {
      forwarding.advance(now_);
      node.engine.advance(now_);
      if (const auto batch = forwarding.take_batch()) {
        forwarding.confirm({batch->generation});
      }
    } while (forwarding.has_work());
    rsvp::Outbox& outbox = node.engine.outbox();
    for (std::size_t index = 0, count = outbox.messages.size(); index < count; ++index) {
      const std::uint32_t slot = messages_.take();
      deliveries_.push({now_ + delays_[outbox.messages[index].link], ++messages_sent_, slot});
      count == 1 ? messages_.items[slot].swap(outbox.messages)
                 : messages_.items[slot].push_back(std::move(outbox.messages[index]));
    }
    outbox.messages.clear();
    outbox.changed.clear();
  }

  const Network& network_;
  const Traffic& traffic_;
  Shared<WavelengthOptions> wavelength_ = traffic_.wavelength;
  RouteBounds bounds_;
  bool has_parallel_links_;
  std::mt19937_64 random_;
  IdVector<NodeId, std::unique_ptr<Station>> nodes_;
  IdVector<LinkId, Duration> delays_;
  /// By ingress and egress. While such a route has room, no search would find another.
  std::vector<Route> usual_routes_;
  /// The last is for the warm-up.
  std::vector<Tally> tallies_;

  TimePoint now_;
  Pool<Call> calls_;
  /// Each in a list of its own, so that an outbox with one message is swapped and the message is not moved.
  Pool<std::vector<rsvp::Outgoing>> messages_;
  Agenda endings_;
  Agenda deliveries_;
  std::uint64_t messages_sent_ = 0;
  std::uint64_t unanswered_ = 0;
};

}  // namespace

void check_traffic(const Network& network, const PreferenceRegistry& preferences, const Traffic& traffic) {
  if (network.node_count() < 2) {
    throw InputError("traffic needs a network of at least two nodes");
  }
  if (!(traffic.load > 0) || traffic.requests == 0 || traffic.holding <= Duration() ||
      traffic.holding > longest_holding) {
    throw InputError("the load and the requests must be above zero, and so must the holding time, up to a day");
  }
  const double holding_times = static_cast<double>(warm_up_of(network, traffic) + traffic.requests) /
                               arrivals_in_a_holding_time(network, traffic);
  if ((holding_times * 1.5 + 40 / arrivals_in_a_holding_time(network, traffic)) * traffic.holding > longest_run) {
    throw InputError("the run would outlast the simulator's clock; shorten the holding time or raise the load");
  }
  check_distances(network);
  for (const LinkId link : network.link_ids()) {
    if (!traffic.propagation && !network.delay(link)) {
      throw InputError(
          fmt::format("delays by distance need a delay, a length, or a longitude and latitude at each end, for {}",
                      network.describe(link)));
    }
  }
  if (!traffic.wavelength) {
    return;
  }
  for (const LinkId link : network.link_ids()) {
    if (network.link(link).wavelengths > max_channels) {
      throw InputError(fmt::format("the link {} has more than the {} wavelengths of the grid", network.describe(link),
                                   max_channels));
    }
  }
  if (const auto fault = preferences.fault(traffic.wavelength->scheme, traffic.wavelength->cost)) {
    throw InputError(*fault);
  }
}

std::vector<Tally> run_traffic(const Network& network, const PreferenceRegistry& preferences, const Traffic& traffic) {
  check_traffic(network, preferences, traffic);
  return TrafficRun(network, preferences, traffic).run();
}

}  // namespace gmpls::sim
