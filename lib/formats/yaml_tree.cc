#include "lib/formats/yaml_tree.h"

#include <algorithm>
#include <optional>
#include <sstream>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/formats/yaml_rows.h"

namespace gmpls {
namespace {

using Kind = YamlTree::Kind;

// yaml-cpp's own tree forgets how a null was spelt and lets keys repeat, so this one is built from its events.
class TreeBuilder final : public YAML::EventHandler {
 public:
  /// `input` is what yaml-cpp is given.
  TreeBuilder(const Source& source, const HiddenRows& input) : source_(source), text_(input.text), runs_(input.runs) {
    tree_.source = &source;
    // Reserve generously: pages that are never touched take no memory, and growing would copy everything.
    const std::size_t likely_values = std::min(source.text().size() / 5, limits::demands);
    reserve_large(tree_.values, likely_values);
    reserve_large(tree_.members, likely_values);
    reserve_large(tree_.characters, source.text().size());
    tree_.values.push_back({.line = 1});
  }

  /// False if a placeholder was part of some other value.
  bool met_all_rows() const { return runs_.empty(); }
  YamlTree take() { return std::move(tree_); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray ',' yaml-cpp starts empty documents for ever.
    if (std::exchange(document_start_, mark.pos) == mark.pos) {
      source_.fail(mark.line + 1, "this is not valid YAML");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    std::string_view rest = text_.substr(std::min<std::size_t>(mark.pos, text_.size()));
    if (anchor != YAML::NullAnchor) {
      rest.remove_prefix(std::min(rest.find_first_not_of(' ', rest.find_first_of(" \n")), rest.size()));
    }
    const std::string_view word = rest.substr(0, rest.substr(0, 5).find_first_of(" \t\n,:]}"));
    const bool spelt = word == "null" || word == "Null" || word == "NULL" || word == "~";
    // An empty value has the place of whatever follows it, which may be a key that is spelt null.
    const bool is_key = !open_.empty() && open_.back().kind == Kind::map && pending_size() % 2 == 0;
    const bool typed = spelt && (is_key || !rest.substr(word.size()).starts_with(':'));
    const std::uint32_t line = typed || pending_size() == 0 ? mark.line + 1 : tree_.values[pending_.back()].line;
    add_text(Kind::null, line, typed ? word : "", anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    if (!runs_.empty() && std::cmp_equal(runs_.front().first_line, mark.line + 1) && value == row_placeholder) {
      add_rows(runs_.front());
      runs_ = runs_.subspan(1);
    } else {
      add_text(Kind::scalar, mark.line + 1, value, anchor);
    }
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      source_.fail(mark.line + 1, "an alias refers to a value that holds it");
    }
    aliased_ += found->second.weight;
    weight_ += found->second.weight;
    source_.check_limit(mark.line + 1, aliased_, limits::alias_values, "values repeated by aliases");
    attach(found->second.index);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Kind::list, mark.line + 1, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Kind::map, mark.line + 1, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override {
    check_keys();
    merge();
    close();
  }

  void open(Kind kind, std::uint32_t line, YAML::anchor_t anchor) {
    open_.push_back({kind, line, anchor, pending_.size(), weight_++});
    source_.check_limit(line, open_.size(), limits::nesting, "levels of nesting");
  }

  void add_text(Kind kind, std::uint32_t line, std::string_view text, YAML::anchor_t anchor) {
    const auto first = static_cast<std::uint32_t>(tree_.characters.size());
    tree_.characters += text;
    const std::size_t weight = 1 + text.size() / 64;
    weight_ += weight;
    add({kind, line, first, static_cast<std::uint32_t>(text.size())}, anchor, weight);
  }

 private:
  struct Open {
    Kind kind;
    std::uint32_t line;
    YAML::anchor_t anchor;
    std::size_t first_pending;
    std::size_t weight_before;
  };

  struct Anchored {
    std::uint32_t index;
    /// How many values it has once its aliases are expanded.
    std::size_t weight;
  };

  std::size_t pending_size() const { return open_.empty() ? 0 : pending_.size() - open_.back().first_pending; }

  void add_rows(RowRun run) {
    std::vector<RowToken> tokens;
    for (std::uint32_t line = run.first_line; !run.text.empty(); ++line) {
      const std::string_view row = run.text.substr(0, run.text.find('\n'));
      run.text.remove_prefix(std::min(row.size() + 1, run.text.size()));
      cut_row(row, tokens);
      for (const RowToken& token : tokens) {
        if (token.bracket == 0) {
          add_text(Kind::scalar, line, token.text, YAML::NullAnchor);
        } else if (token.bracket == '{' || token.bracket == '[') {
          open(token.bracket == '{' ? Kind::map : Kind::list, line, YAML::NullAnchor);
        } else if (token.bracket == '}') {
          OnMapEnd();
        } else {
          OnSequenceEnd();
        }
      }
    }
  }

  void close() {
    const Open closed = open_.back();
    const YamlTree::Value value{closed.kind, closed.line, static_cast<std::uint32_t>(tree_.members.size()),
                                static_cast<std::uint32_t>(pending_size())};
    tree_.members.insert(tree_.members.end(), pending_.end() - value.size, pending_.end());
    pending_.resize(closed.first_pending);
    open_.pop_back();
    add(value, closed.anchor, weight_ - closed.weight_before);
  }

  void add(const YamlTree::Value& value, YAML::anchor_t anchor, std::size_t weight) {
    const auto index = static_cast<std::uint32_t>(tree_.values.size());
    tree_.values.push_back(value);
    if (anchor != YAML::NullAnchor) {
      anchors_[anchor] = {index, weight};
    }
    attach(index);
  }

  void attach(std::uint32_t index) {
    if (!open_.empty()) {
      pending_.push_back(index);
    } else if (tree_.values[index].kind != Kind::null) {
      if (tree_.root != 0) {
        source_.fail(tree_.values[index].line, "a second YAML document starts here; a file may hold only one");
      }
      tree_.root = index;
    }
  }

  void check_keys() {
    keys_.clear();
    for (std::size_t at = open_.back().first_pending; at < pending_.size(); at += 2) {
      const YamlTree::Value& key = tree_.values[pending_[at]];
      if (key.kind >= Kind::list) {
        source_.fail(key.line, "a key must be plain text");
      }
      keys_.emplace_back(tree_.text(pending_[at]), key.line);
    }
    std::ranges::sort(keys_);
    const auto twice = std::ranges::adjacent_find(keys_, {}, [](const auto& key) { return key.first; });
    if (twice != keys_.end()) {
      source_.fail(twice[1].second,
                   fmt::format("the key '{}' is repeated; it is also on line {}", twice->first, twice->second));
    }
  }

  /// Replaces a `<<` entry by those entries of the maps it names that this map lacks.
  void merge() {
    std::size_t at = open_.back().first_pending;
    while (at < pending_.size() && tree_.text(pending_[at]) != "<<") {
      at += 2;
    }
    if (at >= pending_.size()) {
      return;
    }
    const std::uint32_t named = pending_[at + 1];
    const auto entry = pending_.begin() + static_cast<std::ptrdiff_t>(at);
    pending_.erase(entry, entry + 2);
    std::unordered_set<std::string_view> present;
    for (const auto& key : keys_) {
      present.insert(key.first);
    }
    const bool several = tree_.values[named].kind == Kind::list;
    for (const std::uint32_t map : several ? tree_.children(named) : std::span(&named, 1)) {
      if (tree_.values[map].kind != Kind::map) {
        source_.fail(open_.back().line, "'<<' takes a mapping, or a list of them");
      }
      const auto members = tree_.children(map);
      for (std::size_t key = 0; key < members.size(); key += 2) {
        if (present.insert(tree_.text(members[key])).second) {
          pending_.insert(pending_.end(), {members[key], members[key + 1]});
        }
      }
    }
  }

  const Source& source_;
  std::string_view text_;
  std::span<const RowRun> runs_;
  YamlTree tree_;
  std::vector<Open> open_;
  /// The members, so far, of every list and map that is open.
  std::vector<std::uint32_t> pending_;
  std::vector<std::pair<std::string_view, std::uint32_t>> keys_;
  std::unordered_map<YAML::anchor_t, Anchored> anchors_;
  std::size_t weight_ = 0;
  std::size_t aliased_ = 0;
  std::optional<int> document_start_;
};

/// Passes on what nlohmann's parser finds, with the places that it does not keep itself.
class JsonEvents {
 public:
  /// `text` must be as long as the source's text, so that places in errors are right.
  JsonEvents(const Source& source, const std::string& text, TreeBuilder& builder)
      : source_(source), text_(text), builder_(builder) {}

  void parse() {
    nlohmann::json::sax_parse(Cursor{text_.data(), &last_read_}, Cursor{text_.data() + text_.size(), &last_read_}, this,
                              nlohmann::json::input_format_t::json, /*strict=*/true, /*ignore_comments=*/true);
  }

  bool null() { return add(Kind::null, "null"); }
  bool boolean(bool value) { return add(Kind::scalar, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return add(Kind::scalar, std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return add(Kind::scalar, std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& typed) { return add(Kind::scalar, typed); }
  bool string(const std::string& text) { return add(Kind::scalar, text); }
  bool key(const std::string& text) { return add(Kind::scalar, text); }
  bool binary(const nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Kind::map); }
  bool start_array(std::size_t /*size*/) { return open(Kind::list); }
  bool end_object() {
    builder_.OnMapEnd();
    return true;
  }
  bool end_array() {
    builder_.OnSequenceEnd();
    return true;
  }
  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/, const std::exception& error) {
    const std::string_view message = error.what();
    const std::size_t cause = std::min(message.find(": "), message.size() - 2) + 2;
    source_.fail(line(), fmt::format("this is not valid JSON: {}", message.substr(cause)));
  }

 private:
  struct Cursor {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = const char&;

    const char* at;
    const char** last_read;

    reference operator*() const { return *at; }
    Cursor& operator++() {
      *last_read = at++;
      return *this;
    }
    bool operator==(const Cursor&) const = default;
  };

  std::uint32_t line() const { return static_cast<std::uint32_t>(source_.line_at(last_read_ - text_.data())); }

  bool add(Kind kind, std::string_view text) {
    builder_.add_text(kind, line(), text, YAML::NullAnchor);
    return true;
  }

  bool open(Kind kind) {
    builder_.open(kind, line(), YAML::NullAnchor);
    return true;
  }

  const Source& source_;
  const std::string& text_;
  TreeBuilder& builder_;
  const char* last_read_ = text_.data();
};

/// Python writes a missing number as NaN, which is not JSON. Each becomes an empty text.
std::string without_nans(std::string text) {
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); at += text[at] == '\\' ? 2 : 1) {
    if (!quoted && text.compare(at, 3, "NaN") == 0) {
      text.replace(at, 3, " \"\"");
    }
    quoted = quoted != (text[at] == '"');
  }
  return text;
}

/// What an editor does not show, on or just above the line at which yaml-cpp stopped.
std::string_view unseen_cause(std::string_view text, std::size_t offset) {
  std::size_t start = std::min(offset, text.size());
  for (int line = 0; line < 2 && start > 0; ++line) {
    start = text.rfind('\n', start - 1);
    start = start == std::string_view::npos ? 0 : start;
  }
  const std::string_view near = text.substr(start, text.find('\n', offset) - start);
  if (near.find("\n\t") != std::string_view::npos || near.find(" \t") != std::string_view::npos) {
    return "; indent with spaces, not tabs";
  }
  return near.find("\u00a0") != std::string_view::npos ? "; replace the no-break space by a plain one" : "";
}

/// yaml-cpp reads to the end of a value in brackets before it reports any of it, which for millions of open brackets
/// takes all memory. This count is rough, so it refuses only what is far past the limit.
void check_brackets(const Source& source, std::string_view text) {
  std::size_t depth = 0;
  std::size_t line = 1;
  char closer = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    line += letter == '\n' ? 1 : 0;
    if (closer != 0) {
      at += closer == '"' && letter == '\\' ? 1 : 0;
      closer = letter == closer || letter == '\n' ? '\0' : closer;
    } else if (letter == '"' || letter == '\'' || letter == '#') {
      const bool starts_word = at == 0 || std::string_view(" \t\n[{,:'").find(text[at - 1]) != std::string_view::npos;
      closer = !starts_word ? '\0' : letter == '#' ? '\n' : letter;
    } else if (letter == ']' || letter == '}') {
      depth -= depth > 0 ? 1 : 0;
    } else if ((letter == '[' || letter == '{') && ++depth > limits::nesting * limits::nesting) {
      source.check_limit(line, depth, limits::nesting, "levels of nesting");
    }
  }
}

std::optional<YamlTree> parse_around_rows(const Source& source, const HiddenRows& input) {
  check_brackets(source, input.text);
  TreeBuilder builder(source, input);
  std::istringstream stream(input.text);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    if (!input.runs.empty()) {
      return std::nullopt;
    }
    source.fail(error.mark.line + 1,
                fmt::format("this is not valid YAML: {}{}", error.msg, unseen_cause(input.text, error.mark.pos)));
  }
  return builder.met_all_rows() ? std::optional(builder.take()) : std::nullopt;
}

}  // namespace

YamlTree parse_json(const Source& source) {
  const HiddenRows nothing;
  TreeBuilder builder(source, nothing);
  const std::string mended = source.text().find("NaN") == std::string::npos ? "" : without_nans(source.text());
  JsonEvents(source, mended.empty() ? source.text() : mended, builder).parse();
  return builder.take();
}

YamlTree parse_yaml(const Source& source) {
  auto tree = parse_around_rows(source, hide_rows(source.text()));
  if (!tree) {
    tree = parse_around_rows(source, {source.text()});
  }
  return std::move(*tree);
}

}  // namespace gmpls
