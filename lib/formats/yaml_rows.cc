#include "lib/formats/yaml_rows.h"

#include <algorithm>

namespace gmpls {
namespace {

bool starts_word(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || (letter >= '0' && letter <= '9') ||
         static_cast<unsigned char>(letter) >= 0x80;
}

bool continues_word(char letter) {
  return starts_word(letter) || letter == ' ' || letter == '.' || letter == '_' || letter == '-' || letter == '/' ||
         letter == '+' || letter == '(' || letter == ')';
}

class RowCutter {
 public:
  RowCutter(std::string_view row, std::vector<RowToken>& tokens) : rest_(row), tokens_(tokens) {}

  bool cut() {
    if (!accept("- ") || !bracket('{')) {
      return false;
    }
    do {
      if (!scalar() || !accept(": ") || !value()) {
        return false;
      }
    } while (accept(", "));
    return bracket('}') && rest_.empty();
  }

 private:
  bool accept(std::string_view mark) {
    const bool found = rest_.starts_with(mark);
    rest_.remove_prefix(found ? mark.size() : 0);
    return found;
  }

  bool bracket(char mark) {
    const bool found = accept({&mark, 1});
    if (found) {
      tokens_.push_back({mark});
    }
    return found;
  }

  bool value() {
    if (!bracket('[')) {
      return scalar();
    }
    do {
      if (!scalar()) {
        return false;
      }
    } while (accept(", "));
    return bracket(']');
  }

  bool scalar() {
    const bool quoted = accept("\"");
    const auto belongs = [&](char letter) { return continues_word(letter) || (quoted && letter == ','); };
    const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
    rest_.remove_prefix(word.size());
    tokens_.push_back({0, word});
    if (quoted) {
      return accept("\"");
    }
    return !word.empty() && starts_word(word.front()) && word.back() != ' ' && word != "null" && word != "Null" &&
           word != "NULL";
  }

  std::string_view rest_;
  std::vector<RowToken>& tokens_;
};

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

}  // namespace

bool cut_row(std::string_view line, std::vector<RowToken>& tokens) {
  tokens.clear();
  return RowCutter(line.substr(std::min(line.find_first_not_of(' '), line.size())), tokens).cut();
}

HiddenRows hide_rows(std::string_view text) {
  HiddenRows hidden;
  std::vector<RowToken> tokens;
  for (std::uint32_t line = 1; !text.empty();) {
    const std::size_t indent = first_line(text).find_first_not_of(' ');
    std::size_t end = 0;
    std::uint32_t rows = 0;
    for (std::string_view row; end < text.size(); end += row.size() + 1, ++rows) {
      row = first_line(text.substr(end));
      if (row.find_first_not_of(' ') != indent || !cut_row(row, tokens)) {
        break;
      }
    }
    const std::string_view part = text.substr(0, rows > 0 ? end : first_line(text).size() + 1);
    if (rows > 0) {
      hidden.runs.push_back({line, part});
      hidden.text.append(indent, ' ').append("- ").append(row_placeholder).append(rows, '\n');
    } else {
      hidden.text += part;
    }
    line += std::max(rows, 1U);
    text.remove_prefix(part.size());
  }
  return hidden;
}

}  // namespace gmpls
