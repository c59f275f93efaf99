// SNDlib's native text form.
#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/sndlib.h"

namespace gmpls {
namespace {

class NativeParser {
 public:
  explicit NativeParser(Reading& reading) : reading_(reading), rest_(reading.source.text()), model_(reading) {}

  void parse() {
    advance();
    try {
      while (!token_.empty()) {
        parse_section();
      }
    } catch (const FileError&) {
      throw;
    } catch (const InputError& error) {
      reading_.source.fail(item_line_, error.what());
    }
    model_.finish();
  }

 private:
  static bool is_gap(char letter) { return static_cast<unsigned char>(letter) <= ' '; }
  static bool is_bracket(char letter) { return letter == '(' || letter == ')'; }

  std::string_view take_line() {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(line.size());
    return line;
  }

  void advance() {
    while (!rest_.empty() && (is_gap(rest_.front()) || rest_.front() == '#' || rest_.starts_with("?SNDlib"))) {
      if (is_gap(rest_.front())) {
        line_ += rest_.front() == '\n' ? 1 : 0;
        rest_.remove_prefix(1);
      } else {
        take_line();
      }
    }
    const auto* end = std::ranges::find_if(rest_, [](char letter) { return is_gap(letter) || is_bracket(letter); });
    token_ = rest_.substr(0, std::max<std::size_t>(end - rest_.begin(), 1));
    rest_.remove_prefix(token_.size());
  }

  [[noreturn]] void expected(std::string_view what) const {
    reading_.source.fail(token_.empty() ? item_line_ : line_,
                         token_.empty() ? fmt::format("the file ends where {} should be", what)
                                        : fmt::format("expected {}, not '{}'", what, token_));
  }

  bool accept(char bracket) {
    const bool found = token_.starts_with(bracket);
    if (found) {
      advance();
    }
    return found;
  }

  void expect(char bracket) {
    if (!accept(bracket)) {
      expected(bracket == '(' ? "'('" : "')'");
    }
  }

  std::string_view word(std::string_view what) {
    const std::string_view found = token_;
    if (found.empty() || is_bracket(found.front())) {
      expected(what);
    }
    advance();
    return found;
  }

  void parse_section() {
    item_line_ = line_;
    const std::string_view title = word("a section such as NODES");
    const std::string section = lower_case(title);
    const std::array<std::string, 5> titles{"META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"};
    if (std::ranges::count(titles, section, lower_case) == 0) {
      throw InputError(unknown_name("section", title, titles));
    }
    expect('(');
    void (NativeParser::*parse_item)() = section == "meta"      ? &NativeParser::parse_meta
                                         : section == "nodes"   ? &NativeParser::parse_node
                                         : section == "links"   ? &NativeParser::parse_link
                                         : section == "demands" ? &NativeParser::parse_demand
                                                                : &NativeParser::skip_paths;
    while (!accept(')')) {
      if (token_.empty()) {
        expected(fmt::format("the ')' that ends {}", title));
      }
      item_line_ = line_;
      (this->*parse_item)();
    }
  }

  void parse_meta() {
    const std::string_view key = token_;
    const std::string_view line(key.begin(), take_line().end());
    if (const std::size_t equals = line.find('=');
        equals != std::string::npos && trim(line.substr(0, equals)) == "unit") {
      model_.set_unit(item_line_, trim(line.substr(equals + 1)));
    }
    advance();
  }

  void parse_node() {
    const std::string_view id = word("a node's name");
    std::string_view x;
    std::string_view y;
    if (accept('(') && !accept(')')) {
      x = word("a longitude");
      y = word("a latitude");
      expect(')');
    }
    model_.add_node(item_line_, id, x, y);
  }

  std::pair<std::string_view, std::string_view> parse_ends() {
    expect('(');
    const std::string_view from = word("a source node");
    const std::string_view to = word("a target node");
    expect(')');
    return {from, to};
  }

  void parse_link() {
    word("a link's id");
    const auto [from, to] = parse_ends();
    const std::string_view capacity = word("the installed capacity");
    for (const std::string_view cost : {"link capacity cost", "link routing cost", "link setup cost"}) {
      if (parse_number(word(cost), DecimalMark::point) != 0) {
        reading_.note_unused(cost);
      }
    }
    expect('(');
    while (!accept(')')) {
      parse_number(word("a module's capacity and cost"), DecimalMark::point);
      reading_.note_unused("link modules");
    }
    model_.add_link(item_line_, from, to, capacity);
  }

  void parse_demand() {
    const std::string_view id = word("a demand's id");
    const auto [from, to] = parse_ends();
    const std::string_view routing_unit = word("the routing unit");
    const std::string_view value = word("the demand's value");
    if (line_ != item_line_ && token_ != "UNLIMITED" && !to_number(token_)) {
      throw InputError("a demand needs a routing unit, a value and a path length (or UNLIMITED)");
    }
    model_.add_demand(item_line_, id, from, to, routing_unit, value, word("a path length or UNLIMITED"));
  }

  void skip_paths() {
    reading_.note_unused("admissible paths");
    word("a demand's id");
    expect('(');
    while (!accept(')')) {
      word("a path's id");
      expect('(');
      while (!accept(')')) {
        word("a link's id");
      }
    }
  }

  Reading& reading_;
  std::string_view rest_;
  /// Empty at the end of the file.
  std::string_view token_;
  std::size_t line_ = 1;
  std::size_t item_line_ = 1;
  SndlibModel model_;
};

}  // namespace

void read_sndlib_native(Reading& reading) { NativeParser(reading).parse(); }

}  // namespace gmpls
