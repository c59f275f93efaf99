// Unicode text: from a file's bytes, and to a terminal or a log.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace gmpls {

/// The length of the longest start of `bytes` that is valid UTF-8.
std::size_t valid_utf8_size(std::string_view bytes);

/// Empty for a value that is not a Unicode character.
std::string to_utf8(char32_t character);

/// In Unicode's composed form (NFC), so that the two ways to type an accent compare equal.
std::string composed(std::string_view text);

/// Whether a character could move a terminal's cursor, end a line or reorder the text around it.
bool is_control(char32_t character);

/// With control characters and invalid bytes written as escapes such as \n or \x1b, for a terminal or a log.
std::string printable(std::string_view text);

/// The columns that printable text takes on a terminal.
std::size_t display_width(std::string_view text);

/// Removes the first character from `text` and returns it. An invalid byte gives U+DC00 plus its value.
char32_t take_character(std::string_view& text);

}  // namespace gmpls
