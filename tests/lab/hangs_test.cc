// Real processes that are frozen or dead, and commands that must not wait for them.
#include <csignal>

#include "tests/lab/test_lab.h"

namespace gmpls::test {
namespace {

class Frozen {
 public:
  explicit Frozen(pid_t pid) : pid_(pid) { kill(pid_, SIGSTOP); }
  Frozen(const Frozen&) = delete;
  Frozen& operator=(const Frozen&) = delete;
  ~Frozen() { kill(pid_, SIGCONT); }

 private:
  pid_t pid_;
};

TEST(Hangs, CommandsNameAFrozenNodeAndReportOnTheRest) {
  const TestLab lab(square);
  lab.ok("lsp add x --from A --to E --route A,C,D,E --depths 2,1,1");
  const Frozen optical(lab.node("B")["switch_pid"]);
  EXPECT_THAT(lab.run("lsp add y --from A --to D --route A,B,D").err, HasSubstr("B"));
  for (const std::string& where : Words{"", " --pce unix:" + lab.path("pce.sock")}) {
    const json audit = json::parse(lab.run("audit --json" + where).out);
    EXPECT_EQ(audit["probes"], 1) << where;
    EXPECT_THAT(audit["unanswered"][0].get<std::string>(), HasSubstr("B: ")) << where;
  }
}

TEST(Hangs, AFrozenPceIsNamed) {
  const TestLab lab(square);
  const Frozen pce(lab.ok("lab status")["pce_pid"]);
  EXPECT_THAT(lab.run("nodes").err, HasSubstr("does not answer"));
}

TEST(Surveys, TheApiAndTheCommandAgreeAndTheCommandNeedsNoDaemon) {
  const TestLab lab(square);
  lab.ok("lsp add x --from A --to E --route A,C,D,E --depths 2,1,1");
  const std::string by_api = " --pce unix:" + lab.path("pce.sock");
  for (const std::string& command : words("audit export tunnels")) {
    EXPECT_EQ(lab.ok(command), lab.ok(command + by_api)) << command;
  }
  const json exported = lab.ok("export");
  for (const std::string& name : words("pce A B C D E")) {
    lab.ok("lab kill " + name);
  }
  EXPECT_EQ(lab.ok("export"), exported);
  EXPECT_EQ(lab.ok("tunnels")["tunnels"].size(), 1);
  EXPECT_EQ(json::parse(lab.run("audit --json").out)["probes"], 1);
}

TEST(Shown, WithNoPceAPushedLspIsNotUpAcrossACutFurtherOn) {
  const TestLab lab(square);
  lab.ok("lsp add x --from A --to E --install push");
  lab.ok("lsp add tv --from A --to D|E");
  lab.ok("lab kill pce");
  lab.ok("lab cut D E");
  EXPECT_EQ(lab.ok("lsp show x")["state"], "down");
  EXPECT_EQ(lab.ok("lsp show tv")["missing"], json({"E"}));
}

TEST(Watches, ReconnectAndSaySo) {
  const TestLab lab(square);
  const auto events = lab.start("events --watch");
  const auto labels = lab.start("labels --watch");
  ASSERT_TRUE(eventually([&] { return !events->out().empty() && !labels->out().empty(); }));
  for (const std::string& line : Words{"lab kill pce", "lab kill E --part switch", "lab start pce", "lab start E"}) {
    lab.ok(line);
  }
  for (const Process* watch : {events.get(), labels.get()}) {
    EXPECT_TRUE(eventually([&] { return watch->err().find("has reconnected") != std::string::npos; }));
  }
  lab.ok("lsp add late --from D --to E");
  EXPECT_TRUE(eventually([&] { return events->out().find("late") != std::string::npos; }));
  EXPECT_TRUE(eventually([&] { return labels->out().find("+ E") != std::string::npos; }));
}

TEST(Distance, BindsPlacingAndReroutingAndTheSummaryNamesTheWorstDetour) {
  const TestLab lab(
      "nodes: [A, B, C]\nlinks: [{from: A, to: B, length: 100}, {from: B, to: C, length: 100},\n"
      "{from: A, to: C, length: 2000, srlgs: [7]}]\n",
      "--extra-delay 1 --revert-after 0");
  EXPECT_EQ(lab.ok("lsp add near --from A --to C --max-delay 5")["route"], json({"A", "B", "C"}));
  const json applied = lab.ok("apply all-pairs --method mp2p --extra-delay none");
  EXPECT_EQ(applied["worst_detour"]["delay"], 10);
  lab.ok("lab cut B C");
  EXPECT_TRUE(eventually([&] { return lab.ok("lsp show near")["cause"] == "no_room"; }));
  EXPECT_EQ(lab.ok("export")["links"][4]["srlgs"], json({7}));
}

}  // namespace
}  // namespace gmpls::test
