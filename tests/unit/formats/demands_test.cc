#include <gmock/gmock.h>

#include "lib/formats/write.h"
#include "tests/unit/formats/samples.h"

namespace gmpls::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Strings demands_in(const std::string& text, const ReadOptions& options = {},
                   const std::string& nodes = sample("network.yaml")) {
  const Network network = read_network(nodes, "network").network;
  return traffic(network, read_demands(text, "f", network, options).demands);
}

TEST(Demands, ProtectIsReadAndWrittenInEveryListOfDemands) {
  const Network network = read_network(sample("network.yaml"), "network").network;
  const auto read = [&](const std::string& text) { return read_demands(text, "f", network, {}).demands; };
  const std::vector<Demand> demands =
      read("from,to,bandwidth,protect\nBern,Basel,1,Path\nBern,Basel,1,local\nBern,Basel,1,none\nBern,Basel,1,\n");
  const auto asks = [](std::optional<Protect> protect) { return testing::Field(&Demand::protect, protect); };
  EXPECT_THAT(demands, ElementsAre(asks(Protect::path), asks(Protect::local), asks(Protect::none), asks({})));
  EXPECT_EQ(read(write_demand_csv(network, demands)), demands);
  EXPECT_EQ(read(write_yaml({.network = network, .demands = demands})), demands);
  EXPECT_THAT(read(R"({"demands": [{"source": "Bern", "target": "Basel", "bandwidth": 1, "protect": "local"}]})"),
              ElementsAre(asks(Protect::local)));
  EXPECT_THAT(refusal([&] { read("from,to,bandwidth,protect\nBern,Basel,1,yes\n"); }),
              HasSubstr("f:2: 'yes' is not one of none, path, local"));
}

TEST(Demands, EveryWayToSaveThemGivesTheSame) {
  const Strings clean{"Basel>Bern 250k", "Genève>Zürich 1.5G", "Zürich>Genève 2.5M"};
  const Strings texts{
      sample("demands.csv"),
      sample("matrix.csv"),
      sample("matrix-lines.txt"),
      sample("demands.json"),
      sample("demands.xlsx"),
      "from,to,rate,unit\nZürich,Genève,2.5,Mbps\nGenève,Zürich,1.5,Gb/s\nBasel,Bern,250,k\n",
      "3\nZürich Genève 2.5 Mbps\nGenève Zürich 1.5 Gbps\nBasel Bern 250 kbps\n",
      "4 3\nZürich Genève 2.5\nGenève Zürich 1500\nBasel Bern 0.25\n",
      sample("repetita.demands"),
      sample("network.yaml"),
      sample("sndlib.txt"),
      sample("sndlib.xml"),
      sample("node-link.json"),
      "Links: 100 Gbps\n;;\nBW;Target;SRC\n2,5;Genève;Zürich\n\n1.500;Zürich;Genève\n0,25;Bern;Basel\n",
      "sep=;\r\nsrc;dst;bw\r\n\"Z\xfcrich\";Gen\xe8ve;2,5 Mbit/s\r\nGen\xe8ve;Z\xfcrich;1,5G\r\nBasel;Bern;250 kbps",
      "From\tTo\tRate (Gbit/s)\tOwner\nZürich\tGenève\t0.0025\tnoc\nGenève\tZürich\t1.5\t\nBasel\tBern\t25e-5\t\n",
      "Demands in kbit/s\nfrom,to,bw\nZu\u0308rich , Genève , 2500\nGenève,Zürich,\"1,500,000\"\nBasel,Bern,250\n",
      "Zürich,Genève,2.5\nGenève,Zürich,1.5e3\nBasel,Bern,0.25\n",
      "Matrix: peak hour\n\nGbps;Bern;Zürich;Genève;Basel\nBasel;0,00025;;;-\nZürich;;-;0,0025;\nGenève;0;1,5;-;0\n",
      "Zürich,Genève,Bern,Basel\n0,2.5,0,0\n1500,0,0,0\n0,0,0,0\n0,0,0.25,0\n",
      "\"Genève\" \"Zürich\" \"Bern\"\n\"Zürich\" 2.5 0 0\n\"Genève\" 0 1500 0\n\"Basel\" 0 0 0.25\n",
      "0 2.5 0 0\n1500 0 0 0\n0 0 0 0\n0 0 0.25 0\n",
      R"(# from,to,bandwidth
demands:
- {from: Zürich, to: Genève, bandwidth: 2.5}
- {from: Genève, to: Zürich, bandwidth: 1.5 Gbps}
- {from: Basel, to: Bern, bandwidth: 250k}
)"};
  for (const std::string& text : texts) {
    Strings found;
    EXPECT_EQ(refusal([&] { found = demands_in(text); }), "it was accepted") << text;
    EXPECT_EQ(found, clean) << text;
  }
}

