#include "lib/formats/write.h"

#include <array>
#include <random>
#include <set>

#include <gmock/gmock.h>

#include "lib/formats/csv.h"
#include "lib/formats/escape.h"
#include "lib/formats/text.h"
#include "lib/formats/yaml_rows.h"
#include "tests/unit/formats/samples.h"

namespace gmpls::test {
namespace {

/// Networks that use every field, with names made of what trips up writers.
class RandomFile {
 public:
  explicit RandomFile(std::uint64_t seed) : random_(seed) {
    Network& network = file_.network;
    network.name = name();
    network.rules = {below(2) == 0 ? LabelSpace::per_fibre : LabelSpace::per_platform, below(2) == 0};
    file_.stack_limit_given = below(2) == 0;
    if (file_.stack_limit_given) {
      network.rules.max_stack = maybe(static_cast<Depth>(1 + below(max_depth)));
    }
    for (const std::size_t count = 3 + below(6); network.node_count() < count;) {
      if (const std::string text = name(); !network.find_node(text)) {
        network.add_node({text, limit(), limit(), maybe(Position{number() - 50, -number()})});
        network.geographic =
            network.geographic && is_on_earth(network.node(*network.find_node(text)).position.value_or(Position()));
      }
    }
    network.rules.metric = static_cast<RouteMetric>(below(3));
    network.rules.extra_delay = maybe(number());
    network.rules.max_stretch = maybe(1 + number());
    network.rules.stretch_by = static_cast<StretchBy>(below(2));
    for (std::size_t left = below(12); left > 0; --left) {
      const NodeId from = node();
      const LinkId id = network.add_link_pair(fibre(from, other_than(from)));
      if (below(3) == 0) {
        network.link(opposite(id)) = fibre(network.link(id).to, from);
      }
    }
    for (std::size_t left = below(8); left > 0; --left) {
      add_demand(below(2) == 0 ? "" : name() + std::to_string(left) + "x");
    }
  }

  const NetworkFile& file() const { return file_; }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }
  template <typename Value>
  std::optional<Value> maybe(Value value) {
    return below(2) == 0 ? std::nullopt : std::optional(value);
  }
  std::optional<std::uint32_t> limit() { return maybe(static_cast<std::uint32_t>(random_() >> (32 + below(32)))); }
  double number() { return static_cast<double>(1 + below(100'000)) / (below(2) == 0 ? 1000 : 7); }
  Rate rate() { return {static_cast<std::int64_t>(below(max_rate.bps + 1) >> below(52))}; }
  NodeId node() { return NodeId{static_cast<std::uint32_t>(below(file_.network.node_count()))}; }
  Link fibre(NodeId from, NodeId to) {
    return {from,
            to,
            maybe(rate()),
            maybe(number()).value_or(1),
            limit(),
            limit(),
            maybe(number()),
            maybe(number()),
            std::vector<std::uint32_t>(below(3), static_cast<std::uint32_t>(below(100)))};
  }

  NodeId other_than(NodeId id) {
    const NodeId other = node();
    return other == id ? other_than(id) : other;
  }

  std::string name() {
    constexpr std::array pieces{"A",  "to", "NO", "null",  "~",      "007",    "1e3",  "Zürich", "東京",
                                "🙂", " ",  "\t", "\n",    "\r",     ",",      ";",    ": ",     "#",
                                "\"", "'",  "\\", "&amp;", "<b>",    "|",      "=",    "-",      "*",
                                "{",  "]",  "%",  "\x1b",  "\u00a0", "\u2028", "from", "\ufeff", "<<"};
    std::string text;
    for (std::size_t left = 1 + below(3); left > 0; --left) {
      text += pieces[below(pieces.size())];
    }
    return text;
  }

  void add_demand(std::string text) {
    const Network& network = file_.network;
    Demand demand{.name = std::move(text), .from = node(), .bandwidth = rate(), .max_delay = maybe(number())};
    demand.to = {other_than(demand.from)};
    if (const auto links = network.out_links(demand.from); !links.empty() && below(3) == 0) {
      demand.to = {network.link(links.front()).to};
      demand.route = {demand.from, demand.to.front()};
    } else if (const NodeId leaf = other_than(demand.from); leaf != demand.to.front() && below(3) == 0) {
      demand.to.push_back(leaf);
    }
    file_.demands.push_back(std::move(demand));
  }

  std::mt19937_64 random_;
  NetworkFile file_;
};

TEST(Convert, YamlLosesNothing) {
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const NetworkFile file = RandomFile(seed).file();
    const std::string text = write_yaml(file);
    SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, text));
    const NetworkFile again =
        read_network(text, "f", {.length_unit = 1, .delay_unit = 1, .directed = false, .wants_demands = false});
    ASSERT_TRUE(again.network == file.network);
    ASSERT_TRUE(again.demands == file.demands);
    ASSERT_EQ(again.stack_limit_given, file.stack_limit_given);
    ASSERT_THAT(again.warnings, testing::IsEmpty());
  }
}

TEST(Convert, TheShortcutForRowsAgreesWithTheYamlParser) {
  std::size_t hidden = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    const std::string text = write_yaml(RandomFile(seed).file());
    std::string commented;
    for (const char letter : text) {
      commented += letter == '\n' ? std::string(" #\n") : std::string(1, letter);
    }
    hidden += hide_rows(text).runs.size();
    ASSERT_TRUE(hide_rows(commented).runs.empty());
    ASSERT_EQ(write_yaml(read_network(commented, "f")), write_yaml(read_network(text, "f"))) << seed;
  }
  EXPECT_GT(hidden, 100U);
  EXPECT_EQ(read_network("nodes: [A]\nname: |-\n  - {a: b}\n", "f").network.name, "- {a: b}");
  EXPECT_THAT(refusal([] { read_network("nodes:\n- {name: A}\n- {name: B, name: C}\n", "f"); }),
              testing::StartsWith("f:3: the key 'name' is repeated"));
}

