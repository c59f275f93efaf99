#include <csignal>
#include <fstream>
#include <thread>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

int labels_of(const Finished& planned) {
  EXPECT_EQ(planned.status, 0) << planned;
  return json::parse(planned.out)["summary"]["labels"];
}

TEST(PlanCommand, Cost266MatchesTheReferenceAndPassesTheIndependentCheck) {
  SKIP_WITHOUT_SHARED();
  const std::string routes = shared_path("data/demands/cost266-routes.csv");
  const auto checked_labels = [&](const std::string& method) {
    const Finished planned = gmplsctl({"plan", shared_path("data/networks/sndlib/cost266.txt"), "--demands", routes,
                                       "--method", method, "--iterations", "40000", "--json"});
    const Finished checked =
        run_program({"python3", shared_path("check_plan.py"), "-", "--demands", routes}, {.input = planned.out});
    EXPECT_EQ(checked.status, 0) << checked;
    return labels_of(planned);
  };
  EXPECT_EQ(checked_labels("swap"), 629);
  EXPECT_EQ(checked_labels("mp2p"), 300);
  EXPECT_EQ(checked_labels("exact"), 183);
  for (const char* method : {"lsf", "mcsf", "mptf", "amt"}) {
    EXPECT_THAT(checked_labels(method), testing::AllOf(testing::Ge(183), testing::Le(225))) << method;
  }
  EXPECT_LE(checked_labels("auto"), 186);
}

TEST(PlanCommand, ProtectedPlansPassTheIndependentCheckAndAutoSavesLabels) {
  SKIP_WITHOUT_SHARED();
  const std::string demands = shared_path("data/demands/cost266-edge.csv");
  const auto checked_labels = [&](std::vector<std::string> words, const std::string& method) {
    words.insert(words.begin(), {"plan", shared_path("data/networks/sndlib/cost266.txt"), "--demands", demands,
                                 "--capacity", "2000", "--method", method, "--iterations", "4000", "--json"});
    const Finished planned = gmplsctl(words);
    const Finished checked =
        run_program({"python3", shared_path("check_plan.py"), "-", "--demands", demands}, {.input = planned.out});
    EXPECT_EQ(checked.status, 0) << checked;
    const json figures = json::parse(checked.out);
    EXPECT_EQ(figures["protected"], figures["lsps"]);
    return labels_of(planned);
  };
  for (const std::vector<std::string>& words : std::vector<std::vector<std::string>>{
           {"--protect", "path", "--disjoint", "node"},
           {"--protect", "local", "--label-space", "per-platform", "--max-stack", "3"}}) {
    EXPECT_LT(checked_labels(words, "auto"), checked_labels(words, "mptf")) << words[1];
  }
}

TEST(PlanCommand, ADemandsOwnProtectBeatsTheFlag) {
  const std::string triangle =
      "links: [{from: A, to: B}, {from: B, to: C}, {from: C, to: A}]\n"
      "nodes: [{name: A}, {name: B}, {name: C}]\n"
      "demands: [{from: A, to: B}, {from: A, to: B, protect: none}]\n";
  const auto plan = [&](const std::string& protect) {
    return run_program({program_path("gmplsctl"), "plan", "-", "--method", "mp2p", "--protect", protect, "--json"},
                       {.input = triangle});
  };
  const json lsps = json::parse(plan("path").out)["lsps"];
  ASSERT_EQ(lsps.size(), 2U);
  EXPECT_EQ(lsps[0]["standby_path"]["route"], json({"A", "C", "B"}));
  EXPECT_EQ(lsps[1]["protect"], nullptr);
  const Finished refused = plan("local");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.out, HasSubstr("per-platform"));
}

bool catches_interrupts(pid_t pid) {
  std::ifstream status("/proc/" + std::to_string(pid) + "/status");
  std::string word;
  while (status >> word && word != "SigCgt:") {
  }
  std::uint64_t caught = 0;
  status >> std::hex >> caught;
  return (caught >> (SIGINT - 1) & 1U) != 0;
}

TEST(PlanCommand, ASearchOrSolverReturnsItsBestPlanOnCtrlCOrAtTheTimeLimit) {
  for (const std::string method : {"auto", "ilp"}) {
    const std::vector<std::string> command{program_path("gmplsctl"),
                                           "plan",
                                           source_path("config/networks/backbone.yaml"),
                                           "--demands",
                                           "all-pairs",
                                           "--method",
                                           method,
                                           "--iterations",
                                           "1000000000000",
                                           "--json",
                                           "--time-limit"};
    const auto with_limit = [&](const std::string& seconds) {
      std::vector<std::string> words = command;
      words.push_back(seconds);
      return words;
    };
    EXPECT_GT(labels_of(run_program(with_limit("0.3"))), 0);
    Process endless(with_limit("100000"));
    while (!catches_interrupts(endless.pid())) {
      std::this_thread::yield();
    }
    endless.signal(SIGINT);
    const Finished interrupted = endless.wait();
    EXPECT_GT(labels_of(interrupted), 0);
    EXPECT_THAT(interrupted.err, HasSubstr("interrupted"));
    EXPECT_EQ(json::parse(interrupted.out)["summary"].contains("lower_bound"), method == "ilp");
  }
}

