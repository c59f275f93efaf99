#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "lib/plan/document.h"
#include "lib/plan/tunnels.h"
#include "tests/unit/plan/scenario.h"

namespace gmpls::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Occupancy, GivesBackWhatAPlacementHeld) {
  const Scenario line("ABCD");
  Occupancy occupancy(line.network);
  auto placement = occupancy.place(line.lsp("ABCD", "111", 5)).value();
  EXPECT_EQ(occupancy.labels(), 3);
  EXPECT_EQ(occupancy.load(line.link("BC")), mbps(5));
  EXPECT_TRUE(occupancy.has_lsp("ABCD"));
  placement = {};
  EXPECT_EQ(occupancy.labels(), 0);
  EXPECT_EQ(occupancy.load(line.link("BC")), Rate{});
  EXPECT_FALSE(occupancy.has_lsp("ABCD"));
}

TEST(Occupancy, ARefusalNamesTheLimitAndHoldsNothing) {
  Scenario line("ABCD");
  line.set_capacity(10);
  line.network.node(line.node('B')).max_labels = 0;
  line.network.link(line.link("DC")).max_labels = 0;
  Occupancy occupancy(line.network);
  EXPECT_THAT(occupancy.place(line.lsp("BCD", "11", 11)).error(), HasSubstr("the link B>C is full"));
  EXPECT_THAT(occupancy.place(line.lsp("ABCD", "111")).error(), HasSubstr("correlator bank of B is full"));
  EXPECT_THAT(occupancy.place(line.lsp("DC", "1")).error(), HasSubstr("bank of C for the link D>C is full"));
  EXPECT_THAT(occupancy.place(line.lsp("ABCD", "321")).error(), HasSubstr("over the limit of 2"));
  EXPECT_THAT(occupancy.place(line.lsp("ABCD", "11")).error(), HasSubstr("does not reach"));
  EXPECT_EQ(occupancy.labels(), 0);
  EXPECT_EQ(occupancy.load(line.link("CD")), Rate{});
}

TEST(Occupancy, VersionsOfOneLspShareBandwidthOnCommonLinks) {
  Scenario net("ABC BDC");
  net.set_capacity(10);
  Occupancy occupancy(net.network);
  auto old_version = occupancy.place(net.lsp("ABC", "11", 8)).value();
  Lsp moved = net.lsp("ABDC", "111", 6);
  EXPECT_FALSE(occupancy.place(moved));
  moved.name = "ABC";
  const auto new_version = occupancy.place(moved).value();
  EXPECT_EQ(occupancy.load(net.link("AB")), mbps(8));
  old_version = {};
  EXPECT_EQ(occupancy.load(net.link("AB")), mbps(6));
  EXPECT_EQ(occupancy.load(net.link("BC")), Rate{});
}

TEST(Occupancy, ALoopingLspPaysForEachCrossing) {
  const Scenario line("ABC");
  Occupancy occupancy(line.network);
  const auto placement = occupancy.place(line.lsp("ABABC", "1111", 2)).value();
  EXPECT_EQ(occupancy.load(line.link("AB")), mbps(4));
  EXPECT_TRUE(has_loop(line.network, placement.lsp()));
}

class StackedTables : public testing::Test {
 protected:
  std::vector<std::string> faults() const { return describe_faults(net.network, tables, verify(net.network, tables)); }
  Tables::Entry& entry_at(char node) {
    return *std::ranges::find(tables.entries, net.node(node), &Tables::Entry::node);
  }

  Scenario net{"ABCDE XB DF"};
  std::vector<Lsp> lsps{net.lsp("ABCDE", "2211"), net.lsp("XBCDF", "1211")};
  Tables tables = build_tables(net.network, lsps);
};

TEST_F(StackedTables, WalksShowTheLspsThatWereBound) {
  const Verification verification = verify(net.network, tables);
  EXPECT_THAT(faults(), IsEmpty());
  EXPECT_EQ(walked_lsp(tables.lsps[1], verification.walks[1]), lsps[1]);
}

