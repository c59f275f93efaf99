// Real processes that are killed, and stores that are old, damaged or full.
#include <csignal>
#include <filesystem>
#include <fstream>

#include <sys/resource.h>

#include "daemon/node/node_database.h"
#include "daemon/pce/pce_database.h"
#include "tests/lab/test_lab.h"

namespace gmpls::test {
namespace {

bool passes_audit(const TestLab& lab) {
  return eventually([&] { return lab.run("audit").status == 0; });
}

TEST(Failures, RestartingEachDaemonAndThePceLosesNoProbeAndChangesNoLabel) {
  const TestLab lab(square, "--integrity");
  lab.ok("lsp add stacked --from A --to E --route A,B,D,E --depths 2,1,1");
  lab.ok("lsp add own --from E --to A --method swap");
  lab.ok("lsp add pushed --from A --to E --route A,C,D,E --install push");
  const json before = lab.entries();
  const auto probes = lab.start("probe --json");
  ASSERT_TRUE(eventually([&] { return !probes->err().empty(); }));
  for (const std::string& name : words("A B C D E pce")) {
    lab.ok("lab kill " + name);
    lab.ok("lab start " + name);
  }
  probes->signal(SIGINT);
  EXPECT_EQ(json::parse(probes->wait().out)["lost"], 0);
  EXPECT_TRUE(passes_audit(lab));
  EXPECT_EQ(lab.entries(), before);
  lab.ok("lsp del --all");
  EXPECT_TRUE(eventually([&] { return lab.entries().empty(); }));
}

TEST(Failures, ACutOrADeadNodeIsRoutedAroundAndWhatCannotBeWaits) {
  const TestLab lab(square);
  const std::string first = lab.ok("lsp add x --from A --to E")["route"][1];
  lab.ok("lab cut " + first + " D");
  EXPECT_TRUE(passes_audit(lab));
  const std::string second = lab.ok("lsp show x")["route"][1];
  EXPECT_NE(second, first);
  lab.ok("lab kill " + second + " --part all");
  EXPECT_TRUE(eventually([&] { return lab.ok("lsp show x")["state"] == "down"; }));
  lab.ok("lab mend " + first + " D");
  EXPECT_TRUE(eventually([&] { return lab.run("lsp trace x").status == 0; }));
  lab.ok("lab start " + second);
  EXPECT_TRUE(passes_audit(lab));
}

TEST(Failures, WithoutThePceExplicitLspsAreMadeAndLaterAdopted) {
  const TestLab lab(square);
  lab.ok("lsp add old --from A --to E");
  lab.ok("lab kill pce");
  EXPECT_THAT(lab.run("lsp add x --from A --to E").err, HasSubstr("--route"));
  lab.ok("lsp add x --from A --to E --route A,C,D,E --bandwidth 300");
  lab.ok("lsp set x --route A,B,D,E");
  lab.ok("lsp trace x");
  lab.ok("lsp del old");
  lab.ok("lab kill A");
  lab.ok("lab start A");
  lab.ok("lab start pce");
  EXPECT_TRUE(passes_audit(lab));
  EXPECT_EQ(lab.ok("lsp list")["lsps"].size(), 1);
}

TEST(Failures, AnAcknowledgedRequestSurvivesAKillRightAfterIt) {
  const TestLab lab(square);
  lab.ok("apply all-pairs --method mptf --no-wait");
  lab.ok("lab kill pce");
  lab.ok("lab kill B --part switch");
  lab.ok("lab start pce");
  lab.ok("lab start B");
  EXPECT_TRUE(passes_audit(lab));
  EXPECT_EQ(lab.ok("lsp list")["lsps"].size(), 20);
}

TEST(Failures, AFullDiskRefusesRequestsUntilThereIsRoom) {
  const TestLab lab(square);
  const pid_t pce = lab.ok("lab status")["pce_pid"];
  rlimit limit{0, RLIM_INFINITY};
  ASSERT_EQ(prlimit(pce, RLIMIT_FSIZE, &limit, nullptr), 0);
  EXPECT_THAT(lab.run("lsp add x --from A --to E").err, HasSubstr("cannot use the store"));
  EXPECT_EQ(lab.ok("audit")["lsps"], 0);
  limit.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(prlimit(pce, RLIMIT_FSIZE, &limit, nullptr), 0);
  lab.ok("lsp add x --from A --to E");
}

TEST(Failures, AReloadChangesACapacityButABadOneNothing) {
  const TestLab lab(square);
  lab.ok("lsp add x --from D --to E --bandwidth 800");
  const json node = lab.node("D");
  const std::string directory = node["directory"];
  const std::string config = lab.path(directory + "/node.yaml");
  std::string text = file_contents(config);
  std::ofstream(config) << text << "max_labels: 1\n";
  kill(node["daemon_pid"], SIGHUP);
  EXPECT_TRUE(eventually(
      [&] { return file_contents(lab.path(directory + "/gmplsd.log")).find("config.kept") != std::string::npos; }));
  std::ofstream(config) << text.replace(text.rfind("1G"), 2, "2G");
  kill(node["daemon_pid"], SIGHUP);
  EXPECT_TRUE(eventually([&] { return lab.run("lsp add y --from D --to E --bandwidth 800").status == 0; }));
  EXPECT_EQ(lab.ok("lsp show x")["events"].size(), 2);
}

TEST(Stores, VersionOneOpensWhole) {
  const TempDir files;
  PceDatabase at_pce(files.write("pce.db", file_contents(source_path("tests/fixtures/pce-v1.db"))));
  const pce::Memory requests = at_pce.load();
  EXPECT_EQ(requests.nodes.size(), 5);
  ASSERT_EQ(requests.lsps.size(), 2);
  ASSERT_EQ(requests.lsps[1].instances.size(), 1);
  const LspSpec& spec = requests.lsps[1].instances[0];
  EXPECT_EQ(requests.lsps[1].request.route, spec.route);
  EXPECT_EQ(std::tuple(spec.name, spec.bandwidth, spec.route.size(), spec.route[0].depth, spec.options.setup_priority),
            std::tuple("stacked", mbps(250), 3, 2, 3));
  NodeDatabase at_node(files.write("node.db", file_contents(source_path("tests/fixtures/node-v1.db"))), "A");
  const control::NodeMemory memory = at_node.load();
  ASSERT_EQ(memory.ingresses.size(), 1);
  EXPECT_EQ(memory.ingresses[0].spec, spec);
  ASSERT_EQ(memory.hops.size(), 1);
  EXPECT_EQ(memory.hops[0].label, first_label);
}

TEST(Stores, VersionTwoOpensWhole) {
  const TempDir files;
  PceDatabase at_pce(files.write("pce.db", file_contents(source_path("tests/fixtures/pce-v2.db"))));
  const pce::Memory memory = at_pce.load();
  ASSERT_EQ(memory.lsps.size(), 2);
  EXPECT_EQ(memory.lsps[0].request.options.protection.kind, Protect::path);
  EXPECT_EQ(memory.lsps[1].request.name, "safe (standby)");
  EXPECT_EQ(memory.drained, std::set{pce::Resource{"E"}});
  EXPECT_FALSE(memory.events.empty());
  NodeDatabase at_node(files.write("node.db", file_contents(source_path("tests/fixtures/node-v2.db"))), "A");
  const control::NodeMemory held = at_node.load();
  ASSERT_EQ(held.ingresses.size(), 2);
  EXPECT_EQ(held.ingresses[1].spec, memory.lsps[1].instances.at(0));
}

TEST(Stores, OneThatIsDamagedNewerOrAnothersIsAnErrorAndIsLeftAlone) {
  const TempDir files;
  const std::string good = file_contents(source_path("tests/fixtures/pce-v1.db"));
  const auto error_for = [&](const std::string& bytes) {
    const std::string path = files.write("pce.db", bytes);
    const Finished run =
        run_program({program_path("gmpls-pce"), files.write("pce.yaml", "listen: unix:pce.sock\nstore: pce.db\n")});
    EXPECT_EQ(run.status, 1);
    EXPECT_EQ(file_contents(path), bytes);
    return run.err;
  };
  std::string newer = good;
  newer[63] = 9;
  EXPECT_THAT(error_for(newer), HasSubstr("version 9"));
  EXPECT_THAT(error_for(""), HasSubstr("damaged"));
  EXPECT_THAT(error_for(good.substr(0, 4096) + std::string(good.size() - 4096, 'x')),
              HasSubstr("cannot use the store"));
  EXPECT_THAT(error_for(file_contents(source_path("tests/fixtures/node-v1.db"))), HasSubstr("belongs to the node A"));
}

}  // namespace
}  // namespace gmpls::test
