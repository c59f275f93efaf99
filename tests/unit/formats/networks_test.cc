#include <filesystem>
#include <map>

#include <gmock/gmock.h>

#include "lib/formats/limits.h"
#include "tests/unit/formats/samples.h"

namespace gmpls::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

NetworkFile read(const std::string& text) { return read_network(text, "f"); }

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  for (; count > 0; --count) {
    all += text;
  }
  return all;
}

TEST(Networks, EveryFormatGivesTheSameNetwork) {
  const NetworkFile expected = read(sample("network.yaml"));
  ASSERT_THAT(node_names(expected.network), ElementsAre("Zürich", "Genève", "Bern", "Basel"));
  ASSERT_THAT(fibres(expected.network), Contains("Genève>Bern 2.5005G"));
  const std::map<std::string, std::string> formats{
      {"sndlib.txt", "sndlib-native"}, {"sndlib.xml", "sndlib-xml"},    {"zoo.gml", "gml"},
      {"zoo.graphml", "graphml"},      {"node-link.json", "node-link"}, {"repetita.graph", "repetita"},
      {"gnpy.json", "gnpy"},           {"links.csv", "edge-list"},      {"links.txt", "edge-list"}};
  for (const auto& [name, format] : formats) {
    SCOPED_TRACE(name);
    const NetworkFile file = read(sample(name));
    EXPECT_EQ(file.format, format);
    EXPECT_THAT(file.warnings, IsEmpty());
    EXPECT_EQ(fibres(file.network), fibres(expected.network, format != "gnpy"));
    if (format != "edge-list") {
      EXPECT_EQ(file.network.node(NodeId{1}), expected.network.node(NodeId{1}));
    }
    if (format.starts_with("sndlib") || format == "node-link") {
      EXPECT_EQ(traffic(file.network, file.demands), traffic(expected.network, expected.demands));
    }
  }
}

TEST(Networks, EveryFormatReadsTheSameHoweverItWasSaved) {
  for (const char* name : {"network.yaml", "sndlib.txt", "sndlib.xml", "zoo.gml", "zoo.graphml", "node-link.json",
                           "gnpy.json", "repetita.graph", "rocketfuel.intra", "links.csv", "links.txt"}) {
    const std::string clean = sample(name);
    std::string crlf;
    std::string latin1;
    std::string utf16 = "\xff\xfe";
    for (std::size_t at = 0; at < clean.size(); ++at) {
      crlf += clean[at] == '\n' ? "\r\n" : std::string(1, clean[at]);
      latin1 += clean[at] == '\xc3' ? static_cast<char>(clean[++at] + 0x40) : clean[at];
      crlf += latin1.back() < 0 ? std::string(1, clean[at]) : "";
      utf16 += {latin1.back(), '\0'};
    }
    for (const std::string& saved : {crlf, latin1, utf16, "\xef\xbb\xbf" + clean, "\n\n" + clean + "\n \n"}) {
      EXPECT_TRUE(read(saved).network == read(clean).network) << name << ": " << testing::PrintToString(saved);
    }
  }
}

TEST(Networks, TidiesLabelsAndKeepsParallelLinks) {
  const NetworkFile file = read(R"(Creator "yFiles"
graph [ node [ id 1 label "None" ] node [ id 2 label "None" ] node [ id 3 label " " ] node [ id 4 ]
  node [ id 5 label "None_2" ] node [ id 6 label "St Kitts & Nevis" ] node [ id 7 label "S&atilde;o &#x4e2d;&amp;lt;" ]
  node [ id 8 label "007" graphics [ x 3 y 4 ] ] node [ id 9 label "NaN" Longitude 3 ]
  edge [ source 1 target 2 ] edge [ source 2 target 1 LinkLabel "OC192/STM64" ]
  edge [ source 3 target 3 ] edge [ source 3 target 4 LinkLabel "OC3 and below/STM1" ] ])");
  EXPECT_THAT(node_names(file.network),
              ElementsAre("None", "None_3", "3", "4", "None_2", "St Kitts & Nevis", "São 中&lt;", "007", "NaN"));
  EXPECT_THAT(fibres(file.network),
              ElementsAre("3>4", "4>3", "None>None_3", "None>None_3 9.95328G", "None_3>None", "None_3>None 9.95328G"));
  EXPECT_EQ(file.network.node(NodeId{7}).position, (Position{3, 4}));
  EXPECT_THAT(file.warnings, Contains("f:6: dropped the link from '3' to itself"));
  EXPECT_THAT(file.warnings, Contains(HasSubstr("f:4: the node '9' has only one coordinate")));
  EXPECT_THAT(file.warnings, Contains(HasSubstr("named 3 nodes whose label is blank or repeated")));
}

