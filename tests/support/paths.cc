#include "tests/support/paths.h"

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <system_error>

namespace gmpls::test {
namespace {

namespace fs = std::filesystem;

/// Tests are built one level below it. Paths are found at run time so that every checkout shares one compiler cache.
fs::path build_dir() { return fs::read_symlink("/proc/self/exe").parent_path().parent_path(); }

std::string below(const fs::path& root, std::string_view relative) { return relative.empty() ? root : root / relative; }

}  // namespace

std::string source_path(std::string_view relative) {
  return below(file_contents(build_dir() / "tests/source_dir"), relative);
}

std::string program_path(std::string_view name) { return build_dir() / "bin" / name; }

std::string shared_path(std::string_view relative) {
  const char* chosen = std::getenv("GMPLS_SHARED");
  return below(chosen != nullptr ? fs::path(chosen) : fs::path(source_path()).parent_path() / "shared", relative);
}

bool has_shared() { return fs::exists(shared_path("data")); }

std::string file_contents(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path.string());
  }
  std::ostringstream contents;
  contents << file.rdbuf();
  return contents.str();
}

TempDir::TempDir() {
  std::string pattern = fs::temp_directory_path() / "gmpls-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "cannot make " + pattern);
  }
  root_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

std::string TempDir::path(std::string_view relative) const { return below(root_, relative); }

std::string TempDir::write(std::string_view relative, std::string_view contents) const {
  std::ofstream file(root_ / relative, std::ios::binary);
  if (!(file << contents).flush()) {
    throw std::runtime_error("cannot write " + path(relative));
  }
  return path(relative);
}

}  // namespace gmpls::test
