#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "lib/network/input_error.h"

namespace gmpls {

/// An InputError whose message already begins with its file and line.
class FileError : public InputError {
 public:
  using InputError::InputError;
};

/// One input file as UTF-8 text whose lines end in '\n', however it was saved. Errors and warnings about the file
/// go through it, so that each names its place. Lines count from 1; line 0 stands for the whole file.
class Source {
 public:
  /// `encoding` is a name that iconv knows, or empty to tell it from the bytes. Throws FileError.
  Source(std::string_view bytes, std::string file_name, std::string_view encoding = {});

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  /// The line that holds a byte of text(). Quick when offsets come in rising order.
  std::size_t line_at(std::size_t offset) const;

  [[noreturn]] void fail(std::size_t line, std::string_view cause) const;
  void warn(std::size_t line, std::string_view message);
  /// The first warnings, and then a count of the rest.
  std::vector<std::string> warnings() const;

  /// Calls `read`, and gives any InputError from it this place.
  template <typename Read>
  decltype(auto) at(std::size_t line, Read&& read) const {
    try {
      return read();
    } catch (const FileError&) {
      throw;
    } catch (const InputError& error) {
      fail(line, error.what());
    }
  }

  /// Fails if `count` is over `limit`. `what` is a plural.
  void check_limit(std::size_t line, std::size_t count, std::size_t limit, std::string_view what) const;

 private:
  std::string placed(std::size_t line, std::string_view message) const;
  void decode(std::string_view bytes, std::string_view encoding);
  void convert(std::string_view bytes, const std::string& encoding);

  std::string name_;
  std::string text_;
  std::vector<std::string> warnings_;
  std::size_t warning_count_ = 0;
  mutable std::size_t last_offset_ = 0;
  mutable std::size_t last_line_ = 1;
};

}  // namespace gmpls