TEST(Networks, PairsTheDirectionsOfADirectedFile) {
  for (const char* text :
       {R"(graph [ node [ id A ] node [ id B ] edge [ source A target B capacity 1 ]
           edge [ source B target A capacity 2 ] directed 1 ])",
        R"(<graphml><key id="c" attr.name="capacity"/><graph edgedefault="directed"><node id="A"/><node id="B"/>
              <edge source="A" target="B"><data key="c">1</data></edge>
              <edge source="B" target="A"><data key="c"><![CDATA[2]]></data></edge></graph></graphml>)",
        R"({"directed": true, "nodes": [{"id": "A"}, {"id": "B"}],
               "links": [{"source": "A", "target": "B", "capacity": 1}, {"source": "B", "target": "A", "bw": "2M"}]})",
        "A B 1M\nB A 2 Mbps\n", "A B {'capacity': 1, 'weight': 3}\nB A {'capacity': 2}\n"}) {
    EXPECT_THAT(fibres(read(text).network), ElementsAre("A>B 1M", "B>A 2M")) << text;
  }
  const NetworkFile one_way = read("graph [ directed 1 node [ id A ] node [ id B ] edge [ source A target B ] ]");
  EXPECT_THAT(one_way.warnings, ElementsAre(HasSubstr("the missing direction was added to A>B")));
}

TEST(Networks, ReadsListsOfLinks) {
  for (const char* text :
       {"NO,null\nnull,007\n", "# links\nNO null\nnull  007 # new\n", "NO\tnull\t2,5\nnull\t007\t1\n",
        "NO null 2,5\nnull 007 1\n", "% sym\nNO null {}\nnull 007 {}\n",
        "Links: 2024\n\nTarget;SRC\n\"null\";NO\n;\n007;null\n"}) {
    EXPECT_THAT(fibres(read(text).network), ElementsAre("007>null", "NO>null", "null>007", "null>NO")) << text;
  }
  EXPECT_EQ(read("A Zürich\nB Zu\u0308rich\n").network.node_count(), 3U);
  EXPECT_THAT(read("A Bern\nB BERN\n").warnings, ElementsAre("f:2: 'Bern' and 'BERN' were read as two nodes"));
  const NetworkFile weighted = read("New York,Boston,2.5\n");
  EXPECT_EQ(weighted.network.link(LinkId{1}).metric, 2.5);
  EXPECT_THAT(weighted.warnings, ElementsAre(HasSubstr("read as metrics")));
}

TEST(Networks, ReadsJsonAsDataFramesWriteIt) {
  const NetworkFile file = read(R"(// exported
{"nodes": [{"id": 1.0, "name": "a \" NaN", "lon": NaN, "lat": null}, {"id": [0, 1], "name": null}],
 "links": [{"source": 1, "target": [0, 1], "capacity": NaN}]})");
  EXPECT_THAT(fibres(file.network), ElementsAre("0_1>a \" NaN", "a \" NaN>0_1"));
}

TEST(Networks, CollapsesRocketfuelRoutersByCity) {
  EXPECT_EQ(read(sample("rocketfuel.intra")).network.link_count(), 8U);
  const Network cities = read_network(sample("rocketfuel.intra"), "f", {.collapse_cities = true}).network;
  EXPECT_THAT(node_names(cities), ElementsAre("Bern, Switzerland", "La Punt, Switzerland", "Basel, Switzerland"));
  EXPECT_EQ(cities.link_count(), 4U);
  EXPECT_EQ(cities.link(LinkId{0}).metric, 3);
}

