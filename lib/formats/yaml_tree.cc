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

namespace gmpls {
namespace {

using Kind = YamlTree::Kind;

// yaml-cpp's own tree forgets how a null was spelt and lets keys repeat, so this one is built from its events.
class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const Source& source) : source_(source) {
    tree_.source = &source;
    tree_.values.push_back({.line = 1});
  }

  YamlTree take() { return std::move(tree_); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray ',' yaml-cpp starts empty documents for ever.
    if (std::exchange(document_start_, mark.pos) == mark.pos) {
      source_.fail(mark.line + 1, "this is not valid YAML");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    std::string_view rest = std::string_view(source_.text()).substr(std::min<std::size_t>(mark.pos, text_size()));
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
    add_text(Kind::scalar, mark.line + 1, value, anchor);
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
    /// The values it expands to.
    std::size_t weight;
  };

  std::size_t text_size() const { return source_.text().size(); }
  std::size_t pending_size() const { return open_.empty() ? 0 : pending_.size() - open_.back().first_pending; }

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
  JsonEvents(const Source& source, TreeBuilder& builder) : source_(source), builder_(builder) {}

  void parse() {
    const std::string& text = source_.text();
    nlohmann::json::sax_parse(Cursor{text.data(), &last_read_}, Cursor{text.data() + text.size(), &last_read_}, this,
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

  std::uint32_t line() const { return static_cast<std::uint32_t>(source_.line_at(last_read_ - source_.text().data())); }

  bool add(Kind kind, std::string_view text) {
    builder_.add_text(kind, line(), text, YAML::NullAnchor);
    return true;
  }

  bool open(Kind kind) {
    builder_.open(kind, line(), YAML::NullAnchor);
    return true;
  }

  const Source& source_;
  TreeBuilder& builder_;
  const char* last_read_ = source_.text().data();
};

}  // namespace

YamlTree parse_json(const Source& source) {
  TreeBuilder builder(source);
  JsonEvents(source, builder).parse();
  return builder.take();
}

YamlTree parse_yaml(const Source& source) {
  TreeBuilder builder(source);
  std::istringstream stream(source.text());
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    source.fail(error.mark.line + 1, fmt::format("this is not valid YAML: {}", error.msg));
  }
  return builder.take();
}

}  // namespace gmpls