TEST(Convert, DotKeepsEveryFibre) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Network network = RandomFile(seed).file().network;
    const std::string text = write_dot(network);
    const Network again = read_network(text, "f").network;
    ASSERT_EQ(again.node_count(), network.node_count()) << text;
    ASSERT_EQ(again.link_count(), network.link_count()) << text;
    for (const LinkId id : network.link_ids()) {
      ASSERT_TRUE(again.link(id) == network.link(id)) << text;
    }
  }
}

TEST(Convert, CsvLosesNothingOrRefuses) {
  std::size_t written = 0;
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    const NetworkFile file = RandomFile(seed).file();
    std::string text;
    const std::string why = refusal([&] { text = write_demand_csv(file.network, file.demands); });
    SCOPED_TRACE(fmt::format("seed {}:\n{}", seed, text));
    if (text.empty()) {
      ASSERT_THAT(why, testing::EndsWith("write YAML instead"));
    } else {
      ASSERT_TRUE(read_demands(text, "f", file.network).demands == file.demands);
      ++written;
    }
  }
  EXPECT_GT(written, 500U);
}

TEST(Escapes, KeepANameAsText) {
  EXPECT_EQ(markup("<a href='x'>\"&\x1b"), "&lt;a href=&apos;x&apos;&gt;&quot;&amp;\\x1b");
  EXPECT_EQ(dot_string("a\"]\\N&"), R"("a\"]\\N&amp;")");
  EXPECT_EQ(printable("\x1b[2J\n\u202e\xff"), R"(\x1b[2J\n\u202e\xff)");
  EXPECT_EQ(csv_row(Strings{"=1+1", "-2.5", "a,\"b\"", "@x"}), "'=1+1,-2.5,\"a,\"\"b\"\"\",'@x\n");
}

TEST(Escapes, FileNamesAreSafeAndDistinct) {
  EXPECT_EQ(file_safe("Bern-1_a"), "Bern-1_a");
  std::set<std::string> seen;
  for (const std::string& name : Strings{"", ".", "..", "../x", "a/b", "a b", "a_b", "-rf", "é", "è",
                                         file_safe("a b", 32), std::string(40, 'x'), std::string(41, 'x')}) {
    const std::string safe = file_safe(name, 32);
    EXPECT_THAT(safe, testing::MatchesRegex("[A-Za-z0-9_][A-Za-z0-9_-]{0,31}"));
    EXPECT_TRUE(seen.insert(safe).second) << name;
  }
}

}  // namespace
}  // namespace gmpls::test
