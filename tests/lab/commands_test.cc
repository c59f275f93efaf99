// The commands, as a user types them, against real daemons.
#include <csignal>
#include <filesystem>
#include <set>

#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"
#include "tests/lab/test_lab.h"

namespace gmpls::test {
namespace {

std::size_t sockets_below(const std::string& directory) {
  const std::filesystem::recursive_directory_iterator files(directory);
  return std::ranges::count_if(begin(files), end(files), [](const auto& file) { return file.is_socket(); });
}

bool is_alive(int pid) {
  std::error_code error;
  return !std::filesystem::read_symlink("/proc/" + std::to_string(pid) + "/exe", error).empty();
}

TEST(Lab, AStackedLspIsTracedShownChangedAndDeleted) {
  const TestLab lab(square);
  EXPECT_EQ(lab.ok("lsp add x --from A --to E --bandwidth 900 --route A,B,D,E --depths 2,1,1")["state"], "up");
  const json hops = lab.ok("lsp trace x")["hops"];
  ASSERT_EQ(hops.size(), 4);
  EXPECT_EQ(hops[1], (json{{"node", "B"}, {"in", {16, 16}}, {"action", "pop"}, {"out", {16}}}));
  const json shown = lab.ok("lsp show x");
  EXPECT_EQ(shown["hops"][2]["recorded"], shown["hops"][2]["address"]);
  EXPECT_EQ(shown["events"].back()["text"], "up");
  EXPECT_EQ(lab.ok("tunnels")["tunnels"].size(), 1);
  EXPECT_EQ(lab.ok("labels B")["entries"][0]["packets"], 1);
  lab.ok("lsp set x --bandwidth 950");
  EXPECT_EQ(lab.ok("links")["links"][0]["reserved"], 950'000'000);
  EXPECT_EQ(lab.ok("lsp set x --route A,~D,E")["route"].size(), 4);
  EXPECT_EQ(lab.ok("lsp set x --route A,C,D,E")["route"], (json{"A", "C", "D", "E"}));
  EXPECT_EQ(lab.ok("sessions C")["sessions"].size(), 1);
  EXPECT_EQ(lab.ok("audit")["probes"], 1);
  lab.ok("lsp set x --admin down");
  EXPECT_THAT(lab.run("lsp trace x").err, HasSubstr("administratively down"));
  lab.ok("audit");
  for (const char* line : {"lsp list", "lsp show x", "labels", "tunnels", "links", "nodes", "events", "sessions",
                           "neighbours A", "lab status"}) {
    const Finished text = lab.run(line);
    EXPECT_TRUE(text.status == 0 && !text.out.empty()) << line << text;
  }
  lab.ok("lsp del x");
  EXPECT_EQ(lab.ok("labels")["labels"], 0);
}

TEST(Lab, BadRequestsNameTheCauseAndLeaveNothing) {
  const TestLab lab(square, "--label-factor 1");
  const auto refusal = [&](std::string_view line, int status) {
    const Finished finished = lab.run(line);
    EXPECT_EQ(finished.status, status) << line << finished;
    return finished.err;
  };
  EXPECT_THAT(refusal("lsp add x --from A --to Z", 2), HasSubstr("unknown node 'Z'"));
  EXPECT_THAT(refusal("lsp add x --from A --to E --route A,D,E", 2), HasSubstr("link from A to D"));
  EXPECT_THAT(refusal("lsp add x --from D --to E --bandwidth 2G", 1), HasSubstr("D>E"));
  EXPECT_THAT(refusal("lsp del nothing", 2), HasSubstr("unknown LSP"));
  lab.ok("lsp add first --from D --to E --method swap");
  EXPECT_THAT(refusal("lsp add second --from A --to E --method swap", 1),
              testing::AllOf(HasSubstr("E"), HasSubstr("label")));
  lab.ok("lsp del --all");
  EXPECT_EQ(lab.ok("audit")["labels"], 0);
  lab.ok("lab kill pce");
  EXPECT_THAT(refusal("nodes", 1), testing::AllOf(HasSubstr("pce.sock"), HasSubstr("lab start pce")));
}

TEST(Lab, NodesAnswerThroughThePceAndByThemselves) {
  const TestLab lab(square, "--unnumbered");
  const std::string pce = " --pce unix:" + lab.path("pce.sock");
  lab.ok("lsp add x --from A --to E --node A");
  lab.ok("lsp add tree --from A --to B|C|E" + pce);
  EXPECT_EQ(lab.ok("lsp trace tree" + pce)["branches"].size(), 3);
  EXPECT_EQ(lab.ok("audit" + pce)["probes"], 2);
  EXPECT_EQ(lab.ok("lsp list --node A")["lsps"].size(), 2);
  lab.ok("lab kill C");
  EXPECT_THAT(lab.run("labels" + pce).err, HasSubstr("no answer from C"));
  EXPECT_EQ(lab.run("audit").status, 1);
}

TEST(Lab, WatchGivesTheTableAndThenEachChangeAndHoldsNobodyUp) {
  const TestLab lab(square);
  const auto watch = lab.start("labels E --watch --pce unix:" + lab.path("pce.sock"));
  ASSERT_TRUE(eventually([&] { return watch->out().find("Labels in use") != std::string::npos; }));
  watch->signal(SIGSTOP);
  lab.ok("lsp add x --from A --to E");
  lab.ok("lsp del x");
  watch->signal(SIGCONT);
  EXPECT_TRUE(eventually([&] { return watch->out().find("- E  label 16 from D") != std::string::npos; }))
      << watch->out();
  watch->signal(SIGINT);
  const Finished finished = watch->wait();
  EXPECT_EQ(finished.status, 0);
  EXPECT_THAT(finished.out, HasSubstr("+ E  label 16 from D: deliver"));
}

TEST(Lab, ATableOfSeveralPagesIsReadWholeAndThenWatched) {
  constexpr std::size_t count = 2500;
  const TestLab lab(square);
  std::string demands = "name,from,to,bandwidth\n";
  for (std::size_t index = 0; index < count; ++index) {
    demands += "lsp-" + std::to_string(index) + ",D,E,0.001\n";
  }
  lab.ok("apply " + lab.files.write("demands.csv", demands) + " --method swap");
  for (const std::string& way : {std::string(), " --pce unix:" + lab.path("pce.sock")}) {
    const json tables = lab.ok("labels" + way);
    EXPECT_EQ(std::set(tables["entries"].begin(), tables["entries"].end()).size(), count);
    EXPECT_EQ(std::set(tables["ingresses"].begin(), tables["ingresses"].end()).size(), count);
    EXPECT_EQ(tables["labels"], count);
  }
  const auto watch = lab.start("labels E --watch");
  ASSERT_TRUE(eventually([&] { return watch->out().find("Labels in use  2500") != std::string::npos; }));
  lab.ok("lsp del --all");
  EXPECT_TRUE(eventually([&] { return watch->out().find("- E  label 2515 from D") != std::string::npos; }));
  watch->signal(SIGINT);
  EXPECT_EQ(watch->wait().status, 0);
  EXPECT_EQ(lab.ok("audit")["labels"], 0);
}

TEST(Lab, AWatcherThatNeverReadsIsCutOffAtTheLimit) {
  const TempDir files;
  const std::string address = "unix:" + files.path("test.sock");
  const std::string method = rpc::control_method("ListEvents");
  rpc::Transport server;
  rpc::StreamPtr watcher;
  server.listen({address}, {}, [&](const std::string&, const rpc::StreamPtr& call) { watcher = call; });
  // The client's handlers are never run, so it reads nothing.
  rpc::Transport client;
  const rpc::StreamPtr stalled = client.connect(address, {})->open(method);
  ASSERT_TRUE(eventually([&] {
    server.pump(std::chrono::milliseconds(10));
    return watcher != nullptr;
  }));
  const std::string page(1 << 20, 'x');
  for (int written = 0; written < 200 && watcher->is_open(); ++written) {
    watcher->write_or_cut_off(page);
    server.pump({});
    ASSERT_LE(watcher->backlog(), rpc::Stream::max_backlog + 2 * page.size());
  }
  EXPECT_FALSE(watcher->is_open());
  EXPECT_EQ(watcher->backlog(), 0);
}

TEST(Lab, TwoRunSideBySideAndDownLeavesNothing) {
  const TestLab one(square);
  const TestLab other(square);
  EXPECT_THAT(one.run("lab up " + one.files.path("network.yaml")).err, HasSubstr("already running"));
  other.ok("lsp add x --from A --to E");
  const json node = one.node("A");
  std::filesystem::remove(one.files.path("network.yaml"));
  one.ok("lab down");
  EXPECT_FALSE(is_alive(node["daemon_pid"]) || is_alive(node["switch_pid"]));
  EXPECT_EQ(sockets_below(one.path()), 0);
  EXPECT_THAT(file_contents(one.path(node["directory"].get<std::string>() + "/gmplsd.log")),
              HasSubstr("daemon.stopping"));
  other.ok("audit");
}

TEST(Lab, AFailedUpLeavesNothing) {
  const TestLab lab;
  const Finished up = lab.run("lab up " + lab.files.write("network.yaml", square) + " --method nonsense");
  EXPECT_EQ(up.status, 1);
  EXPECT_THAT(up.err, HasSubstr("nonsense"));
  EXPECT_EQ(sockets_below(lab.path()), 0);
  EXPECT_EQ(run_program({"sh", "-c", "grep -lsF -f - /proc/[0-9]*/cmdline"}, {.input = lab.path()}).out, "");
  EXPECT_THAT(lab.run("lab status").err, HasSubstr("there is no lab"));
}

TEST(Lab, OddNamesStayText) {
  const TestLab lab(
      "nodes: [{name: 'NO'}, {name: '../<b>x</b> & $y'}, {name: 'Zürich'}]\nlinks:\n"
      "- {from: 'NO', to: '../<b>x</b> & $y'}\n- {from: '../<b>x</b> & $y', to: 'Zürich'}\n");
  lab.ok("lsp add 007 --from NO --to Zürich");
  EXPECT_EQ(lab.ok("lsp trace 007")["hops"][1]["node"], "../<b>x</b> & $y");
}

TEST(Lab, TheDemoRunsAndSaysHowToStop) {
  const TestLab lab;
  const Finished demo = run_program({source_path("config/demo.sh"), program_path("gmplsctl")}, lab.launch());
  EXPECT_EQ(demo.status, 0) << demo;
  EXPECT_THAT(demo.out, testing::AllOf(HasSubstr("deliver"), HasSubstr("Swapping on shortest routes"),
                                       HasSubstr("(standby "), HasSubstr("lab down")));
}

TEST(Lab, Cost266ComesUpWithThePlannedLabelsByEitherWayOfInstalling) {
  SKIP_WITHOUT_SHARED();
  const std::string network = shared_path("data/networks/sndlib/cost266.txt");
  const std::string demands = shared_path("data/demands/cost266-routes.csv");
  const TestLab lab(network);
  const int planned = lab.ok("plan " + network + " --method mptf --demands " + demands)["summary"]["labels"];
  EXPECT_LE(planned, 225);
  for (const std::string install : {"signal", "push"}) {
    for (const auto& [method, labels] : {std::pair("mptf", planned), std::pair("mp2p", 300), std::pair("swap", 629)}) {
      const std::string apply = std::string("apply ")
                                    .append(demands)
                                    .append(" --install ")
                                    .append(install)
                                    .append(" --method ")
                                    .append(method);
      EXPECT_EQ(lab.ok(apply)["lsps"], 131);
      EXPECT_EQ(lab.ok(apply)["repeated"], 131);
      const Finished judged =
          run_program({"python3", shared_path("check_plan.py"), lab.files.write("live.json", lab.run("export").out)});
      ASSERT_EQ(judged.status, 0) << judged;
      EXPECT_EQ(json::parse(judged.out)["labels"], labels);
      EXPECT_EQ(lab.ok("audit")["probes"], 131);
      lab.ok("lsp del --all");
      EXPECT_EQ(lab.ok("audit")["labels"], 0);
    }
  }
}

TEST(Lab, EachMethodComesUpWithItsPlannedLabels) {
  const std::string network = source_path("config/networks/grid3x3.yaml");
  for (const auto& [rules, methods] :
       {std::pair(" --label-space per-fibre --max-stack 2 --label-factor 9",
                  "swap mp2p lsf mcsf mptf pira+mptf amt amt-bf exact ilp auto"),
        std::pair(" --label-space per-platform --php --max-stack none --label-factor 2", "strip small-space auto")}) {
    const TestLab lab(network, rules);
    const json nodes = lab.ok("nodes")["nodes"];
    std::string text = "from,to,bandwidth\n";
    for (const auto& [from, to] : {std::pair(0, 8), {1, 8}, {0, 7}, {0, 5}, {8, 0}, {2, 6}}) {
      text += nodes[from]["name"].get<std::string>() + "," + nodes[to]["name"].get<std::string>() + ",1\n";
    }
    const std::string demands = lab.files.write("demands.csv", text);
    for (const std::string& method : words(methods)) {
      const std::string search = std::string(demands).append(" --iterations 200 --method ").append(method);
      const json plan = lab.ok(std::string("plan ").append(network).append(rules).append(" --demands ").append(search));
      lab.ok("apply " + search);
      EXPECT_EQ(lab.ok("audit")["labels"], plan["summary"]["labels"]) << method;
      lab.ok("lsp del --all");
    }
  }
}

TEST(Lab, ReoptimiseLowersTheLabelsAndLosesNoProbe) {
  const std::string network = source_path("config/networks/backbone.yaml");
  const TestLab lab(network);
  const int before = lab.ok("apply " + network + " --method mp2p")["labels"];
  const json dry = lab.ok("reoptimise --iterations 2000 --dry-run");
  EXPECT_LT(dry["after"]["labels"], before);
  EXPECT_EQ(lab.ok("labels")["labels"], before);
  const auto probes = lab.start("probe --json");
  ASSERT_TRUE(eventually([&] { return !probes->err().empty(); }));
  lab.ok("reoptimise --iterations 2000");
  probes->signal(SIGINT);
  EXPECT_EQ(json::parse(probes->wait().out)["lost"], 0);
  EXPECT_EQ(lab.ok("audit")["labels"], dry["after"]["labels"]);
}

TEST(Config, TheExamplesAreValidAndAMisspeltKeyIsPlaced) {
  for (const auto& [program, file] : {std::pair("gmplsd", "config/node.yaml"),
                                      {"gmpls-switch", "config/node.yaml"},
                                      {"gmpls-pce", "config/pce.yaml"}}) {
    const Finished checked = run_program({program_path(program), "--check-config", "--config", source_path(file)});
    EXPECT_EQ(checked.status, 0) << checked;
  }
  const TempDir files;
  const auto fault = [&](std::string_view text) {
    const Finished checked =
        run_program({program_path("gmplsd"), "--check-config",
                     files.write("node.yaml", "name: A\nrouter_id: 192.0.2.1\n" + std::string(text))});
    EXPECT_EQ(checked.status, 2);
    return checked.err;
  };
  EXPECT_THAT(fault("max_lables: 3\n"), testing::AllOf(HasSubstr("node.yaml:3"), HasSubstr("max_labels")));
  EXPECT_THAT(fault("listen: 0.0.0.0:7400\n"), HasSubstr("TLS"));
  EXPECT_THAT(fault("links: [{neighbour: B, local: 192.0.2.2, remote: 192.0.2.3, keys: [{id: 1, secret: hunter2}]}]\n"),
              testing::AllOf(HasSubstr("secret"), testing::Not(HasSubstr("hunter2"))));
}

}  // namespace
}  // namespace gmpls::test
