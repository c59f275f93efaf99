#include "daemon/files/files.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/network/input_error.h"

namespace gmpls {
namespace {

namespace fs = std::filesystem;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void refuse(std::string_view verb, const std::string& path) {
  throw InputError(fmt::format("cannot {} {}: {}", verb, path, std::strerror(errno)));
}

std::string read_all(std::FILE* file, const std::string& name) {
  const auto check_size = [&](std::size_t size) {
    if (size > limits::file_bytes) {
      throw InputError(fmt::format("{}: over the limit of {} bytes", name, limits::file_bytes));
    }
  };
  std::string bytes;
  if (struct stat status{}; fstat(fileno(file), &status) == 0) {
    check_size(status.st_size);
    reserve_large(bytes, status.st_size);
  }
  std::array<char, 65536> block{};
  while (std::feof(file) == 0) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0) {
      refuse("read", name);
    }
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  return bytes;
}

void replace_file(const std::string& path, std::string_view contents, bool secret) {
  std::error_code ignored;
  const fs::file_status old = fs::status(path, ignored);
  const bool in_place = fs::exists(old) && !fs::is_regular_file(old);
  const std::string target = fs::is_regular_file(old) ? fs::canonical(path).string() : path;
  const std::string draft = in_place ? target : fmt::format("{}.{}.tmp", target, getpid());
  // A draft starts private if it may end so, since whoever opens it early could go on reading.
  const mode_t mode = secret || fs::is_regular_file(old) ? 0600 : 0666;
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | (in_place ? O_TRUNC : O_EXCL), mode);
  File file(descriptor < 0 ? nullptr : fdopen(descriptor, "wb"), &std::fclose);
  if (!file) {
    refuse("write", path);
  }
  if (fs::is_regular_file(old) && !secret) {
    fs::permissions(draft, old.permissions(), ignored);
  }
  if (std::fwrite(contents.data(), 1, contents.size(), file.get()) != contents.size() ||
      (secret && !in_place && (std::fflush(file.get()) != 0 || fsync(descriptor) != 0)) ||
      std::fclose(file.release()) != 0 || (!in_place && std::rename(draft.c_str(), target.c_str()) != 0)) {
    const int error = errno;
    if (!in_place) {
      fs::remove(draft, ignored);
    }
    throw std::system_error(error, std::generic_category(), "cannot write " + path);
  }
}

}  // namespace

std::string read_file(const std::string& path) {
  const File file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) {
    refuse("read", path);
  }
  return read_all(file.get(), path);
}

std::string read_standard_input() { return read_all(stdin, "stdin"); }

void check_writable(const std::string& path) {
  std::error_code ignored;
  const fs::path checked = fs::exists(path, ignored) ? fs::path(path) : fs::path(path).parent_path() / ".";
  errno = path.empty() ? ENOENT : EISDIR;
  if (path.empty() || fs::is_directory(path, ignored) || access(checked.c_str(), W_OK) != 0) {
    refuse("write", path);
  }
}

void write_file(const std::string& path, std::string_view contents) { replace_file(path, contents, false); }

void write_private_file(const std::string& path, std::string_view contents) { replace_file(path, contents, true); }

}  // namespace gmpls