TEST(Networks, RefusesWithTheLineAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"nodes: [A]\nlinsk: []\n", "f:2: unknown key 'linsk'; did you mean 'links'?"},
      {"nodes: [Oslo, Rome]\nlinks:\n- {from: Olso, to: Rome}\n",
       "f:3: from: unknown node 'Olso'; did you mean 'Oslo'?"},
      {"nodes:\n\t- A\n\t- B\n", "indent with spaces, not tabs"},
      {"nodes: [\xfc]\nname: \xc3\xbc\n", "f:1: this line is not UTF-8, but later ones are"},
      {"target,capacity\nA,10\n", "f:1: this looks like a header"},
      {"demands:\n- {from: A, to: B}\n", "f: this file holds demands and no network"},
      {sample("repetita.demands"), "f: this file holds demands and no network"},
      {sample("lsps.csv"), "f: this file holds demands and no network"},
      {"graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "f:3: unknown node '2'"},
      {"graph [\nnode [ id 1 label \"A\"\nlabel \"B\" ] ]", "f:3: the key 'label' is repeated"},
      {"graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "f:3: the node '1' is also on line 2"},
      {"graph [\nnode [ id 1 ]\nedges [ source 1 ] ]", "f:3: unknown list 'edges'; did you mean 'edge'?"},
      {"graph [\nnode [ id 1 ]\n", "f:1: the '[' that opens here is never closed"},
      {"graph [ node [ id 1 ]\nedge [ source 1 target 1 capacity -5 ] ]", "f:2: capacity: '-5' is not a rate"},
      {"<graphml>\n<graph>\n<node id='a'></graph></graphml>", "f:3: this is not valid XML"},
      {"<graphml><graph>\n<node id='a' id='b'/></graph></graphml>", "f:2: the attribute 'id' is repeated"},
      {"<graphml><graph>\n<hyperedge/></graph></graphml>", "f:2: unknown element 'hyperedge'"},
      {"<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>", "f:1: the file declares entities"},
      {"<!DOCTYPE html>\n<html></html>", "this is a web page"},
      {"<network><networkStructure>\n<link/></networkStructure></network>", "f:2: unknown element 'link'; did you"},
      {"{\"nodes\": [{\"id\": 1}],\n\"nodes\": []}", "f:2: the key 'nodes' is repeated"},
      {"{\"nodes\": [{\"id\": 1}],\n\"linsk\": []}", "f:2: unknown key 'linsk'; did you mean 'links'?"},
      {"{\"nodes\": [\n{\"id\": 1},,\n]}", "f:2: this is not valid JSON"},
      {"{\"elements\": [{\"uid\": \"east\", \"type\": \"Roadm\"}], \"connections\": [\n"
       "{\"from_node\": \"east\", \"to_node\": \"eest\"}]}",
       "f:2: to_node: unknown element 'eest'; did you mean 'east'?"},
      {"NODES 2\nlabel x y\nA 0 0\nEDGES 0\n", "f:1: NODES announces 2 rows, but 1 follow"},
      {"A,+X1 B,+X2 1\nB,+X2 A,+X1\n", "f:2: expected two routers and a weight"},
      {"A B\nNew York B\n", "f:2: cannot tell what 'B' is"},
      {"A,B,1G\nB,C,2,5G\n", "f:2: this row has 4 cells"},
      {"from,to,capacity\nA,B,\"1,000\"\n", "f:2: '1,000' is ambiguous"},
      {"Dear reader, this is a letter, and no more.\n", "f:1: this is not a network in any known format"},
      {"\x1f\x8b\x08", "compressed with gzip"},
      {" \n", "f: the file is empty"}};
  for (const auto& one : cases) {
    EXPECT_THAT(refusal([&] { read(one.first); }), HasSubstr(one.second)) << one.first;
  }
}

TEST(Networks, RefusesWhatIsPastALimit) {
  constexpr std::size_t deep = 200'000;
  for (const std::string& text : {"nodes: " + repeated("[", 100), "nodes: " + repeated("[']',", deep),
                                  "{\"nodes\": " + repeated("[", deep), "graph [" + repeated(" a [", deep),
                                  "<graphml>" + repeated("<a>", deep) + repeated("</a>", deep) + "</graphml>"}) {
    EXPECT_THAT(refusal([&] { read(text); }), HasSubstr("over the limit of 64 levels")) << text.substr(0, 20);
  }
  std::string aliases = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
  for (int level = 1; level < 12; ++level) {
    aliases += fmt::format("a{0}: &a{0} [{1}x]\n", level, repeated(fmt::format("*a{}, ", level - 1), 10));
  }
  EXPECT_THAT(refusal([&] { read(aliases); }), HasSubstr("values repeated by aliases"));
  EXPECT_THAT(refusal([&] { read("A " + std::string(limits::name_bytes + 1, 'B')); }),
              HasSubstr("limit of 1024 bytes"));
}

NetworkFile read_shared(const std::filesystem::path& path) { return read_network(file_contents(path), path); }

TEST(PublicNetworks, AllLoadAndTwinsAgree) {
  SKIP_WITHOUT_SHARED();
  std::map<std::filesystem::path, NetworkFile> by_stem;
  std::size_t twins = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(shared_path("data/networks"))) {
    auto path = entry.path();
    SCOPED_TRACE(path);
    if (path.extension() == ".demands") {
      const Network network = read_shared(path.parent_path() / (path.stem().stem().string() + ".graph")).network;
      EXPECT_THAT(read_demands(file_contents(path), path, network).demands, testing::Not(IsEmpty()));
    } else if (path.has_extension()) {
      const NetworkFile file = read_shared(path);
      if (const auto [twin, first] = by_stem.emplace(path.replace_extension(), file); !first) {
        ++twins;
        EXPECT_THAT(node_names(file.network), testing::UnorderedElementsAreArray(node_names(twin->second.network)));
        EXPECT_EQ(fibres(file.network), fibres(twin->second.network));
        EXPECT_TRUE(file.demands == twin->second.demands);
      }
    }
  }
  EXPECT_GE(twins, 14U);
  const auto size = [&](const char* stem) {
    const NetworkFile& file = by_stem.at(shared_path("data/networks/") + stem);
    return std::tuple(file.network.node_count(), file.network.link_count() / 2, file.demands.size());
  };
  EXPECT_THAT(size("zoo/Kdl"), testing::FieldsAre(754, 899, 0));
  EXPECT_THAT(size("zoo/Ntt"), testing::FieldsAre(47, 216, 0));
  EXPECT_THAT(size("sndlib/cost266"), testing::FieldsAre(37, 57, 1332));
  EXPECT_THAT(size("topohub/cost266"), testing::FieldsAre(37, 57, 1332));
  EXPECT_THAT(size("gnpy/CORONET_CONUS_Topology"), testing::FieldsAre(75, 99, 0));
}

}  // namespace
}  // namespace gmpls::test
