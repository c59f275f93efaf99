// Fuzzing, for any code that reads bytes from outside. A target runs two ways: for a short seeded while in the tests,
// and under libFuzzer with sanitizers. docs/formats.md has the commands.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gmpls::fuzz {

struct Target {
  /// Letters, digits and '_'.
  std::string name;
  /// Valid inputs, to be mutated.
  std::function<std::vector<std::string>()> seeds;
  /// Returns whether the input was accepted; refusing it is no fault. Throws to report one.
  std::function<bool(std::string_view)> run;
};

/// Those of every file in targets/.
std::vector<Target> all_targets();

/// For a target's checks. Throws unless `holds`.
void require(bool holds, std::string_view what);

struct Outcome {
  std::size_t accepted = 0;
  std::size_t refused = 0;
  /// What was thrown, and for which input.
  std::optional<std::string> fault;
  std::string faulty_input;
};

/// Runs the target on mutations of its seeds until a fault. A seed gives the same inputs everywhere.
Outcome run_mutations(const Target& target, std::uint64_t seed, std::size_t count);

}  // namespace gmpls::fuzz
