#include "tests/fuzz/fuzz.h"

#include <cstdlib>

#include <gtest/gtest.h>

namespace gmpls::fuzz {

void PrintTo(const Target& target, std::ostream* out) { *out << target.name; }

namespace {

std::uint64_t setting(const char* name, std::uint64_t fallback) {
  const char* value = std::getenv(name);
  return value == nullptr ? fallback : std::stoull(value);
}

using Fuzz = testing::TestWithParam<Target>;

TEST_P(Fuzz, SurvivesMutatedInput) {
  const Target& target = GetParam();
  for (const std::string& seed : target.seeds()) {
    ASSERT_TRUE(target.run(seed)) << testing::PrintToString(seed);
  }
  const Outcome outcome = run_mutations(target, setting("GMPLS_FUZZ_SEED", 1), setting("GMPLS_FUZZ_RUNS", 3000));
  ASSERT_FALSE(outcome.fault) << *outcome.fault << "\n" << testing::PrintToString(outcome.faulty_input);
  EXPECT_GT(outcome.accepted, 0U);
  EXPECT_GT(outcome.refused, 0U);
}

INSTANTIATE_TEST_SUITE_P(Targets, Fuzz, testing::ValuesIn(all_targets()), testing::PrintToStringParamName());

TEST(FuzzHarness, ReportsTheInputOfAFault) {
  const Target fragile{"fragile", [] { return std::vector<std::string>{"a,b\n"}; },
                       [](std::string_view bytes) {
                         require(bytes.find('"') == std::string_view::npos, "a quote");
                         return true;
                       }};
  const Outcome outcome = run_mutations(fragile, 1, 10'000);
  EXPECT_EQ(outcome.fault, "a quote");
  EXPECT_NE(outcome.faulty_input.find('"'), std::string::npos);
}

}  // namespace
}  // namespace gmpls::fuzz
