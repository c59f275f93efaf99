#include <filesystem>

#include <gmock/gmock.h>

#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using testing::HasSubstr;

Finished plan_with(const std::string& plugins) {
  return gmplsctl(
      {"plan", source_path("config/networks/backbone.yaml"), "--plugin", plugins, "--method", "least-loaded+mptf"});
}

TEST(Plugin, TheExampleBuildsAgainstTheInstalledHeadersAndPlans) {
  const TempDir prefix;
  const auto build = std::filesystem::path(program_path("gmplsctl")).parent_path().parent_path();
  const Finished installed =
      run_program({"cmake", "--install", build, "--component", "headers", "--prefix", prefix.path()});
  ASSERT_EQ(installed.status, 0) << installed;
  const std::string plugin = prefix.path("least_loaded.so");
  const Finished compiled =
      run_program({"sh", "-c", "c++ -std=c++20 -shared -fPIC $(pkg-config --cflags gmpls) \"$0\" -o \"$1\"",
                   source_path("plugins/example/least_loaded.cc"), plugin},
                  {.environment = {{"PKG_CONFIG_PATH", prefix.path("share/pkgconfig")}}});
  ASSERT_EQ(compiled.status, 0) << compiled;

  const Finished planned = plan_with(plugin);
  EXPECT_EQ(planned.status, 0) << planned;
  EXPECT_THAT(planned.out, HasSubstr("least-loaded+mptf"));
  EXPECT_THAT(plan_with(plugin + "," + plugin).err, HasSubstr("already a method named 'least-loaded'"));
}

TEST(Plugin, WhatIsNoPluginOfThisVersionIsRefused) {
  const TempDir files;
  const auto refusal = [&](const std::string& source) {
    const std::string plugin = files.path("plugin.so");
    EXPECT_EQ(run_program({"c++", "-shared", "-fPIC", files.write("plugin.cc", source), "-o", plugin}).status, 0);
    const Finished planned = plan_with(plugin);
    EXPECT_EQ(planned.status, 2) << planned;
    return planned.err;
  };
  EXPECT_THAT(refusal("void gone(); void use() { gone(); } extern \"C\" unsigned gmpls_plugin_version() { return 0; }"),
              HasSubstr("built for plug-in version 0"));
  EXPECT_THAT(refusal("int something;"), HasSubstr("define it with GMPLS_PLUGIN"));
  EXPECT_THAT(plan_with(files.write("text.so", "text")).err, HasSubstr("cannot load the plug-in"));
  EXPECT_THAT(plan_with(files.path("absent.so")).err, HasSubstr("No such file"));
}

TEST(Plugin, AStalePreferencePluginIsToldItsVersion) {
  const TempDir files;
  const std::string source = files.write("old.cc", "extern \"C\" void gmpls_preference_plugin_v1() {}");
  ASSERT_EQ(run_program({"c++", "-shared", "-fPIC", source, "-o", files.path("old.so")}).status, 0);
  EXPECT_THAT(
      gmplsctl({"simulate", source_path("config/networks/four-nodes.yaml"), "--plugin", files.path("old.so")}).err,
      HasSubstr("built for plug-in version 1"));
}

}  // namespace
}  // namespace gmpls::test
