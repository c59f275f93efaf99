// Each file of tests/samples/faults shows a fault that a public file once met. These are the right results.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

/// A word that starts with two digits and a hyphen is one of those files.
Finished run_on_samples(std::vector<std::string> words) {
  for (std::string& word : words) {
    if (word.find('-') == 2) {
      word.insert(0, source_path("tests/samples/faults/"));
    }
  }
  return gmplsctl(std::move(words));
}

json answer(std::vector<std::string> words) {
  words.emplace_back("--json");
  return json::parse(run_on_samples(std::move(words)).out);
}

void expect_inspected(std::vector<std::string> words, const char* fields, const char* warning = "") {
  words.insert(words.begin(), "inspect");
  const json found = answer(words);
  const json wanted = json::parse(fields);
  for (const auto& [key, value] : wanted.items()) {
    EXPECT_EQ(found.value(key, json()), value) << key << " in " << found;
  }
  EXPECT_THAT(run_on_samples(words).err, HasSubstr(warning));
}

TEST(Inputs, DirectedSndlib) {
  expect_inspected({"01-directed-sndlib.txt"}, R"({"links": 2, "min_capacity": 100e6, "max_capacity": 100e6})",
                   "every link is listed both ways");
  const json summary = answer({"plan", "01-directed-sndlib.txt", "--method", "mptf"})["summary"];
  EXPECT_EQ(summary["lsps"], 1);
  EXPECT_EQ(summary["blocked"], 1);
}

TEST(Inputs, OneReverseMissing) {
  expect_inspected({"02-one-reverse-missing.txt"}, R"({"nodes": 4, "links": 4})", "0>3");
}

TEST(Inputs, CountLine) { expect_inspected({"03-count-line.net"}, R"({"nodes": 3, "links": 3})", "read as counts"); }

TEST(Inputs, BandwidthUnits) {
  expect_inspected({"04-bandwidth-units.gml"}, R"({"min_capacity": 500e6, "max_capacity": 40e9})");
}

TEST(Inputs, Distance) {
  for (const char* file : {"05-distance.json", "05-distance.csv", "05-distance-gnpy.json"}) {
    expect_inspected({file}, R"({"lengths_from": "file", "delays_from": "lengths", "max_length": 3000})");
    const auto summary = [&](const char* option, const char* value) {
      return answer({"plan", file, "--demands", "all-pairs", "--method", "swap", option, value})["summary"];
    };
    EXPECT_EQ(summary("--metric", "length")["labels"], 8);
    EXPECT_EQ(summary("--extra-delay", "5")["labels"], 8);
    EXPECT_EQ(summary("--metric", "given")["worst_detour"]["option"], "--extra-delay");
  }
}

TEST(Inputs, TopohubDemands) {
  expect_inspected({"06-topohub-demands.json"}, R"({"demands": 2})", "--both-ways");
  expect_inspected({"06-topohub-demands.json", "--both-ways"}, R"({"demands": 4, "total_bandwidth": 80e6})");
}

TEST(Inputs, CapacityInKbit) {
  expect_inspected({"07-capacity-in-kbit.txt"}, R"({"links": 1})", "10T is unlikely; --unit");
  expect_inspected({"07-capacity-in-kbit.txt", "--unit", "kbit/s"}, R"({"max_capacity": 10e9})");
}

TEST(Inputs, TwoFibres) {
  const auto blocking = [](const char* file, const char* wavelengths) {
    return answer({"simulate", file, "--converters", "0", "--load", "3", "--requests", "20000", "--repeats", "1",
                   "--wavelengths", wavelengths})["results"][0]["blocking"]
        .get<double>();
  };
  EXPECT_GT(blocking("08-one-fibre.csv", "8"), 0.04);
  EXPECT_LE(blocking("08-two-fibres.csv", "8"), blocking("08-one-fibre.csv", "16") + 0.0001);
}

std::string as_yaml(const char* file) { return run_on_samples({"convert", file}).out; }

TEST(Inputs, CountsThenLinks) {
  expect_inspected({"10-counts-then-links.txt"}, R"({"nodes": 3, "links": 3, "max_length": 600})");
  EXPECT_THAT(as_yaml("10-counts-then-links.txt"), testing::ContainsRegex("metric: 150.*metric: 275.*metric: 600"));
}

TEST(Inputs, Adjacency) {
  expect_inspected({"10-adjacency.csv"}, R"({"nodes": 4, "links": 4})");
  EXPECT_THAT(as_yaml("10-adjacency.csv"), testing::ContainsRegex("metric: 150.*metric: 600.*metric: 275.*metric: 80"));
}