TEST_F(StackedTables, AMissingEntryIsAFaultAndLeavesOthersUnused) {
  std::erase_if(tables.entries, [&](const Tables::Entry& entry) { return entry.node == net.node('C'); });
  EXPECT_THAT(faults(), Contains("LSP ABCDE: C has no entry for label 16 from B"));
  EXPECT_THAT(faults(), Contains("no LSP uses label 16 at E from D"));
}

TEST_F(StackedTables, WrongActionsAreFaults) {
  const std::vector<std::pair<Action, std::string>> cases{
      {{}, "C drops label 16"},
      {{.deliver = true}, "delivered at C with labels left"},
      {{.out = {{LinkId{999}, {}}}}, "link 999, which does not leave it"},
      {{.out = {{net.link("CD"), {Label{16}, Label{16}}}}}, "a stack of 3 on C>D is over the limit"}};
  for (const auto& [action, fault] : cases) {
    entry_at('C').action = action;
    EXPECT_THAT(faults(), Contains(HasSubstr(fault)));
  }
}

TEST_F(StackedTables, APacketThatCirclesAndMultipliesIsStopped) {
  const Output back{net.link("CB"), {first_label}};
  entry_at('C').action = {.out = {back, back}};
  tables.entries.push_back({net.node('B'), {net.link("CB"), first_label}, {.out = {{net.link("BC"), {first_label}}}}});
  EXPECT_THAT(faults(), Contains(HasSubstr("never arrives")));
}

TEST_F(StackedTables, PassedLimitsAndRepeatedKeysAreFaults) {
  net.set_capacity(1);
  net.network.node(net.node('D')).max_labels = 1;
  tables.entries.push_back(entry_at('E'));
  EXPECT_THAT(faults(), testing::IsSupersetOf({"the link B>C carries 2M, over its capacity of 1M",
                                               "D holds 2 labels, over its budget of 1",
                                               "there are two entries for label 16 at E from D"}));
}

TEST_F(StackedTables, TunnelsToOnePoppingEntryAreOneMergedTunnel) {
  const auto tunnels = find_tunnels(net.network, verify(net.network, tables));
  ASSERT_EQ(tunnels.size(), 1);
  EXPECT_THAT(tunnels[0].entrances, ElementsAre(net.node('A'), net.node('B')));
  EXPECT_EQ(tunnels[0].end, net.node('D'));
  EXPECT_THAT(tunnels[0].links, ElementsAre(net.link("AB"), net.link("BC"), net.link("CD")));
  EXPECT_EQ(tunnels[0].labels, 2);
  EXPECT_THAT(tunnels[0].lsps, ElementsAre(0, 1));
}

TEST_F(StackedTables, TheDocumentHoldsTheTablesAndTheirFigures) {
  const Summary summary = summarise(net.network, tables, verify(net.network, tables));
  const std::vector<Blocked> blocked{{net.ask('A', "EF", 3), "why"}};
  const auto document = plan_document(net.network, tables, summary, blocked, Bound{6, false});
  EXPECT_EQ(document["rules"].dump(), R"({"label_space":"per-fibre","php":false,"max_stack":2,"metric":"given",)"
                                      R"("extra_delay":null,"max_stretch":null,"stretch_by":"hops"})");
  EXPECT_EQ(document["entries"][0].dump(),
            R"({"node":"B","in_link":0,"label":16,"deliver":false,"out":[{"link":2,"push":[16]}]})");
  EXPECT_EQ(document["lsps"][0].dump(),
            R"({"name":"ABCDE","from":"A","to":"E","bandwidth":1000000,"out":[{"link":0,"push":[16,16]}],)"
            R"("route":["A","B","C","D","E"],"depths":[2,2,1,1],"delay":null,"protect":null})");
  EXPECT_EQ(document["blocked"].dump(),
            R"([{"name":null,"from":"A","to":["E","F"],"bandwidth":3000000,"reason":"why"}])");
  EXPECT_EQ(document["summary"]["labels"], 7);
  EXPECT_EQ(document["summary"]["swap_labels"], 8);
  EXPECT_EQ(document["summary"]["max_link_load"], 2'000'000);
  EXPECT_EQ(document["summary"]["lower_bound"], 6);
}

}  // namespace
}  // namespace gmpls::test
