#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

Finished on_grid(const std::string& command, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {command, source_path("config/networks/grid3x3.yaml"), "--demands", "all-pairs"});
  return gmplsctl(arguments);
}

std::vector<json> column(const Finished& compared, const std::string& field) {
  const json data = json::parse(compared.out);
  std::vector<json> values;
  for (const json& result : data.at("results")) {
    values.push_back(result.value(json::json_pointer(field), json()));
  }
  return values;
}

TEST(CompareCommand, AgreesWithPlan) {
  const Finished compared = on_grid("compare", {"--methods", "strip,small-space,cspf+strip", "--json"});
  ASSERT_EQ(compared.status, 0) << compared;
  EXPECT_THAT(column(compared, "/method"), ElementsAre("cspf+strip", "small-space"));
  const json planned = json::parse(on_grid("plan", {"--method", "small-space", "--json"}).out);
  EXPECT_EQ(column(compared, "/labels").back(), planned.at("summary").at("labels"));
  EXPECT_EQ(column(compared, "/statistics").back(), planned.at("statistics"));
  EXPECT_THAT(on_grid("plan", {"--method", "strip", "--statistics"}).out,
              HasSubstr("Labels by distance from the edge"));
}

TEST(CompareCommand, SweepsALimitAndWritesItsReports) {
  const TempDir directory;
  const Finished compared = on_grid("compare", {"--methods", "strip", "--sweep-capacity", "1G,2:6:2", "--json", "--csv",
                                                directory.path("r.csv"), "--html", directory.path("r.html")});
  ASSERT_EQ(compared.status, 0) << compared;
  EXPECT_THAT(column(compared, "/capacity"), ElementsAre(2e6, 4e6, 6e6, 1e9));
  EXPECT_THAT(column(compared, "/statistics/blocked_bandwidth"), ElementsAre(Not(0), Not(0), testing::_, 0));
  const std::string csv = file_contents(directory.path("r.csv"));
  EXPECT_THAT(csv, testing::StartsWith("capacity,method,labels,"));
  EXPECT_THAT(csv, HasSubstr("\n1000000000,cspf+strip," + column(compared, "/labels").back().dump() + ","));
  EXPECT_THAT(file_contents(directory.path("r.html")),
              testing::AllOf(HasSubstr("Blocked bandwidth"), HasSubstr("<circle"), Not(HasSubstr("src=")),
                             Not(HasSubstr("href="))));
  const auto factors = [](const std::string& values) {
    return column(on_grid("compare", {"--methods", "strip", "--sweep-label-factor", values, "--json"}),
                  "/label_factor");
  };
  EXPECT_THAT(factors("1:8:x2"), ElementsAre(1, 2, 4, 8));
  EXPECT_THAT(factors("1.1:1.4:0.1"), ElementsAre(1.1, 1.2, 1.3, 1.4));
}

TEST(CompareCommand, RefusesBadUsageBeforeItPlans) {
  const TempDir directory;
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"--methods", "swap,mtpf"}, "mptf"},
      {{"--sweep-capacity", "3G:1G:1G"}, "does not rise"},
      {{"--sweep-capacity", "1G:3G"}, "lacks its step"},
      {{"--sweep-capacity", "1:1T:1"}, "over the limit of 1000 values"},
      {{"--sweep-label-factor", "2", "--label-factor", "2"}, "not both"},
      {{"--packet-mix", "40,1500"}, "BYTES:SHARE"},
      {{"--html", directory.path("absent/r.html")}, "cannot write"}};
  for (const auto& [arguments, cause] : cases) {
    const Finished refused = on_grid("compare", arguments);
    EXPECT_EQ(refused.status, 2) << refused;
    EXPECT_THAT(refused.err, HasSubstr(cause));
  }
}

TEST(CompareCommand, KeepsTheOtherResultsWhenAMethodCannotServe) {
  const TempDir directory;
  const Finished compared = gmplsctl({"compare", source_path("config/networks/backbone.yaml"), "--demands", "all-pairs",
                                      "--methods", "amt-bf,mp2p", "--json", "--html", directory.path("r.html")});
  EXPECT_EQ(compared.status, 1) << compared;
  EXPECT_THAT(column(compared, "/labels"), ElementsAre(nullptr, testing::Gt(0)));
  EXPECT_THAT(file_contents(directory.path("r.html")), HasSubstr("No plan from cspf+amt-bf: "));
}

TEST(Experiments, RunOnThePublicNetworks) {
  SKIP_WITHOUT_SHARED();
  const TempDir directory;
  const Finished run =
      run_program({"python3", source_path("tests/bench/papers.py"), "--gmplsctl", program_path("gmplsctl"), "--data",
                   shared_path("data/networks"), "--out", directory.path(), "--draws", "1", "--time-limit", "1"});
  ASSERT_EQ(run.status, 0) << run;
  EXPECT_THAT(run.out, HasSubstr("| Stack of `strip` | 8 | 8 |"));
  EXPECT_THAT(run.out, HasSubstr("| Nodes, links | 43, 55 | 43, 56 |"));
}

}  // namespace
}  // namespace gmpls::test
