#include "lib/plan/lightpath.h"

#include <map>
#include <set>

#include <gmock/gmock.h>

#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

/// A fibre has channels 0 to 3 free unless it is listed.
struct Optics : Scenario {
  using Scenario::Scenario;

  /// Such as "A1B1C", or the refusal.
  std::string choose(const Demand& demand, bool bidirectional = false) const {
    RouteBounds bounds(network);
    const auto found = find_lightpath(
        bounds, demand,
        {[&](LinkId id) { return parse_channels(free.contains(id) ? free.at(id) : "0-3") - ChannelSet(Channel{9}); },
         [&](NodeId id) { return converting.contains(id); }, bidirectional});
    if (!found) {
      return found.error();
    }
    std::string text = network.node(demand.from).name;
    for (std::size_t hop = 0; hop < found->route.size(); ++hop) {
      text += std::to_string(raw(found->channels[hop])) + network.node(network.link(found->route[hop]).to).name;
    }
    return text;
  }

  /// "9" stands for a full fibre.
  std::map<LinkId, std::string> free;
  std::set<NodeId> converting;
};

TEST(Lightpath, GoesRoundWhereNoChannelRunsThroughUnlessANodeConverts) {
  Optics ring("ABCDEA");
  Demand demand = ring.ask('A', "C");
  EXPECT_EQ(ring.choose(demand), "A0B0C");
  ring.free = {{ring.link("AB"), "1"}, {ring.link("BC"), "2"}, {ring.link("ED"), "2-3"}};
  EXPECT_EQ(ring.choose(demand), "A2E2D2C");
  ring.network.rules.max_stretch = 1.2;
  EXPECT_THAT(ring.choose(demand), testing::HasSubstr("within the stretch limit of 1.2 has one wavelength free"));
  ring.network.rules.max_stretch.reset();
  ring.converting = {ring.node('B')};
  EXPECT_EQ(ring.choose(demand), "A1B2C");
  ring.free[ring.link("AB")] = ring.free[ring.link("AE")] = "9";
  EXPECT_THAT(ring.choose(demand), testing::HasSubstr("has a free wavelength on every link"));
}

TEST(Lightpath, ParallelFibresAreOnePoolOnAGivenRouteToo) {
  Optics row("ABC ABC");
  row.free = {{LinkId{0}, "0"}, {LinkId{4}, "3"}, {LinkId{2}, "3"}, {LinkId{6}, "1"}};
  Demand demand = row.ask('A', "C");
  EXPECT_EQ(row.choose(demand), "A3B3C");
  row.network.add_link_pair({row.node('A'), row.node('C')});
  EXPECT_EQ(row.choose(demand), "A0C");
  demand.route = {row.node('A'), row.node('B'), row.node('C')};
  EXPECT_EQ(row.choose(demand), "A3B3C");
}

TEST(Lightpath, NeverTurnsBackFromAConverter) {
  Optics fork("ABC BD");
  fork.free = {{fork.link("AB"), "1"}, {fork.link("BC"), "2"}};
  fork.converting = {fork.node('D')};
  EXPECT_THAT(fork.choose(fork.ask('A', "C")), testing::HasSubstr("no route"));
}

TEST(Lightpath, ABidirectionalOneNeedsTheWayBack) {
  Optics ring("ABCDEA");
  const Demand demand = ring.ask('A', "C");
  ring.free = {{ring.link("CB"), "9"}, {ring.link("DE"), "3"}};
  EXPECT_EQ(ring.choose(demand, true), "A3E3D3C");
  ring.free[ring.link("ED")] = "1";
  EXPECT_EQ(ring.choose(demand, true), "A1E1D1C");
}

}  // namespace
}  // namespace gmpls::test
