// A shortcut for long lists. yaml-cpp takes some nine seconds over a million lines such as
//
//   - {from: A, to: [B, C], bandwidth: 2.5G}
//
// and such a line, with nothing in it but plain words, can be cut up directly. Each run of them is hidden from
// yaml-cpp behind one placeholder, so it is still yaml-cpp that decides whether they are items of a list at all.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gmpls {

inline constexpr std::string_view row_placeholder = "gmpls-rows";

struct RowRun {
  std::uint32_t first_line = 0;
  /// Whole lines.
  std::string_view text;
};

struct HiddenRows {
  /// With as many lines as the original.
  std::string text;
  std::vector<RowRun> runs;
};

HiddenRows hide_rows(std::string_view text);

struct RowToken {
  /// One of "{}[]", or 0 for a scalar.
  char bracket = 0;
  std::string_view text;
};

/// Replaces `tokens` by those of the line, and returns whether it is a row.
bool cut_row(std::string_view line, std::vector<RowToken>& tokens);

}  // namespace gmpls