TEST(PlanCommand, ALargePlanSaysFirstThatItsTimeLimitIsTooShortAndThenShowsItsStages) {
  std::string star = "from,to\n";
  for (int leaf = 0; leaf < 100; ++leaf) {
    star += "hub,leaf" + std::to_string(leaf) + "\n";
  }
  const TempDir files;
  const auto plan = [&](const std::string& limit) {
    return gmplsctl({"plan", files.write("star.csv", star), "--demands", "all-pairs", "--method", "mp2p",
                     "--time-limit", limit, "--json"});
  };
  const Finished hurried = plan("0");
  EXPECT_EQ(json::parse(hurried.out)["lsps"].size(), 10'100);
  EXPECT_THAT(hurried.err, testing::ContainsRegex("time limit of 0 s is too short for 10100 demands.*"
                                                  "planning 10100 demands by cspf.mp2p.*binding labels"));
  EXPECT_THAT(plan("100000").err, testing::Not(HasSubstr("time limit")));
}

TEST(FrontierCommand, PrintsPlotsAndKeepsThePlans) {
  const TempDir files;
  const std::vector<std::string> command{
      "frontier", source_path("config/networks/backbone.yaml"), "--iterations", "400", "--loads", "2"};
  const auto run_with = [&](std::vector<std::string> more) {
    more.insert(more.begin(), command.begin(), command.end());
    return gmplsctl(more);
  };
  const Finished found = run_with(
      {"--json", "--html", files.path("f.html"), "--csv", files.path("f.csv"), "--plans", files.path("plans")});
  ASSERT_EQ(found.status, 0) << found;
  const json points = json::parse(found.out)["points"];
  ASSERT_GE(points.size(), 3);
  EXPECT_LT(points.back()["labels"], points.front()["labels"]);
  EXPECT_GT(points.back()["max_stack"], points.front()["max_stack"]);
  for (const json& point : points) {
    EXPECT_EQ(json::parse(file_contents(point["plan"].get<std::string>()))["entries"].size(), point["labels"]);
  }
  EXPECT_THAT(file_contents(files.path("f.html")), HasSubstr("<svg"));
  EXPECT_EQ(std::ranges::count(file_contents(files.path("f.csv")), '\n'), points.size() + 1);
  const std::string text = run_with({}).out;
  EXPECT_THAT(text, HasSubstr("HEADER BITS"));
  EXPECT_THAT(text, HasSubstr("Labels against the busiest link"));
  EXPECT_THAT(text, testing::Not(testing::ContainsRegex("\n +0(\\.0+)? ms +0(\\.0+)? ms\n")));
  EXPECT_EQ(run_with({"--label-factor", "0.3"}).status, 1);
}

TEST(PlanCommand, StackingPaysOnTheExampleBackbone) {
  const auto labels = [](const std::string& method) {
    return labels_of(gmplsctl({"plan", source_path("config/networks/backbone.yaml"), "--method", method, "--json"}));
  };
  EXPECT_LT(labels("mptf"), 0.7 * labels("mp2p"));
  EXPECT_LT(labels("mptf"), 0.2 * labels("swap"));
}

TEST(PlanCommand, RulesOverrideTheFile) {
  const Finished planned =
      gmplsctl({"plan", source_path("config/networks/grid3x3.yaml"), "--demands", "all-pairs", "--method", "mp2p",
                "--no-php", "--max-stack", "none", "--label-factor", "4.5", "--capacity", "1G", "--json"});
  const json plan = json::parse(planned.out);
  EXPECT_EQ(plan["rules"], json::parse(R"({"label_space": "per-platform", "php": false, "max_stack": null,
      "metric": "given", "extra_delay": null, "max_stretch": 3, "stretch_by": "hops"})"));
  EXPECT_EQ(plan["nodes"][1]["max_labels"], 14);
  EXPECT_EQ(plan["links"][0]["capacity"], 1'000'000'000);
  EXPECT_EQ(plan["lsps"].size(), 72);
}

TEST(PlanCommand, ADemandBetweenPartsIsBlockedAsUnreachable) {
  const Finished planned =
      gmplsctl({"plan", "-"},
               {.input = "nodes: [A, B, C]\nlinks: [{from: A, to: B}]\ndemands: [{from: A, to: B}, {from: A, to: C}]"});
  EXPECT_EQ(planned.status, 1);
  EXPECT_THAT(planned.out, HasSubstr("unreachable"));
  EXPECT_THAT(planned.err, HasSubstr("1 of 2 demands are blocked"));
}

}  // namespace
}  // namespace gmpls::test
