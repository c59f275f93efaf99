// The ways in which other people's files were once misread, each in every format that can have it.
#include <gmock/gmock.h>

#include "tests/unit/formats/samples.h"

namespace gmpls::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

NetworkFile read_text(const std::string& text, const ReadOptions& options = {}) {
  return read_network(text, "f", options);
}

/// One graph on the nodes 0 to 3 in each format that need not say whether it is directed.
Strings in_every_format(const std::vector<std::pair<int, int>>& links) {
  const auto each = [&](std::string_view pattern) {
    std::string text;
    for (const auto& [from, to] : links) {
      text += fmt::format(fmt::runtime(pattern), from, to);
    }
    return text;
  };
  const std::string json = each(R"(,{{"src": {}, "dst": {}}})").substr(1);
  return {
      each("{} {}\n"),
      "from,to\n" + each("{},{}\n"),
      "graph [ node [ id 0 ] node [ id 1 ] node [ id 3 ] node [ id 2 ]" + each(" edge [ source {} target {} ]") + "]",
      "<graphml><graph><node id='0'/><node id='1'/><node id='3'/><node id='2'/>" +
          each("<edge source='{}' target='{}'/>") + "</graph></graphml>",
      R"({"nodes": [{"id": 0}, {"id": 1}, {"id": 3}, {"id": 2}], "links": [)" + json + "]}",
      "[" + json + "]",
      "graph {" + each("{} -- {};") + "}",
      "NODES ( 0 1 3 2 )\nLINKS (\n" + each("l ( {} {} ) 0 0 0 0 ( )\n") + ")",
      "<network><networkStructure><nodes><node id='0'/><node id='1'/><node id='3'/><node id='2'/></nodes><links>" +
          each("<link><source>{}</source><target>{}</target></link>") + "</links></networkStructure></network>"};
}

TEST(Foreign, LinksListedBothWaysAreOneLinkAndNumberedNodesGoInOrder) {
  for (const std::string& text : in_every_format({{0, 1}, {1, 0}, {0, 3}, {3, 0}, {1, 2}})) {
    SCOPED_TRACE(text);
    const NetworkFile file = read_text(text);
    EXPECT_THAT(fibres(file.network), ElementsAre("0>1", "0>3", "1>0", "1>2", "2>1", "3>0"));
    EXPECT_THAT(node_names(file.network), ElementsAre("0", "1", "2", "3"));
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("listed both ways"), HasSubstr("added to 1>2: 2>1")));
    EXPECT_EQ(read_text(text, {.directed = false}).network.link_count(), 10);
  }
}

TEST(Foreign, AFewLinksListedBothWaysStayParallelWithAWarning) {
  Strings texts = in_every_format({{0, 1}, {1, 0}, {0, 3}, {1, 2}});
  texts.emplace_back("nodes: [0, 1, 2, 3]\nlinks: [{from: 0, to: 1}, {from: 1, to: 0}]");
  for (const std::string& text : texts) {
    const NetworkFile file = read_text(text);
    EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("--links directed"))) << text;
    EXPECT_EQ(read_text(text, {.directed = true}).network.link_count(), file.network.link_count() - 2) << text;
  }
}

