#include "daemon/ctl/files.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <system_error>

#include <fmt/core.h>
#include <unistd.h>

#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

namespace fs = std::filesystem;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void refuse(std::string_view verb, const std::string& path) {
  throw InputError(fmt::format("cannot {} {}: {}", verb, path, std::strerror(errno)));
}

}  // namespace

std::string read_file(const std::string& path) {
  const File file(path == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) {
    refuse("read", path);
  }
  const auto check_size = [&](std::size_t size) {
    if (size > limits::file_bytes) {
      throw InputError(fmt::format("{}: over the limit of {} bytes", path, limits::file_bytes));
    }
  };
  std::string bytes;
  std::error_code unknown;
  if (const std::uintmax_t size = fs::file_size(path, unknown); !unknown) {
    check_size(size);
    reserve_large(bytes, size);
  }
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) {
    refuse("read", path);
  }
  return bytes;
}

void check_writable(const std::string& path) {
  std::error_code ignored;
  const fs::path checked = fs::exists(path, ignored) ? fs::path(path) : fs::path(path).parent_path() / ".";
  errno = path.empty() ? ENOENT : EISDIR;
  if (path.empty() || fs::is_directory(path, ignored) || access(checked.c_str(), W_OK) != 0) {
    refuse("write", path);
  }
}

void write_file(const std::string& path, std::string_view contents) {
  std::error_code ignored;
  const fs::file_status old = fs::status(path, ignored);
  const bool in_place = fs::exists(old) && !fs::is_regular_file(old);
  const std::string target = fs::is_regular_file(old) ? fs::canonical(path).string() : path;
  const std::string draft = in_place ? target : fmt::format("{}.{}.tmp", target, getpid());
  File file(std::fopen(draft.c_str(), in_place ? "wb" : "wbx"), &std::fclose);
  if (!file) {
    refuse("write", path);
  }
  if (fs::is_regular_file(old)) {
    fs::permissions(draft, old.permissions(), ignored);
  }
  if (std::fwrite(contents.data(), 1, contents.size(), file.get()) != contents.size() ||
      std::fclose(file.release()) != 0 || (!in_place && std::rename(draft.c_str(), target.c_str()) != 0)) {
    const int error = errno;
    if (!in_place) {
      fs::remove(draft, ignored);
    }
    throw std::system_error(error, std::generic_category(), "cannot write " + path);
  }
}

}  // namespace gmpls::ctl
