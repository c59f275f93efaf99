#include <gmock/gmock.h>

#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

Finished simulate(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(),
                   {"simulate", source_path("config/networks/four-nodes.yaml"), "--requests", "200", "--repeats", "2"});
  return gmplsctl(arguments);
}

std::string report(const std::string& option, std::vector<std::string> arguments) {
  const TempDir files;
  arguments.insert(arguments.end(), {option, files.path("report")});
  const Finished run = simulate(arguments);
  EXPECT_EQ(run.status, 0) << run;
  return file_contents(files.path("report"));
}

TEST(SimulateCommand, PlotsOnlyAlongWhatWasSwept) {
  const auto by_load = HasSubstr(">Load (Erlang a node)<");
  const auto by_pool = HasSubstr(">Converters a node<");
  EXPECT_THAT(report("--html", {"--load", "2,4"}), AllOf(by_load, Not(by_pool)));
  EXPECT_THAT(report("--html", {"--converters", "0,1"}), AllOf(Not(by_load), by_pool));
  EXPECT_THAT(report("--html", {"--load", "2,3,4", "--converters", "0,2,4"}),
              AllOf(HasSubstr("Blocking with 2 converters a node"), HasSubstr("Blocking at 3 Erlang a node")));
  EXPECT_THAT(report("--html", {"--scheme", "ls,sv"}), AllOf(HasSubstr("<rect"), Not(HasSubstr("<polyline"))));
}

TEST(SimulateCommand, WritesARowForEachPoint) {
  EXPECT_THAT(report("--csv", {"--packet", "--method", "swap,mp2p", "--labels", "3", "--load", "2.5"}),
              AllOf(testing::StartsWith("scheme,tie_break,wavelengths,converters,max_labels,load,blocking,"),
                    HasSubstr("\nswap,,4,1,3,2.5,"), HasSubstr("\nmp2p,,4,1,3,2.5,")));
}

TEST(SimulateCommand, RefusesBadUsageBeforeItRuns) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"--scheme", "sv,vs"}, "unknown scheme 'vs'"},
      {{"--cost", "money"}, "unknown cost"},
      {{"--tie-break", "randon"}, "did you mean 'random'"},
      {{"--load", "0"}, "above 0"},
      {{"--labels", "4"}, "needs --packet"},
      {{"--packet", "--scheme", "sv"}, "cannot go with --packet"},
      {{"--html", ""}, "cannot write"}};
  for (const auto& [arguments, cause] : cases) {
    const Finished refused = simulate(arguments);
    EXPECT_EQ(refused.status, 2) << refused;
    EXPECT_THAT(refused.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace gmpls::test
