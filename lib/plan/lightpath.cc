#include "lib/plan/lightpath.h"

#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

#include <fmt/core.h>

namespace gmpls {
namespace {

/// Of a mean link's metric. It is under one, since a longer route takes a channel from others just as surely.
constexpr double conversion_share = 0.9;

/// A shortest path over pairs of a node and a channel, from the egress backwards. Channels that have come the same way
/// travel together as a set.
class LightpathSearch {
 public:
  LightpathSearch(RouteBounds& bounds, const Demand& demand, const FreeSpectrum& spectrum, const Extent& limit)
      : bounds_(bounds),
        network_(bounds.network()),
        demand_(demand),
        spectrum_(spectrum),
        limit_(limit),
        metric_to_go_(bounds.least_from(demand.from, &Extent::metric)),
        last_followed_(network_.node_count(), none) {
    for (const LinkId link : network_.link_ids()) {
      conversion_price_ += conversion_share * bounds.extent(link).metric / static_cast<double>(network_.link_count());
    }
  }

  std::optional<Lightpath> run() && {
    offer({.node = demand_.to.front(), .channels = ChannelSet::all()});
    while (!queue_.empty()) {
      const std::size_t position = std::get<std::size_t>(queue_.top());
      queue_.pop();
      if (ends_[position].node == demand_.from) {
        return trace(position);
      }
      follow(position);
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t none = SIZE_MAX;

  /// The end of a lightpath, from a node on.
  struct End {
    NodeId node{};
    /// Those on which it can be entered.
    ChannelSet channels;
    /// It leads to `rest` over this fibre, or else by a conversion.
    std::optional<LinkId> link;
    std::size_t rest = none;
    Extent extent;
    double cost = 0;
    /// The end that was followed from the same node before this one.
    std::size_t earlier = none;
  };

  /// Less those that an end which is as cheap and as short has already taken on from the node.
  ChannelSet new_channels(const End& end) const {
    ChannelSet channels = end.channels;
    for (std::size_t other = last_followed_[end.node]; other != none; other = ends_[other].earlier) {
      if (ends_[other].extent.as_short_as(end.extent, limit_)) {
        channels = channels - ends_[other].channels;
      }
    }
    return channels;
  }

  void offer(End end) {
    end.channels = new_channels(end);
    if (!end.channels.empty() && (end.extent + bounds_.least_between(demand_.from, end.node, limit_)).within(limit_)) {
      queue_.emplace(end.cost + metric_to_go_[end.node], end.channels.lowest(), ends_.size());
      ends_.push_back(end);
    }
  }

  void follow(std::size_t position) {
    ends_[position].channels = new_channels(ends_[position]);
    const End end = ends_[position];
    if (end.channels.empty()) {
      return;
    }
    ends_[position].earlier = std::exchange(last_followed_[end.node], position);
    if (end.link && spectrum_.can_convert(end.node)) {
      offer({end.node, ChannelSet::all(), std::nullopt, position, end.extent, end.cost + conversion_price_});
    }
    for (const LinkId out : network_.out_links(end.node)) {
      const LinkId link = opposite(out);
      const NodeId previous = network_.link(link).from;
      if (bounds_.is_up(link) && may_come_from(previous, position)) {
        const Extent& step = bounds_.extent(link);
        offer({previous, end.channels & spectrum_.channels(link), link, position, end.extent + step,
               end.cost + step.metric});
      }
    }
  }

  bool may_come_from(NodeId previous, std::size_t position) const {
    if (const std::vector<NodeId>& given = demand_.route; !given.empty()) {
      return given[given.size() - 2 - static_cast<std::size_t>(ends_[position].extent.hops)] == previous;
    }
    for (; position != none; position = ends_[position].rest) {
      if (ends_[position].node == previous) {
        return false;
      }
    }
    return true;
  }

  Lightpath trace(std::size_t position) const {
    Lightpath found;
    Channel channel = ends_[position].channels.lowest();
    for (const End* end = &ends_[position]; end->rest != none; end = &ends_[end->rest]) {
      if (end->link) {
        found.route.push_back(*end->link);
        found.channels.push_back(channel);
      } else {
        channel = ends_[end->rest].channels.lowest();
      }
    }
    return found;
  }

  using Queued = std::tuple<double, Channel, std::size_t>;

  RouteBounds& bounds_;
  const Network& network_;
  const Demand& demand_;
  const FreeSpectrum& spectrum_;
  Extent limit_;
  const IdVector<NodeId, double>& metric_to_go_;
  double conversion_price_ = 0;
  std::vector<End> ends_;
  IdVector<NodeId, std::size_t> last_followed_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
};

std::string lightpath_obstacle(RouteBounds& bounds, const Demand& demand, const FreeSpectrum& spectrum) {
  const std::string& from = bounds.network().node(demand.from).name;
  const std::string& to = bounds.network().node(demand.to.front()).name;
  const FreeSpectrum converting{spectrum.channels, [](NodeId) { return true; }};
  if (!LightpathSearch(bounds, demand, converting, Extent::unlimited()).run()) {
    return fmt::format("no route from {} to {} is up and has a free wavelength on every link", from, to);
  }
  if (auto reason = bounds.out_of_reach(demand, demand.to.front())) {
    return std::move(*reason);
  }
  return fmt::format(
      "no route from {} to {}{} has one wavelength free all the way, or a free converter where it needs one", from, to,
      bounds.binds(demand) ? " within " + bounds.describe(demand) : "");
}

}  // namespace

tl::expected<Lightpath, std::string> find_lightpath(RouteBounds& bounds, const Demand& demand,
                                                    const FreeSpectrum& spectrum) {
  if (spectrum.bidirectional) {
    const auto both = [&](LinkId link) { return spectrum.channels(link) & spectrum.channels(opposite(link)); };
    const auto forward = [&](LinkId link) {
      return spectrum.channels(opposite(link)).empty() ? ChannelSet() : spectrum.channels(link);
    };
    auto found = find_lightpath(bounds, demand, {both, spectrum.can_convert});
    return found ? found : find_lightpath(bounds, demand, {forward, spectrum.can_convert});
  }
  if (auto found = LightpathSearch(bounds, demand, spectrum, bounds.limit(demand, demand.to.front())).run()) {
    return std::move(*found);
  }
  return tl::unexpected(lightpath_obstacle(bounds, demand, spectrum));
}

}  // namespace gmpls
