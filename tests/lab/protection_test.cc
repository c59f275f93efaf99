// Protection with real processes.
#include "tests/lab/test_lab.h"

namespace gmpls::test {
namespace {

bool is_carried_on(const TestLab& lab, const std::string& name, std::string_view path) {
  return eventually([&] { return lab.ok("lsp show " + name)["carrying"] == path; });
}

bool is_delivered(const TestLab& lab, const std::string& name) {
  return eventually([&] { return lab.run("lsp trace " + name).status == 0; });
}

TEST(LiveProtection, AStandbyTakesOverWithThePceDeadAndGivesTheTrafficBack) {
  const TestLab lab(square, "--revert-after 0.2");
  const json added = lab.ok("lsp add x --from A --to D --route A,B,D --protect path");
  EXPECT_EQ(added["standby_route"], json({"A", "C", "D"}));
  EXPECT_THAT(lab.run("lsp add y --from A --to E --protect path").err, HasSubstr("the link D-E"));
  EXPECT_EQ(lab.ok("lsp list")["lsps"].size(), 1);
  EXPECT_EQ(lab.ok("audit")["probes"], 2);
  EXPECT_EQ(lab.ok("export")["lsps"][0]["protect"], "path");
  EXPECT_EQ(lab.ok("lsp switch x")["carrying"], "standby");
  EXPECT_EQ(lab.ok("lsp switch x")["carrying"], "working");
  lab.ok("lab kill pce");
  lab.ok("lab cut B D");
  EXPECT_TRUE(is_carried_on(lab, "x", "standby"));
  EXPECT_TRUE(is_delivered(lab, "x"));
  lab.ok("lab start pce");
  EXPECT_THAT(lab.run("audit").out, HasSubstr("'x' is not protected"));
  lab.ok("lab mend B D");
  EXPECT_TRUE(is_carried_on(lab, "x", "working"));
  lab.ok("lsp del --all");
  EXPECT_TRUE(eventually([&] { return lab.entries().empty(); }));
}

TEST(LiveProtection, ABypassTakesOverWithItsDaemonDead) {
  const TestLab lab(square, "--label-space per-platform --php --max-stack 3");
  lab.ok("lsp add x --from A --to D --route A,B,D --protect local");
  lab.ok("audit");
  lab.ok("lab kill B");
  lab.ok("lab cut B D");
  EXPECT_TRUE(is_delivered(lab, "x"));
  EXPECT_TRUE(is_carried_on(lab, "x", "bypass"));
}

TEST(LiveProtection, WhatIfSaysTheSameOfAPlanAndOfTheLabThatRunsIt) {
  const TestLab lab(square);
  const std::string file = lab.files.write(
      "net.yaml", std::string(square) +
                      "demands:\n- {from: A, to: D, bandwidth: 1, protect: path}\n- {from: A, to: E, bandwidth: 1}\n");
  lab.ok("apply " + file + " --method swap");
  const json live = lab.ok("whatif --html " + lab.files.path("weak.html"));
  const json planned = lab.ok("whatif " + file + " --method swap");
  EXPECT_EQ(live["failures"], planned["failures"]);
  EXPECT_EQ(live["labels_needed"], planned["labels_needed"]);
  EXPECT_EQ(live["failures"].back()["failed"], json({"D", "E"}));
  EXPECT_EQ(live["failures"].back()["lost"], 1);
  EXPECT_EQ(lab.run("whatif --method swap").status, 2);
}

}  // namespace
}  // namespace gmpls::test
