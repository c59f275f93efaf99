#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace gmpls {

/// Walks the lines of a text that are neither blank nor comments.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  /// Moves to the next line, and returns false at the end.
  bool next();
  std::size_t number() const { return number_; }
  /// Trimmed.
  std::string_view line() const { return line_; }
  /// The line, cut at spaces and tabs. Valid until the next call.
  const std::vector<std::string_view>& words();

 private:
  std::string_view rest_;
  std::string_view line_;
  std::size_t number_ = 0;
  std::vector<std::string_view> words_;
};

}  // namespace gmpls