TEST(Demands, NodesMayBeNamedByNumbers) {
  const std::string nodes = "nodes: [0, 1, 2]\n";
  EXPECT_THAT(demands_in(",0,1,2\n0,0,2,0\n1,1,0,0\n2,0,0,0\n", {}, nodes), ElementsAre("0>1 2M", "1>0 1M"));
  EXPECT_THAT(demands_in("0,1,2\n1,0,1\n2,0,1\n", {}, nodes), ElementsAre("0>1 2M", "1>0 1M", "2>0 1M"));
}

TEST(Demands, AnAmbiguousNumberIsReadOnlyWhereTheMarkIsKnown) {
  const std::string text = "from;to;bandwidth\nBern;Basel;1,000\n";
  EXPECT_THAT(refusal([&] { demands_in(text); }), HasSubstr("f:2: '1,000' is ambiguous"));
  EXPECT_THAT(demands_in(text, {.decimal_mark = DecimalMark::point}), ElementsAre("Bern>Basel 1G"));
  EXPECT_THAT(demands_in(text + "Basel;Bern;2,5\n"), ElementsAre("Basel>Bern 2.5M", "Bern>Basel 1M"));
}

TEST(Demands, RefusesWithTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"from,to,bandwidth\n\nBern,Bazel,1\n", "f:3: unknown node 'Bazel'; did you mean 'Basel'?"},
      {"from,to,bandwidth\nBern,Basel,-1\n", "f:2: '-1' is not a rate: it is negative"},
      {"from,to,bandwidth\nBern,Basel,1,000\n", "f:2: this row has 4 cells"},
      {"from,to,bandwidth\nBern,Basel,10 MB/s\n", "f:2: 'MB/s' counts bytes"},
      {"from,to,bandwidth\nBern,Basel,\n", "f:2: the 'bandwidth' cell is empty"},
      {"from,to,bandwidth\nBern,\"Basel,1\n", "f:2: a quote opens here and is never closed"},
      {"from,to,bandwith\nBern,Basel,1\n", "f:1: unknown column 'bandwith'; did you mean 'bandwidth'?"},
      {"from,source,to,bw\n", "f:1: the columns 'from' and 'source' mean the same"},
      {"Bern,Basel,1\nfrom,to,bandwidth\n", "f:1: this demand is above the header"},
      {"name,from,to,bw\na,Bern,Basel,1\na,Basel,Bern,1\n", "f:3: the name 'a' is taken by the demand on line 2"},
      {"from,to,bw,route\nBasel,Genève,1,Basel>Genève\n", "f:2: the route needs a link from Basel to Genève"},
      {",Bern,Bazel,Zürich\nBern,0,1,1\n", "f:1: unknown node 'Bazel'; did you mean 'Basel'?"},
      {",Bern,Basel\nBern,0,1\nBern,1,0\n", "f:3: the node 'Bern' has two rows"},
      {",Bern,Basel\nBern,0,1\nBasel,1\n", "f:3: this row has 1 values and there are 2 columns"},
      {"0,1,1,1\n1,0,1,1\n", "f:1: a matrix that does not name its rows must be square"},
      {"DEMANDS 1\nlabel src dest bw\nd 0 4 1\n", "f:3: '4' is not a whole number from 0 to 3"},
      {"DEMANDS 1\nlabel src dest bw\nd 0 1 1\ne 1 0 1\n", "f:4: there are more rows than the count"}};
  for (const auto& one : cases) {
    EXPECT_THAT(refusal([&] { demands_in(one.first); }), HasSubstr(one.second)) << one.first;
  }
}

}  // namespace
}  // namespace gmpls::test
