#include "lib/formats/yaml.h"

#include <gmock/gmock.h>

#include "lib/formats/yaml_writer.h"

namespace gmpls {
namespace {

using testing::HasSubstr;

/// The error from reading `text` as a config with a name, a port and a flag.
std::string error_of(const std::string& text) {
  try {
    const Source source(text, "c.yaml");
    const YamlDocument document(source);
    const YamlMap top = document.root().map({"name", "port", "php", "extra"});
    top.required("name").text();
    if (const auto port = top.optional("port")) {
      port->integer<std::uint16_t>(1);
    }
    if (const auto php = top.optional("php")) {
      php->boolean();
    }
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(Yaml, ErrorsNameTheFileLineAndKey) {
  EXPECT_EQ(error_of("name: a\nport: 80\nphp: Yes\n"), "");
  EXPECT_EQ(error_of("name: a\nprot: 80\n"), "c.yaml:2: unknown key 'prot'; did you mean 'port'?");
  EXPECT_EQ(error_of("name: a\nport: 1\nname: b\n"), "c.yaml:3: the key 'name' is repeated; it is also on line 1");
  EXPECT_EQ(error_of("name: a\nport: 65536\n"), "c.yaml:2: port: '65536' is not a whole number from 1 to 65535");
  EXPECT_EQ(error_of("port: 1\n"), "c.yaml:1: the key 'name' is missing");
  EXPECT_EQ(error_of("name:\n\nport: 1\n"), "c.yaml:1: name: the value is missing");
  EXPECT_EQ(error_of("name: [a]\n"), "c.yaml:1: name: expected a single value, not a list");
  EXPECT_EQ(error_of("name: a\nphp: maybe\n"), "c.yaml:2: php: 'maybe' is neither true nor false");
  EXPECT_THAT(error_of("name: a\nport: [1\n"), HasSubstr("not valid YAML"));
  EXPECT_THAT(error_of("name: a\n---\nname: b\n"), HasSubstr("c.yaml:3: a second YAML document"));
  EXPECT_THAT(error_of("{name: a, port: 1,000}"), HasSubstr("a comma ends a value"));
  EXPECT_THAT(error_of(","), HasSubstr("not valid YAML"));
}

TEST(Yaml, RefusesDeepNestingAndAliasBombs) {
  EXPECT_THAT(error_of("name: " + std::string(100, '[') + std::string(100, ']')), HasSubstr("levels of nesting"));
  std::string bomb = "extra:\n- &a0 [x, x]\n";
  for (int level = 1; level < 40; ++level) {
    const std::string previous = "*a" + std::to_string(level - 1);
    bomb.append("- &a").append(std::to_string(level)).append(" [").append(previous).append(", ").append(previous);
    bomb += "]\n";
  }
  EXPECT_THAT(error_of(bomb), HasSubstr("repeated by aliases"));
  EXPECT_THAT(error_of("extra: &a [*a]"), HasSubstr("a value that holds it"));
}

TEST(Yaml, NamesStayText) {
  const Source source("é: [NO, null, 007, ~, NULL, 1e3, &x Null, *x]\nnull:\nNull: null\n", "c.yaml");
  const YamlDocument document(source);
  const auto entries = document.root().entries();
  std::vector<std::string> names;
  for (const YamlValue& item : entries[0].second.list()) {
    names.push_back(item.text());
  }
  EXPECT_THAT(names, testing::ElementsAre("NO", "null", "007", "~", "NULL", "1e3", "Null", "Null"));
  EXPECT_EQ(entries[1].first.text(), "null");
  EXPECT_THROW(entries[1].second.text(), InputError);
  EXPECT_EQ(entries[2].second.text(), "null");
}

TEST(Yaml, AMergeKeyFillsInWhatIsMissing) {
  const Source source("- &base {a: 1, b: 2}\n- {<<: *base, b: 3}\n", "c.yaml");
  const YamlDocument document(source);
  const YamlMap merged = document.root().list()[1].map({"a", "b"});
  EXPECT_EQ(merged.required("a").text(), "1");
  EXPECT_EQ(merged.required("b").text(), "3");
}

TEST(YamlWriter, QuotesWhatAnyParserCouldMisread) {
  YamlWriter out;
  out.field("php", true);
  out.open("links");
  out.item(YamlInline::map().add("to", "NO").add("rate", mbps(2500)).add("via", YamlInline::list().add("São Paulo")));
  out.item(YamlInline::list().add("007").add("a: b").add("\"\n").add(7));
  out.close();
  EXPECT_EQ(out.text(),
            "php: true\nlinks:\n  - {to: \"NO\", rate: 2.5G, via: [São Paulo]}\n"
            "  - [\"007\", \"a: b\", \"\\\"\\u000a\", 7]\n");
}

}  // namespace
}  // namespace gmpls