TEST(Inputs, SrcAndDst) {
  expect_inspected({"10-src-dst.json"}, R"({"nodes": 2, "links": 1, "max_length": 250})");
  EXPECT_THAT(as_yaml("10-src-dst.json"), HasSubstr("wavelengths: 96"));
}

TEST(Inputs, GnpyYangAndServices) {
  expect_inspected({"11-gnpy-yang.json"}, R"({"nodes": 3, "links": 3, "max_length": 3000})");
  EXPECT_EQ(
      run_on_samples({"convert", "05-distance-gnpy.json", "--demands", "11-gnpy-services.json", "--to", "csv"}).out,
      "from,to,bandwidth,name\nAsh,Oak,200000,r1\n");
}

TEST(Inputs, Pyntm) {
  expect_inspected({"12-pyntm.csv"},
                   R"({"nodes": 2, "links": 1, "max_capacity": 400e6, "demands": 1, "total_bandwidth": 25e6})");
  EXPECT_THAT(as_yaml("12-pyntm.csv"), HasSubstr("metric: 5"));
}

TEST(Inputs, Net2Plan) { expect_inspected({"12-net2plan.n2p"}, R"({"nodes": 2, "links": 1, "max_length": 70})"); }

TEST(Inputs, GraphvizAndOurOwn) {
  expect_inspected({"12-graphviz.dot"}, R"({"nodes": 2, "links": 1, "max_capacity": 10e9})");
  const std::string own = run_on_samples({"convert", "12-graphviz.dot", "--to", "dot"}).out;
  EXPECT_EQ(gmplsctl({"convert", "-"}, {.input = own}).out, as_yaml("12-graphviz.dot"));
}

TEST(Inputs, NumberedNodes) {
  const Finished converted =
      run_on_samples({"convert", "13-numbered-links.txt", "--demands", "13-bare-matrix.txt", "--to", "csv"});
  EXPECT_EQ(converted.out, "from,to,bandwidth\n0,2,70\n");
  EXPECT_THAT(converted.err, HasSubstr("0, 1, 2, 3"));
}

TEST(Inputs, AMatrixOnEachLine) {
  std::vector<std::string> words{"convert", "13-numbered-links.txt", "--demands", "14-matrix-per-line.txt", "--to",
                                 "csv"};
  EXPECT_EQ(run_on_samples(words).out, "from,to,bandwidth\n0,2,70\n3,1,9\n");
  words.insert(words.end(), {"--matrix", "2"});
  EXPECT_EQ(run_on_samples(words).out, "from,to,bandwidth\n0,2,75\n3,1,8\n");
}

TEST(Inputs, ABoundNeedsTheDistancesThatItBounds) {
  for (const auto& [option, value] : {std::pair("--extra-delay", "1"), {"--metric", "length"}}) {
    const Finished planned = run_on_samples({"plan", "08-one-fibre.csv", "--demands", "all-pairs", option, value});
    EXPECT_EQ(planned.status, 2);
    EXPECT_THAT(planned.err, HasSubstr("Ash>Elm has none"));
  }
}

TEST(PlanCommand, WritesRoutesAsCsvThatReadsBackAndOnAMap) {
  const TempDir files;
  const std::string demands = files.write("demands.csv", "from,to,bandwidth,max_delay\nAsh,Oak,2.5,2\nOak,Ash,1,\n");
  const Finished planned = run_on_samples({"plan", "05-distance.csv", "--demands", demands, "--method", "swap", "--csv",
                                           files.path("plan.csv"), "--html", files.path("plan.html")});
  EXPECT_THAT(planned.out, HasSubstr("Oak to Ash takes 15.000 ms, 14.000 over the fastest route; --extra-delay"));
  EXPECT_EQ(file_contents(files.path("plan.csv")),
            "name,from,to,bandwidth,route,depths,delay\nAsh-Oak,Ash,Oak,2.5,Ash>Elm>Oak,1 "
            "1,1.0\nOak-Ash,Oak,Ash,1.0,Oak>Ash,1,15.0\n");
  EXPECT_EQ(answer({"plan", "05-distance.csv", "--demands", files.path("plan.csv")})["lsps"][0]["route"].size(), 3);
  EXPECT_THAT(file_contents(files.path("plan.html")), testing::AllOf(HasSubstr(R"(<a href="#route-0">Ash-Oak</a>)"),
                                                                     HasSubstr(R"(id="route-1" class="route first")")));
}

}  // namespace
}  // namespace gmpls::test
