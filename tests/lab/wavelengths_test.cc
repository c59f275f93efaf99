// Wavelength LSPs and the simulator, as a user meets them.
#include "tests/lab/test_lab.h"

namespace gmpls::test {
namespace {

std::string four_nodes() { return source_path("config/networks/four-nodes.yaml"); }

/// Such as "add 1 convert 2 deliver".
std::string light_path(const json& hops) {
  std::string text;
  for (const json& hop : hops) {
    text += hop["action"].get<std::string>() +
            (hop["wavelength"].is_null() ? "" : " " + hop["wavelength"]["channel"].dump() + " ");
  }
  return text;
}

TEST(WavelengthLab, ThePapersFigureOneRunsBesidePackets) {
  const TestLab lab(four_nodes());
  lab.ok("lsp add ab --from A --to B --channels 2");
  lab.ok("lsp add bc --from B --to C --channels 1");
  lab.ok("lsp add cd1 --from C --to D --channels 1");
  lab.ok("lsp add cd3 --from C --to D --channels 3");
  EXPECT_EQ(lab.ok("lsp add x --from A --to D --wavelength")["scheme"], "sv");
  lab.ok("lsp add y --from A --to D --wavelength");
  lab.ok("lsp add packets --from A --to D --bandwidth 40G");
  EXPECT_EQ(light_path(lab.ok("lsp trace x")["hops"]), "add 0 pass 0 pass 0 deliver");
  EXPECT_EQ(light_path(lab.ok("lsp trace y")["hops"]), "add 1 convert 2 pass 2 deliver");
  EXPECT_THAT(lab.run("lsp trace y").out, HasSubstr("ch 2 (193.20 THz)"));
  EXPECT_EQ(lab.ok("nodes")["nodes"][1]["converters_in_use"], 1);
  EXPECT_EQ(lab.ok("links")["links"][0]["channels"], (json{0, 1, 2}));
  EXPECT_EQ(lab.ok("labels")["labels"], 3);
  EXPECT_EQ(lab.ok("export")["lsps"].size(), 1);
  lab.ok("reoptimise --time-limit 1");
  EXPECT_EQ(lab.ok("audit")["probes"], 7);
  for (const char* line : {"lsp list", "lsp show y", "labels", "links", "nodes", "sessions"}) {
    const Finished text = lab.run(line);
    EXPECT_TRUE(text.status == 0 && !text.out.empty()) << line << text;
  }
  EXPECT_THAT(lab.run("lsp add z --from A --to D --wavelength").err, HasSubstr("free wavelength"));
  EXPECT_THAT(lab.run("lsp add z --from D --to A --scheme vs").err, HasSubstr("unknown scheme"));
  EXPECT_EQ(lab.run("lsp add z --from D --to A|B --wavelength").status, 2);
  lab.ok("lsp del --all");
  EXPECT_EQ(lab.ok("labels")["cross_connects"], json::array());
  lab.ok("audit");
}

TEST(WavelengthLab, ABidirectionalLspOutlivesRestartsAChangeAndACut) {
  const TestLab lab(square);
  lab.ok("lsp add x --from A --to E --bidirectional --tie-break random --scheme ls");
  const json trace = lab.ok("lsp trace x");
  ASSERT_EQ(trace["reverse_hops"].size(), 4);
  EXPECT_EQ(trace["reverse_hops"][3]["node"], "A");
  for (const std::string victim : {"A", "B", "E", "pce"}) {
    lab.ok("lab kill " + victim);
    lab.ok("lab start " + victim);
    ASSERT_TRUE(eventually([&] { return lab.run("audit").status == 0; })) << victim << lab.run("audit");
    EXPECT_EQ(lab.ok("lsp trace x"), trace) << victim;
  }
  lab.ok("lsp set x --admin down");
  lab.ok("audit");
  lab.ok("lsp set x --admin up");
  lab.ok("lab cut B D");
  ASSERT_TRUE(eventually([&] { return lab.run("audit").status == 0; })) << lab.run("audit");
  EXPECT_EQ(lab.ok("lsp trace x")["reverse_hops"][2]["node"], "C");
}

TEST(Simulate, SweepsRepeatExactlyAndAreWrittenOut) {
  const TestLab lab;
  const std::string line = "simulate " + four_nodes() +
                           " --scheme ls,sv --converters 0,2 --load 0.5,1,2 --requests 2000 --target-blocking 0.05";
  const json results =
      lab.ok(line + " --csv " + lab.files.path("r.csv") + " --html " + lab.files.path("r.html"))["results"];
  ASSERT_EQ(results.size(), 12);
  EXPECT_EQ(results[11]["scheme"], "sv");
  EXPECT_EQ(results[11]["wavelengths"], 4);
  EXPECT_GT(results[11]["converters_in_use"], 0);
  EXPECT_GT(results[11]["blocking"], results[10]["blocking"]);
  const json again = lab.ok(line + " --jobs 1");
  EXPECT_EQ(again["results"], results);
  EXPECT_EQ(again["carried"].size(), 4);
  EXPECT_EQ(std::ranges::count(file_contents(lab.files.path("r.csv")), '\n'), 13);
  EXPECT_THAT(file_contents(lab.files.path("r.html")), HasSubstr("Blocking at 1 Erlang"));
  const json packets =
      lab.ok("simulate " + four_nodes() + " --packet --method swap,mp2p --labels 4 --load 3 --requests 2000");
  EXPECT_GT(packets["results"][0]["blocking"], packets["results"][1]["blocking"]);
}

TEST(Simulate, TakesPluginsAndNamesBadInput) {
  const TestLab lab;
  const std::string line = "simulate " + four_nodes() + " --requests 500 ";
  const std::string plugin = program_path("../plugins/last_fit.so");
  EXPECT_GT(lab.ok(line + "--cost last-fit --plugin " + plugin)["results"][0]["blocking"], 0);
  for (const auto& [options, cause] : std::map<std::string, std::string>{{"--cost last-fit", "unknown cost"},
                                                                         {"--scheme sv,x", "unknown scheme"},
                                                                         {"--load 0", "--load"},
                                                                         {"--wavelengths 129", "--wavelengths"},
                                                                         {"--labels 3", "needs --packet"},
                                                                         {"--packet --scheme sv", "--packet"},
                                                                         {"--propagation distance", "longitude"},
                                                                         {"--load 1e-9", "clock"},
                                                                         {"--plugin " + four_nodes(), "plug-in"}}) {
    const Finished refused = lab.run(line + options);
    EXPECT_EQ(refused.status, 2) << options;
    EXPECT_THAT(refused.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace gmpls::test
