// A lab of real processes in a directory of its own, taken down when the test ends.
#pragma once

#include <functional>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include "tests/support/process.h"

#define SKIP_WITHOUT_NAMESPACES()                              \
  if (!::gmpls::test::can_make_namespaces()) {                 \
    GTEST_SKIP() << "needs root and iproute2, for namespaces"; \
  }                                                            \
  static_assert(true)

namespace gmpls::test {

using nlohmann::json;
using testing::HasSubstr;
using Words = std::vector<std::string>;

/// A square with a tail: A-B-D, A-C-D and D-E, of 1 Gbit/s.
inline constexpr std::string_view square =
    "name: square\nnodes: [{name: A}, {name: B}, {name: C}, {name: D}, {name: E}]\nlinks:\n"
    "- {from: A, to: B, capacity: 1G}\n- {from: B, to: D, capacity: 1G}\n- {from: A, to: C, capacity: 1G}\n"
    "- {from: C, to: D, capacity: 1G}\n- {from: D, to: E, capacity: 1G}\n";

bool can_make_namespaces();
/// Asks again until it is so. False if it has not come about after a minute.
bool eventually(const std::function<bool()>& condition);
/// Splits at spaces.
Words words(std::string_view line);

class TestLab {
 public:
  TestLab() = default;
  /// `network` is a file, or the text of one.
  explicit TestLab(std::string_view network, std::string_view options = {});
  ~TestLab() { run("lab down"); }

  Finished run(std::string_view line) const { return run_words(words(line)); }
  Finished run_words(const Words& arguments) const { return gmplsctl(arguments, launch()); }
  /// With --json. The command must succeed.
  json ok(std::string_view line) const;
  /// In the background.
  std::unique_ptr<Process> start(std::string_view line) const;
  Launch launch() const { return {{{"GMPLS_LAB", path()}}}; }
  std::string path(std::string_view relative = {}) const { return files.path("lab/" + std::string(relative)); }
  /// What `lab status` says of a node.
  json node(std::string_view name) const;
  /// The entries of the switches.
  json entries() const;

  TempDir files;
};

}  // namespace gmpls::test
