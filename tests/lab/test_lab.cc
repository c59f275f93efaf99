#include "tests/lab/test_lab.h"

#include <sstream>
#include <thread>

namespace gmpls::test {

bool can_make_namespaces() {
  return geteuid() == 0 && is_installed("ip") && run_program({"unshare", "-nm", "true"}).status == 0;
}

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return true;
}

Words words(std::string_view line) {
  std::istringstream text{std::string(line)};
  return {std::istream_iterator<std::string>(text), {}};
}

TestLab::TestLab(std::string_view network, std::string_view options) {
  Words arguments{"lab", "up", network.starts_with('/') ? std::string(network) : files.write("network.yaml", network)};
  std::ranges::copy(words(options), std::back_inserter(arguments));
  if (const Finished up = run_words(arguments); up.status != 0) {
    // No destructor will run, and a sanitizer fails the command after the lab is up.
    run("lab down");
    throw std::runtime_error(up.err);
  }
}

json TestLab::ok(std::string_view line) const {
  const Finished finished = run(std::string(line) + " --json");
  EXPECT_EQ(finished.status, 0) << line << "\n" << finished;
  return json::parse(finished.out);
}

std::unique_ptr<Process> TestLab::start(std::string_view line) const {
  Words arguments = words(line);
  arguments.insert(arguments.begin(), program_path("gmplsctl"));
  return std::make_unique<Process>(arguments, launch());
}

json TestLab::node(std::string_view name) const {
  const json status = json::parse(run("lab status --json").out);
  return *std::ranges::find_if(status["nodes"], [&](const json& item) { return item["name"] == name; });
}

json TestLab::entries() const {
  json all = ok("labels")["entries"];
  for (json& entry : all) {
    entry.erase("packets");
    entry.erase("bytes");
  }
  return all;
}

}  // namespace gmpls::test
