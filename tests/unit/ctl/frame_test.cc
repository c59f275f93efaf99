#include <sstream>
#include <stdexcept>

#include <gmock/gmock.h>

#include "daemon/ctl/command.h"
#include "tests/support/process.h"

namespace gmpls::ctl {
namespace {

using testing::HasSubstr;

Output add_lsp(const Arguments& arguments, Console& console) {
  if (arguments["NAME"] == "crash") {
    throw std::runtime_error("the PCE is down");
  }
  console.warn("mind \x1b[2J");
  Output output{{{"name", arguments["NAME"]},
                 {"route", arguments.list("--route")},
                 {"bandwidth", arguments.rate("--bandwidth").value_or(Rate{}).bps},
                 {"wait", !arguments.has("--no-wait")}},
                {fields("", {{"Route", "route", as_route}, {"Rate", "bandwidth", as_rate}, {"Wait", "wait"}})}};
  output.failure = arguments["NAME"] == "blocked" ? "no room" : "";
  return output;
}

Output watch(const Arguments& /*arguments*/, Console& console) {
  for (const int count : {1, 2}) {
    console.emit({{{"count", count}}, {fields("", {{"Count", "count"}})}});
  }
  return {};
}

test::Finished run(const std::vector<std::string>& words) {
  const std::vector<Command> commands{{.path = {"lsp", "add"},
                                       .summary = "Add an LSP",
                                       .example = "gmplsctl lsp add a --from A",
                                       .positionals = {{"NAME", "Its name"}},
                                       .options = {{"--from", "NODE", "The ingress", true},
                                                   {"--route", "A,X,B", "The route"},
                                                   {"--bandwidth", "RATE", "The rate", false, "-b"},
                                                   {"--no-wait", "", "Return at once"}},
                                       .run = add_lsp},
                                      {.path = {"watch"}, .run = watch}};
  std::ostringstream out;
  std::ostringstream err;
  const int status = run_command_line(commands, words, out, err);
  return {status, out.str(), err.str()};
}

TEST(Frame, TextAndJsonComeFromTheSameData) {
  const auto text = run({"lsp", "add", "a", "--from", "A", "--route=A,B", "-b", "2.5G", "--no-wait"});
  EXPECT_EQ(text.status, 0);
  EXPECT_EQ(text.out, "Route  A>B\nRate   2.5G\nWait   no\n");
  EXPECT_EQ(text.err, "warning: mind \\x1b[2J\n");
  EXPECT_EQ(run({"--json", "lsp", "add", "--from", "A", "--", "--json"}).out,
            "{\"name\":\"--json\",\"route\":[],\"bandwidth\":0,\"wait\":true}\n");
  EXPECT_EQ(Json::parse(run({"lsp", "add", "[a,b]", "--from", "A", "--json"}).out)["name"], "[a,b]");
}

TEST(Frame, EveryFailureIsOneJsonDocumentAndAStatus) {
  const auto expect_failure = [](std::vector<std::string> words, int status, const std::string& cause) {
    words.emplace_back("--json");
    const auto failed = run(words);
    EXPECT_EQ(failed.status, status) << failed;
    EXPECT_THAT(Json::parse(failed.out)["error"].get<std::string>(), HasSubstr(cause));
    EXPECT_THAT(failed.err, HasSubstr(cause));
  };
  expect_failure({"wach"}, 2, "did you mean 'watch'");
  expect_failure({"lsp"}, 2, "takes one of these commands: add");
  expect_failure({"lsp", "add", "--from", "A"}, 2, "NAME is required");
  expect_failure({"lsp", "add", "a"}, 2, "--from is required");
  expect_failure({"lsp", "add", "a", "--from"}, 2, "--from");
  expect_failure({"lsp", "add", "a", "--from", "A", "--from", "B"}, 2, "--from");
  expect_failure({"lsp", "add", "a", "b", "--from", "A"}, 2, "unexpected argument 'b'");
  expect_failure({"lsp", "add", "a", "--form", "A"}, 2, "did you mean '--from'");
  expect_failure({"lsp", "add", "a", "--from", "A", "-b", "-1"}, 2, "--bandwidth: '-1' is not a rate");
  expect_failure({"lsp", "add", "crash", "--from", "A"}, 1, "the PCE is down");
  expect_failure({"lsp", "add", "blocked", "--from", "A"}, 1, "no room");
}

TEST(Frame, HelpHasAnExampleAtEveryLevel) {
  for (const auto& words : std::vector<std::vector<std::string>>{{}, {"lsp", "-h"}, {"lsp", "add", "--help"}}) {
    EXPECT_EQ(run(words).status, 0);
    EXPECT_THAT(run(words).out, HasSubstr("Example:\n  gmplsctl lsp add a --from A\n"));
  }
  EXPECT_THAT(run({"help", "lsp", "add"}).out, HasSubstr("Usage: gmplsctl lsp add NAME --from NODE [OPTIONS]"));
}

TEST(Frame, AStreamIsOneJsonLinePerUpdate) {
  EXPECT_EQ(run({"watch", "--json"}).out, "{\"count\":1}\n{\"count\":2}\n");
}

TEST(Table, AlignsUnicodeAndEscapesControls) {
  const Json data{{"rows", {{{"name", "Łódź"}, {"n", 5}}, {{"name", "東京"}, {"n", 120}}, {{"name", "a\nb"}}}}};
  const std::vector<Column> columns{{"NODE", "name"}, {"N", "n"}};
  EXPECT_EQ(table("rows", columns)(data), "NODE    N\nŁódź    5\n東京  120\na\\nb    -\n");
  EXPECT_EQ(table("none", columns, {.if_empty = "No rows."})(data), "No rows.\n");
  EXPECT_THAT(table("rows", columns, {.most_rows = 1})(data), HasSubstr("and 2 more"));
}

}  // namespace
}  // namespace gmpls::ctl
