// GML, as the Topology Zoo, networkx and yEd write it: keys with values, and lists of them in brackets.
#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/attributes.h"
#include "lib/formats/escape.h"
#include "lib/formats/limits.h"

namespace gmpls {
namespace {

class GmlParser {
 public:
  explicit GmlParser(Reading& reading) : source_(reading.source), rest_(source_.text()), graph_(reading) {}

  void parse() {
    bool seen = false;
    while (skip_gaps(), !rest_.empty()) {
      const std::size_t line = this->line();
      const std::string key = read_key();
      if (lower_case(key) != "graph" || !accept('[')) {
        Attributes ignored;
        read_value(key, line, 0, ignored);
      } else if (std::exchange(seen, true)) {
        source_.fail(line, "a second graph starts here; a file may hold only one");
      } else {
        parse_graph(line);
      }
    }
  }

 private:
  static bool is_gap(char letter) { return static_cast<unsigned char>(letter) <= ' '; }

  std::size_t line() const { return source_.line_at(source_.text().size() - rest_.size()); }

  void skip_gaps() {
    while (!rest_.empty() && (is_gap(rest_.front()) || rest_.front() == '#')) {
      rest_.remove_prefix(rest_.front() == '#' ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
  }

  bool accept(char mark) {
    skip_gaps();
    const bool found = rest_.starts_with(mark);
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  /// Whether the list that opened on `opened` has another key.
  bool has_more(std::size_t opened) {
    const bool closed = accept(']');
    if (!closed && rest_.empty()) {
      source_.fail(opened, "the '[' that opens here is never closed");
    }
    return !closed;
  }

  std::string_view read_word() {
    const auto ends = [](char letter) { return is_gap(letter) || letter == '[' || letter == ']' || letter == '"'; };
    const std::string_view word(rest_.begin(), std::ranges::find_if(rest_, ends));
    rest_.remove_prefix(word.size());
    return word;
  }

  std::string read_key() {
    const std::string_view word = read_word();
    if (word.empty() || word.find_first_of("0123456789+-.,") == 0) {
      source_.fail(line(), fmt::format("expected a key, not '{}'", word.empty() ? rest_.substr(0, 1) : word));
    }
    return std::string(word);
  }

  void read_value(const std::string& key, std::size_t key_line, std::size_t depth, Attributes& into) {
    if (accept('[')) {
      for (Attribute& inner : read_list(key_line, depth + 1)) {
        // Where a drawing program put the node.
        if (key == "graphics" && (inner.key == "x" || inner.key == "y")) {
          into.push_back(std::move(inner));
        }
      }
      into.push_back({key, "[...]", key_line});
    } else if (accept('"')) {
      const std::size_t close = rest_.find('"');
      if (close == std::string_view::npos) {
        source_.fail(key_line, "a quote opens here and is never closed");
      }
      into.push_back({key, without_entities(rest_.substr(0, close)), key_line});
      rest_.remove_prefix(close + 1);
    } else if (const std::string_view word = read_word(); !word.empty()) {
      into.push_back({key, std::string(word), key_line});
    } else {
      source_.fail(key_line, fmt::format("the key '{}' has no value", key));
    }
  }

  Attributes read_list(std::size_t opened, std::size_t depth) {
    source_.check_limit(opened, depth, limits::nesting, "levels of nesting");
    Attributes attributes;
    while (has_more(opened)) {
      const std::size_t key_line = line();
      read_value(read_key(), key_line, depth, attributes);
      source_.check_limit(key_line, attributes.size(), limits::attributes, "attributes in one list");
    }
    return attributes;
  }

  /// Removes an attribute that must be there once.
  std::string take(Attributes& attributes, std::string_view key, std::size_t opened) const {
    const auto named = [&](const Attribute& attribute) { return lower_case(attribute.key) == key; };
    const auto found = std::ranges::find_if(attributes, named);
    if (found == attributes.end()) {
      source_.fail(opened, fmt::format("the key '{}' is missing", key));
    }
    if (const auto again = std::find_if(found + 1, attributes.end(), named); again != attributes.end()) {
      source_.fail(again->line, fmt::format("the key '{}' is repeated; it is also on line {}", key, found->line));
    }
    std::string value = std::move(found->value);
    attributes.erase(found);
    return value;
  }

  void parse_graph(std::size_t opened) {
    Attributes own;
    // "directed" may follow the edges.
    std::vector<std::pair<std::size_t, Attributes>> edges;
    while (has_more(opened)) {
      const std::size_t key_line = line();
      const std::string key = lower_case(read_key());
      if (key == "node" && accept('[')) {
        Attributes attributes = read_list(key_line, 2);
        const std::string id = take(attributes, "id", key_line);
        graph_.add_node(key_line, id, attributes);
      } else if (key == "edge" && accept('[')) {
        source_.check_limit(key_line, edges.size() / 2, limits::links, "links");
        edges.emplace_back(key_line, read_list(key_line, 2));
      } else {
        refuse_misspelt_item(key, key_line);
        read_value(key, key_line, 1, own);
        source_.check_limit(key_line, own.size(), limits::attributes, "attributes in one list");
      }
    }
    const bool directed =
        std::ranges::count(own, "directed", &Attribute::key) > 0 && take(own, "directed", opened) != "0";
    graph_.describe(std::move(own));
    for (auto& [edge_line, attributes] : edges) {
      GraphBuilder::Edge edge{edge_line, take(attributes, "source", edge_line), take(attributes, "target", edge_line),
                              directed};
      graph_.add_edge(std::move(edge), attributes);
    }
    graph_.finish();
  }

  void refuse_misspelt_item(const std::string& key, std::size_t key_line) {
    const std::vector<std::string> items{"node", "edge"};
    if (skip_gaps(); rest_.starts_with('[') && (key == "link" || nearest_name(key, items))) {
      source_.fail(key_line, unknown_name("list", key, items));
    }
  }

  const Source& source_;
  std::string_view rest_;
  AttributedGraph graph_;
};

}  // namespace

void read_gml(Reading& reading) { GmlParser(reading).parse(); }

}  // namespace gmpls