TEST(Foreign, UnitsAreFoundWhereverTheyStand) {
  const std::string gml = "graph [ node [ id A ] node [ id B ] edge [ source A target B ";
  for (const std::string& text : Strings{
           gml + R"(bandwidth 40 bandwidthUnits "Gb/s" length 1500 length_unit "m" delay 250 delayUnits "us" ] ])",
           gml + "capacity_gbps 40 lengthInKm 1.5 latency_us 250 ] ]",
           gml + R"(capacity 40 length 1500 delay 0.00025 ] capacity_unit "Gbps" distance_unit "m" delay_unit "s" ])",
           R"([{"src": "A", "dst": "B", "bw": 40, "unit": "Gbps", "distance": 1.5, "delay": "250us"}])",
           "A B {'capacity': 40, 'capacity_unit': 'G', 'length': 1.5, 'delay': 0.25}\n",
           R"(graph { A -- B [label="40 Gbps", length="1500m", delay=0.25] })",
           "from,to,capacity,unit,length,unit,delay,delay unit\nA,B,40,Gbps,1500,m,250,us\n",
           "src dst bw_gbps length_m latency_us\nA B 40 1500 250\n", "A,B,40,Gbps,1.5,km,250us\n",
           "nodes: [A, B]\nlinks: [{from: A, to: B, capacity: 40G, length: 1500 m, delay: 250 us}]"}) {
    SCOPED_TRACE(text);
    const NetworkFile file = read_text(text);
    const Link& link = file.network.link(LinkId{0});
    EXPECT_EQ(link.capacity, mbps(40'000));
    EXPECT_EQ(link.length, 1.5);
    EXPECT_DOUBLE_EQ(link.delay.value_or(0), 0.25);
    EXPECT_THAT(file.warnings, IsEmpty());
  }
}

TEST(Foreign, BareNumbersTakeTheUsersUnitUnlessTheFileNamesOne) {
  const ReadOptions options{.rate_unit = Rate{1000}, .demand_unit = Rate{1}, .length_unit = 1e-3};
  const NetworkFile own = read_text(
      "nodes: [A, B]\nlinks: [{from: A, to: B, capacity: 5, length: 500}]\ndemands: [{from: A, to: B, bandwidth: 7}]",
      options);
  EXPECT_EQ(own.network.link(LinkId{0}).capacity, Rate{5000});
  EXPECT_EQ(own.network.link(LinkId{0}).length, 0.5);
  EXPECT_EQ(own.demands.at(0).bandwidth, Rate{7});
  EXPECT_EQ(read_text("from,to,capacity (Gbps)\nA,B,5\n", options).network.link(LinkId{0}).capacity, mbps(5000));
  EXPECT_THAT(read_text("from,to,length\nA,B,250000\n").warnings, ElementsAre(HasSubstr("--length-unit")));
  EXPECT_THAT(refusal([] { read_text("from,to,capacity\nA,B,10000000000\n"); }), HasSubstr("--unit"));
}

TEST(Foreign, SndlibsRoutingUnitMultipliesTheDemand) {
  for (const char* text : {"NODES ( A B )\nDEMANDS (\nd ( A B ) 155 4 UNLIMITED\n)",
                           "<network><networkStructure><nodes><node id='A'/><node "
                           "id='B'/></nodes></networkStructure><demands><demand id='d'>"
                           "<source>A</source><target>B</target><routingUnit>155</routingUnit><demandValue>4</"
                           "demandValue></demand></demands></network>"}) {
    EXPECT_EQ(read_text(text).demands.at(0).bandwidth, mbps(620));
  }
}

TEST(Foreign, SndlibMayCountInBits) {
  EXPECT_EQ(read_text("META (\n unit = BITSPERSEC\n)\nNODES ( A B )\nDEMANDS (\nd ( A B ) 1 4 UNLIMITED\n)")
                .demands.at(0)
                .bandwidth,
            Rate{4});
}

TEST(Foreign, CountsAreCheckedAgainstTheRows) {
  for (const char* text : {"3 2\n1 2 5\n2 3 5\n", "3\n1 2\n2 3\n", "2\n3\nA B\nB C\n", "3,2\nA,B\nB,C\n",
                           "%%MatrixMarket\n3 3 2\n2 1 5\n3 2 5\n", "3 4\n0 1\n1 0\n1 2\n2 1\n"}) {
    const Network network = read_text(text).network;
    EXPECT_EQ(std::pair(network.node_count(), network.link_count()), std::pair(3UL, 4UL)) << text;
  }
  EXPECT_EQ(read_text("1 2\n2 3\n3 1\n").network.link_count(), 6);
  EXPECT_THAT(node_names(read_text("4\n2\n1 2\n2 4\n").network), ElementsAre("1", "2", "3", "4"));
  for (const char* text : {"3\n9\n1 2\n2 3\n", "3 9\n1 2\n2 3\n", "3 9\n1 2 5\n2 3 5\n"}) {
    EXPECT_THAT(refusal([&] { read_text(text); }), HasSubstr("the counts 3 and 9, but its 2 rows name 3 nodes"));
  }
}

TEST(Foreign, AdjacencyMatricesComeInManyShapes) {
  for (const char* text : {"0 5 0\n5 0 7\n0 7 0\n", "3\n0 5 inf\n5 0 7\ninf 7 0\n", "0;5;9999\n5;0;7\n9999;7;0\n",
                           ",0,1,2\n0,,5,\n1,5,,7\n2,,7,\n", "0 5 0\n0 0 7\n0 0 0\n"}) {
    const Network network = read_text(text).network;
    EXPECT_THAT(fibres(network), ElementsAre("0>1", "1>0", "1>2", "2>1")) << text;
    EXPECT_EQ(network.link(LinkId{3}).metric, 7) << text;
  }
  EXPECT_EQ(read_text(sample("adjacency.csv"), {.link_value = LinkValue::length}).network.length(LinkId{1}), 120.5);
  EXPECT_EQ(read_text("Distances in km\n" + sample("adjacency.csv")).network.length(LinkId{1}), 120.5);
  EXPECT_THAT(refusal([] { read_text("0 1 0 1 0 1\n1 0 1 0 1 0\n"); }), HasSubstr("no square matrix"));
}

TEST(Foreign, OnlyRealLongitudesAndLatitudesGiveLengths) {
  const auto length = [](const std::string& text) { return read_text(text).network.length(LinkId{0}); };
  const auto sndlib = [](const char* a, const char* b) {
    return fmt::format("NODES ( A ( {} ) B ( {} ) )\nLINKS ( l ( A B ) 0 0 0 0 ( ) )", a, b);
  };
  // A degree of a great circle.
  EXPECT_NEAR(length(sndlib("10.5 50", "10.5 51")).value_or(0), 111.195, 0.001);
  EXPECT_NEAR(
      length("nodes: [{name: A, lon: 179.5, lat: 0}, {name: B, lon: -179.5, lat: 0}]\nlinks: [{from: A, to: B}]")
          .value_or(0),
      111.195, 0.001);
  for (const std::string& text :
       Strings{sndlib("10.5 50", "283.5 248"), sndlib("0 28", "28 23"), sndlib("0.1 0.5", "-0.7 0.2"),
               "graph [ node [ id 0 x 10.5 y 5 ] node [ id 1 x 20.5 y 5 ] edge [ source 0 target 1 ] ]",
               "graph [ node [ id 0 lon 0 lat 0 ] node [ id 1 lon 10.5 lat 50.5 ] edge [ source 0 target 1 ] ]",
               "nodes: [{name: A, x: 1.5, y: 5}, {name: B, x: 2, y: 7}]\nlinks: [{from: A, to: B}]"}) {
    EXPECT_EQ(length(text), std::nullopt) << text;
  }
}

TEST(Foreign, DemandsThatStandForBothDirectionsAreNoticed) {
  const Network network = read_text(sample("network.yaml")).network;
  const std::string triangle = "0 1 1 1\n0 0 1 1\n0 0 0 1\n0 0 0 0\n";
  EXPECT_THAT(read_demands(triangle, "f", network).warnings, Contains(HasSubstr("--both-ways")));
  EXPECT_EQ(read_demands(triangle, "f", network, {.both_ways = true}).demands.size(), 12);
  const auto named =
      read_demands("name,from,to,bw,route\nx,Basel,Genève,1,Basel>Bern>Genève\n", "f", network, {.both_ways = true});
  EXPECT_EQ(named.demands.at(1).name, "x-back");
  EXPECT_THAT(named.demands[1].route, ElementsAre(NodeId{1}, NodeId{2}, NodeId{3}));
}

TEST(Foreign, ABareMatrixFollowsTheNumbersOfTheNodes) {
  const Network network = read_text("nodes: [0, 1, 3, 2]").network;
  for (const std::string& text :
       {sample("faults/13-bare-matrix.txt"), std::string("DEMANDS 1\nlabel src dest bw\nd 0 2 70000\n")}) {
    EXPECT_THAT(traffic(network, read_demands(text, "f", network).demands), ElementsAre("0>2 70M"));
  }
}

TEST(Foreign, GnpyWorkbooksJoinSpansAtAmplifiers) {
  for (const char* name : {"gnpy.xlsx", "gnpy.xls"}) {
    const NetworkFile file = read_text(sample(name));
    EXPECT_THAT(fibres(file.network), ElementsAre("Bern>Genève", "Bern>Zürich", "Genève>Bern", "Zürich>Bern"));
    EXPECT_EQ(file.network.length(LinkId{0}), 55.5 + 62);
    EXPECT_EQ(file.network.length(LinkId{1}), 55.5 + 60);
    EXPECT_THAT(traffic(file.network, file.demands), ElementsAre("Zürich>Genève 100G"));
  }
  const Network network = read_text(sample("gnpy.json")).network;
  EXPECT_THAT(traffic(network, read_demands(sample("gnpy-requests.json"), "f", network).demands),
              ElementsAre("Bern>Zürich 100G", "Zürich>Bern 100G"));
}

TEST(Foreign, AWorkbooksSheetIsReadAsATable) {
  const Network network = read_text(sample("network.yaml")).network;
  const auto sheet = [&](const char* name) {
    return traffic(network, read_demands(sample("demands.xlsx"), "f", network, {.sheet = name}).demands);
  };
  EXPECT_THAT(sheet("matrix"), ElementsAre("Basel>Bern 250k", "Genève>Zürich 1.5G", "Zürich>Genève 2.5M"));
  EXPECT_THAT(refusal([&] { sheet("Sums"); }), HasSubstr("f:2: '#FORMULA WITH NO SAVED RESULT'"));
  EXPECT_THAT(refusal([&] { sheet("Matirx"); }), HasSubstr("did you mean 'Matrix'"));
  EXPECT_THAT(refusal([&] { read_text(sample("demands.xlsx")); }), HasSubstr("--sheet: Notes, Demands"));
  EXPECT_THAT(refusal([&] { read_text(sample("demands.xlsx").substr(0, 900)); }), HasSubstr("cut short"));
}

TEST(Foreign, DesignsKeepTheirDistancesRisksAndCircuits) {
  const NetworkFile design = read_text(sample("net2plan.n2p"));
  EXPECT_EQ(design.network.link(LinkId{2}).capacity, mbps(2500));
  EXPECT_EQ(design.network.delay(LinkId{2}), 1.5);
  EXPECT_EQ(design.network.delay(LinkId{3}), 0.75);
  EXPECT_THAT(design.network.link(LinkId{1}).srlgs, ElementsAre(0));
  EXPECT_EQ(design.demands.at(0).max_delay, 4);
  const Network model = read_text(sample("pyntm.csv")).network;
  EXPECT_EQ(model.link(LinkId{0}).capacity, model.link(LinkId{1}).capacity);
  const Network drawing = read_text(sample("graphviz.dot")).network;
  EXPECT_THAT(fibres(drawing), Contains("Zürich>Bern 10G"));
  EXPECT_EQ(drawing.length(LinkId{2}), 150);
  EXPECT_THAT(read_text(sample("spans.csv")).network.link(LinkId{0}).srlgs, ElementsAre(1, 2));
}

TEST(Foreign, WhatIsNotReadIsRefusedWithTheTrueCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"*Vertices 3\n1 \"A\"\n", "Pajek"},
      {"?SNDlib native format; type: model; version: 1.0\n", "an SNDlib model"},
      {R"({"Edfa": []})", "equipment"},
      {R"({"format": 1, "entries": []})", "this is a plan"},
      {sample("gnpy-requests.json"), "holds demands and no network"},
      {sample("demands.json"), "holds demands and no network"},
      {"graph {\n a -- \"b }", "not valid DOT: syntax error in line 2"},
      {"graph { a -- b } graph { c }", "a second graph"}};
  for (const auto& one : cases) {
    EXPECT_THAT(refusal([&] { read_text(one.first); }), HasSubstr(one.second));
  }
}

TEST(PublicNetworks, HaveTheirDirectionsAndLengths) {
  SKIP_WITHOUT_SHARED();
  const auto network = [](const std::string& name) {
    return read_text(file_contents(shared_path("data/networks/" + name))).network;
  };
  EXPECT_EQ(network("sndlib/janos-us-ca.txt").link_count(), 2 * 61);
  EXPECT_EQ(network("sndlib/janos-us-ca.xml").link_count(), 2 * 61);
  const Network cost266 = network("sndlib/cost266.txt");
  EXPECT_NEAR(
      *cost266.length(cost266.links_between(cost266.node_named("London"), cost266.node_named("Birmingham")).at(0)), 159,
      1);
  EXPECT_EQ(network("repetita/Abilene.graph").delay(LinkId{0}), 1.913);
}

}  // namespace
}  // namespace gmpls::test
