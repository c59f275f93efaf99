// Where a test finds things, and a place of its own to write.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

/// Skips the test where the public data is not beside the checkout.
#define SKIP_WITHOUT_SHARED()                                         \
  if (!::gmpls::test::has_shared()) {                                 \
    GTEST_SKIP() << "needs the folder ../shared beside the checkout"; \
  }                                                                   \
  static_assert(true)

namespace gmpls::test {

/// A path below the checkout, such as "config/networks/backbone.yaml".
std::string source_path(std::string_view relative = {});
/// A built program, such as "gmplsctl".
std::string program_path(std::string_view name);
/// A path below ../shared, or below $GMPLS_SHARED if that is set.
std::string shared_path(std::string_view relative = {});
bool has_shared();

/// Throws if it cannot.
std::string file_contents(const std::filesystem::path& path);

/// A fresh directory, removed with all it holds on destruction.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  std::string path(std::string_view relative = {}) const;
  /// Returns the file's path.
  std::string write(std::string_view relative, std::string_view contents) const;

 private:
  std::filesystem::path root_;
};

}  // namespace gmpls::test
