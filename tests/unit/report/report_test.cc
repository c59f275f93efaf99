#include <cmath>

#include <gmock/gmock.h>
#include <pugixml.hpp>

#include "lib/formats/read.h"
#include "lib/network/input_error.h"
#include "lib/report/map.h"
#include "lib/report/page.h"
#include "lib/report/plot.h"
#include "lib/report/statistics.h"

namespace gmpls {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::Not;

Lsp lsp_along(const Network& network, std::string_view route, const std::vector<Depth>& depths, Rate bandwidth) {
  const auto node = [&](std::size_t at) { return network.node_named(route.substr(at, 1)); };
  Lsp lsp{.name = std::string(route), .from = node(0), .to = {node(route.size() - 1)}, .bandwidth = bandwidth};
  for (std::size_t hop = 0; hop < depths.size(); ++hop) {
    lsp.hops.push_back({network.links_between(node(hop), node(hop + 1)).front(), depths[hop]});
  }
  return lsp;
}

Statistics statistics_of(const Network& network, const std::vector<Lsp>& lsps,
                         const std::vector<Blocked>& blocked = {}) {
  const Tables tables = build_tables(network, lsps);
  return gather_statistics(network, tables, verify(network, tables), blocked, {.packet_mix = {{100, 3}, {500, 1}}});
}

TEST(Statistics, CountsATunnelThatTwoLspsShare) {
  // A - B - C - D - E - F, with G off E. The tunnel runs from B to E.
  const Network network = read_network("A B\nB C\nC D 10M\nD E\nE F\nE G\nX Y\n", "line").network;
  const Statistics found = statistics_of(
      network,
      {lsp_along(network, "ABCDEF", {1, 2, 2, 1, 1}, mbps(1)), lsp_along(network, "BCDEG", {2, 2, 1, 1}, mbps(3))},
      {{{.from = network.node_named("A"), .to = {network.node_named("F")}, .bandwidth = mbps(7)}, "capacity"}});
  EXPECT_THAT(found.node_labels[network.node_named("C")], FieldsAre(1, 2));
  EXPECT_THAT(found.node_labels[network.node_named("E")], FieldsAre(2, 2));
  EXPECT_THAT(found.link_labels, ElementsAre(1, 0, 1, 0, 1, 0, 2, 0, 1, 0, 1, 0, 0, 0));
  EXPECT_THAT(found.by_edge_distance,
              ElementsAre(FieldsAre(4, FieldsAre(3, 3)), FieldsAre(2, FieldsAre(3, 4)), FieldsAre(1, FieldsAre(1, 2))));
  EXPECT_EQ(found.edge_distance[network.node_named("X")], std::nullopt);
  EXPECT_THAT(found.lsps_by_depth, ElementsAre(0, 0, 2));
  EXPECT_THAT(found.hops_by_depth, ElementsAre(0, 5, 4));
  EXPECT_DOUBLE_EQ(found.mean_depth, (7.0 + 3 * 6) / (5 + 3 * 4));
  EXPECT_EQ(found.label_bits, 1U);
  EXPECT_EQ(found.header_bits, 9U + 2 * (1 + 3));
  EXPECT_DOUBLE_EQ(found.overhead, 17.0 / (8 * 200));
  EXPECT_DOUBLE_EQ(found.mpls_overhead, 4 * found.mean_depth / 200);
  EXPECT_EQ(found.used_links, 6U);
  EXPECT_EQ(found.max_utilisation, 0.4);
  EXPECT_EQ(found.carried_bandwidth, mbps(4));
  EXPECT_EQ(found.blocked_bandwidth, mbps(7));
  EXPECT_EQ(found.break_even_ratio, 0);
}

TEST(Statistics, ADetourPaysOnceLabelsAreLargeEnough) {
  const Network ring = read_network("A B\nB C\nC D\nD E\nE F\nF G\nG A\n", "ring").network;
  // 4 x (1 + r) = 3 x (1 + 3r).
  EXPECT_DOUBLE_EQ(*statistics_of(ring, {lsp_along(ring, "ABCDE", {1, 1, 1, 1}, mbps(1))}).break_even_ratio, 0.2);
  EXPECT_EQ(statistics_of(ring, {lsp_along(ring, "ABC", {2, 1}, mbps(1))}).break_even_ratio, std::nullopt);
  EXPECT_EQ(statistics_of(ring, {}).label_bits, 0U);
}

TEST(Statistics, ReadsAPacketMix) {
  EXPECT_THAT(parse_packet_mix("40:60%, 1500:40"), ElementsAre(FieldsAre(40, 60), FieldsAre(1500, 40)));
  EXPECT_THAT(parse_packet_mix("576"), ElementsAre(FieldsAre(576, 1)));
  for (const char* wrong : {"", "40,1500", "40:0", "0:1", "40:1,", "big:1"}) {
    EXPECT_THROW(parse_packet_mix(wrong), InputError) << wrong;
  }
}

TEST(Page, NamesStayTextInEveryPart) {
  const std::string name = "</title><script>\"&'";
  Network network;
  network.add_link_pair({network.add_node({name}), network.add_node({"B"})});
  const Plot plot{name, name, name, {{name, {{0, 1, 0.5, 2}}}}, {name}};
  Page page(name);
  page.heading(name);
  page.paragraph(name);
  page.table({name}, {{name}}, name);
  page.figures({line_plot(plot), bar_plot(plot), bar_plot({.series = plot.series}),
                network_map(network, lay_out(network), {name, name, {1, 2}, name, {3, 0}})});
  pugi::xml_document parsed;
  ASSERT_TRUE(parsed.load_string(page.html().c_str()));
  EXPECT_THAT(page.html(), Not(HasSubstr("<script")));
  EXPECT_EQ(parsed.select_node("//td").node().text().get(), name);
  EXPECT_EQ(parsed.select_nodes("//svg").size(), 4U);
}

TEST(Plot, DrawsWhateverTheValues) {
  const std::vector<std::vector<Point>> cases{
      {}, {{0, 0}}, {{5, 3}, {5, 3}}, {{1e-9, -4}, {1e15, 1e-12}}, {{1, NAN}, {2, INFINITY}}};
  for (const auto& points : cases) {
    for (const bool logarithmic : {false, true}) {
      const Plot plot{.series = {{"s", points}}, .categories = {"a", "b"}, .log_x = logarithmic, .log_y = logarithmic};
      EXPECT_THAT(line_plot(plot) + bar_plot(plot), Not(testing::ContainsRegex("nan|inf|=\"-[0-9.]+\" height")));
    }
  }
  EXPECT_THAT(line_plot({.series = {{"s", {{0, 0}, {10, 100}}}}}), HasSubstr(R"(points="66.0,270.0 540.0,38.0 ")"));
}

TEST(Layout, PlacesNodesByHopsAndKeepsGivenPositions) {
  const auto gap = [](Position from, Position to) { return std::hypot(from.lon - to.lon, from.lat - to.lat); };
  const Layout line = lay_out(read_network("A B\nB C\nC D\nD E\n", "line").network);
  EXPECT_NEAR(gap(line.front(), line.back()), 4, 0.2);
  const Layout mixed = lay_out(read_network(R"(nodes: [{name: A, lon: 0, lat: 0}, {name: B, lon: 10, lat: 0}, C]
links: [{from: A, to: B}, {from: B, to: C}, {from: C, to: A}])",
                                            "triangle")
                                   .network);
  EXPECT_EQ(mixed[NodeId{1}], (Position{10, 0}));
  EXPECT_NEAR(gap(mixed.front(), mixed.back()), 10, 0.5);
}

}  // namespace
}  // namespace gmpls
