// The traffic simulator, against theory and against the paper.
#include "lib/sim/traffic.h"

#include <gmock/gmock.h>

#include "lib/formats/read.h"
#include "plugins/preferences/preferences.h"
#include "tests/support/paths.h"

namespace gmpls::test {
namespace {

using namespace std::chrono_literals;

/// From links such as "AB BC".
Network network_of(std::string_view links) {
  Network network;
  for (char name = 'A'; name <= std::ranges::max(links); ++name) {
    network.add_node({std::string(1, name)});
  }
  for (std::size_t at = 0; at < links.size(); at += 3) {
    network.add_link_pair({network.node_named(links.substr(at, 1)), network.node_named(links.substr(at + 1, 1))});
  }
  return network;
}

double erlang_b(std::uint32_t servers, double load) {
  double blocking = 1;
  for (std::uint32_t count = 1; count <= servers; ++count) {
    blocking = load * blocking / (count + load * blocking);
  }
  return blocking;
}

Network with_optics(Network network, std::uint32_t wavelengths, std::uint32_t converters) {
  for (const NodeId node : network.node_ids()) {
    network.node(node).converters = converters;
  }
  for (const LinkId link : network.link_ids()) {
    network.link(link).wavelengths = wavelengths;
  }
  return network;
}

sim::Measures simulated(const Network& network, const sim::Traffic& traffic) {
  return sim::measure(std::array{sim::run_traffic(network, load_preferences(), traffic)});
}

TEST(Traffic, TwoFibresOfEightBlockNoMoreThanOneOfSixteen) {
  for (const auto routing : {sim::RoutingPolicy::shortest, sim::RoutingPolicy::continuous}) {
    const sim::Traffic traffic{.load = 8, .requests = 20'000, .routing = routing};
    const auto one = simulated(with_optics(network_of("AB BC CD DE"), 16, 0), traffic).blocking;
    const auto two = simulated(with_optics(network_of("AB BC CD DE AB BC CD DE"), 8, 0), traffic).blocking;
    EXPECT_GT(one.mean, 0.01);
    EXPECT_LE(two.mean, one.mean);
  }
}

TEST(Traffic, ChoosingTheRouteWithItsWavelengthBlocksFarLess) {
  const Network grid = with_optics(network_of("AB BC DE EF GH HI AD DG BE EH CF FI"), 16, 0);
  sim::Traffic traffic{.load = 10, .requests = 20'000};
  const double alone = simulated(grid, traffic).blocking.mean;
  traffic.routing = sim::RoutingPolicy::continuous;
  EXPECT_LT(simulated(grid, traffic).blocking.mean, alone / 4);
}

TEST(Traffic, MessagesCanTakeTheLinksOwnDelays) {
  Network link = network_of("AB");
  link.link(LinkId{0}).delay = 3;
  link.link(LinkId{1}).length = 1000;
  EXPECT_NEAR(simulated(link, {.propagation = std::nullopt, .requests = 100}).setup_seconds.mean, 0.008, 1e-9);
}

TEST(Traffic, OneLinkBlocksAsErlangBSays) {
  const Network link = with_optics(network_of("AB"), 8, 0);
  const sim::Estimate one_way = simulated(link, {.load = 6, .requests = 50'000}).blocking;
  EXPECT_NEAR(one_way.mean, erlang_b(8, 6), *one_way.margin);
  EXPECT_LT(*one_way.margin, 0.01);
  // Requests from both ends now draw on the same eight pairs.
  const sim::Estimate both =
      simulated(link, {.wavelength = {{.bidirectional = true}}, .load = 3, .requests = 50'000}).blocking;
  EXPECT_NEAR(both.mean, erlang_b(8, 6), *both.margin);
}

TEST(Traffic, CorrelatorsBlockAsErlangBSaysUnlessLspsMerge) {
  Network link = network_of("AB");
  link.node(NodeId{0}).max_labels = link.node(NodeId{1}).max_labels = 5;
  sim::Traffic traffic{.wavelength = std::nullopt, .sharing = Sharing::own, .load = 4, .requests = 50'000};
  const sim::Measures swapped = simulated(link, traffic);
  EXPECT_NEAR(swapped.blocking.mean, erlang_b(5, 4), *swapped.blocking.margin);
  EXPECT_NEAR(swapped.labels.mean, 2 * 4 * (1 - erlang_b(5, 4)), 0.1);
  traffic.sharing = Sharing::shared;
  EXPECT_EQ(simulated(link, traffic).blocking.mean, 0);
}

TEST(Traffic, DelaysCauseBackwardBlockingWhichRetriesMend) {
  const Network star = with_optics(network_of("AB BC BD"), 32, 0);
  sim::Traffic traffic{.load = 2, .holding = 1s, .requests = 5000};
  EXPECT_EQ(simulated(star, traffic).blocking.mean, 0);
  traffic.propagation = 9ms;
  traffic.processing = 1ms;
  const sim::Measures slow = simulated(star, traffic);
  EXPECT_GT(slow.backward.mean, 0.002);
  EXPECT_EQ(slow.forward.mean, 0);
  // Half the pairs are one hop apart, and half are two.
  EXPECT_NEAR(slow.setup_seconds.mean, 0.030, 0.001);
  traffic.wavelength->retries = 8;
  EXPECT_EQ(simulated(star, traffic).blocking.mean, 0);
}

TEST(Traffic, TheSchemesComeInThePapersOrder) {
  SKIP_WITHOUT_SHARED();
  const std::string path = shared_path("data/networks/europe16.yaml");
  const Network europe = read_network(file_contents(path), path, {}).network;
  const auto run = [&](const char* scheme, std::uint32_t converters) {
    return simulated(with_optics(europe, 32, converters),
                     {.wavelength = {{.scheme = scheme, .retries = 0}}, .load = 15, .requests = 20'000});
  };
  const auto [np, ls, sl, sv] = std::array{run("np", 16), run("ls", 16), run("sl", 16), run("sv", 16)};
  EXPECT_LE(sv.blocking.mean, sl.blocking.mean);
  EXPECT_LT(sl.blocking.mean, ls.blocking.mean);
  EXPECT_LT(ls.blocking.mean, np.blocking.mean);
  EXPECT_LT(sv.converters.mean, sl.converters.mean);
  EXPECT_LT(sl.converters.mean, std::min(np.converters.mean, ls.converters.mean));
  EXPECT_EQ(run("sl", 0).blocking.mean, run("ls", 0).blocking.mean);
  EXPECT_EQ(run("sv", 0).blocking.mean, run("ls", 0).blocking.mean);
}

TEST(Traffic, IntervalsAndCrossingsAreWorkedOutRightly) {
  const std::vector<std::vector<sim::Tally>> runs{{{100, 10}}, {{50, 5}, {50, 10, 5}}, {{100, 30}}};
  const sim::Estimate blocking = sim::measure(runs).blocking;
  EXPECT_DOUBLE_EQ(blocking.mean, 0.2);
  EXPECT_NEAR(*blocking.margin, 4.303 * 0.1 / std::sqrt(3), 1e-9);
  EXPECT_NEAR(*sim::load_at_blocking({{12, 0.01}, {10, 0.0001}}, 0.001), 11, 1e-9);
  EXPECT_FALSE(sim::load_at_blocking({{10, 0.01}, {12, 0.1}}, 0.001));
}

}  // namespace
}  // namespace gmpls::test
