#include "lib/network/network.h"

#include <gmock/gmock.h>

#include "lib/network/demand.h"
#include "lib/network/input_error.h"
#include "lib/network/shortest_route.h"

namespace gmpls {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class Chain : public testing::Test {
 protected:
  Chain() {
    network.add_link_pair({.from = a, .to = b});
    network.add_link_pair({.from = b, .to = c});
  }

  Network network;
  NodeId a = network.add_node({"Athens"});
  NodeId b = network.add_node({"Berlin"});
  NodeId c = network.add_node({"Cork"});
};

TEST_F(Chain, ParallelLinksStayApart) {
  const LinkId second = network.add_link_pair({.from = b, .to = a});
  EXPECT_THAT(network.links_between(a, b), testing::ElementsAre(LinkId{0}, opposite(second)));
  EXPECT_EQ(network.describe(second), "Berlin>Athens");
}

TEST_F(Chain, RoutesAreShortestWithTiesByName) {
  const NodeId other = network.add_node({"Amsterdam"});
  const LinkId first = network.add_link_pair({.from = a, .to = other});
  const LinkId second = network.add_link_pair({.from = other, .to = c});
  EXPECT_EQ(shortest_route(network, a, c, [](LinkId) { return true; }), (Route{first, second}));
  EXPECT_EQ(shortest_route(network, a, c, [&](LinkId link) { return link != second; }), (Route{LinkId{0}, LinkId{2}}));
  EXPECT_EQ(shortest_route(network, a, c, [](LinkId) { return false; }), Route());
}

TEST_F(Chain, AnUnknownNodeGetsTheNearestName) {
  EXPECT_THAT([&] { network.node_named("berlim"); }, ThrowsMessage<InputError>(HasSubstr("did you mean 'Berlin'")));
  EXPECT_THAT([&] { network.node_named("Tokyo"); }, ThrowsMessage<InputError>(testing::StrEq("unknown node 'Tokyo'")));
}

TEST_F(Chain, ARouteMustJoinItsEndsOverRealLinks) {
  const auto check = [&](const std::vector<NodeId>& route) {
    return [&, route] { check_demand(network, {.from = a, .to = {c}, .route = route}); };
  };
  EXPECT_NO_THROW(check({a, b, c})());
  EXPECT_THAT(check({a, c}), ThrowsMessage<InputError>(HasSubstr("link from Athens to Cork")));
  EXPECT_THAT(check({a, b}), ThrowsMessage<InputError>(HasSubstr("must run from Athens to Cork")));
  EXPECT_THAT(check({a, b, a, b, c}), ThrowsMessage<InputError>(HasSubstr("twice")));
}

}  // namespace
}  // namespace gmpls
