#include "lib/formats/yaml.h"

#include <algorithm>

#include <fmt/format.h>

#include "lib/formats/reserve.h"
#include "lib/formats/text.h"
#include "lib/formats/yaml_tree.h"

namespace gmpls {

using Kind = YamlTree::Kind;

YamlDocument::YamlDocument(const Source& source) : tree_(std::make_shared<YamlTree>(parse_yaml(source))) {}

YamlDocument::YamlDocument(YamlTree tree) : tree_(std::make_shared<YamlTree>(std::move(tree))) {}

YamlValue YamlDocument::root() const { return {*tree_, tree_->root, {}}; }

bool YamlValue::is_list() const { return tree_->values[index_].kind == Kind::list; }
bool YamlValue::is_map() const { return tree_->values[index_].kind == Kind::map; }
bool YamlValue::is_null() const { return tree_->values[index_].kind == Kind::null; }
std::size_t YamlValue::line() const { return tree_->values[index_].line; }

void YamlValue::fail(std::string_view cause) const {
  tree_->source->fail(line(), key_.empty() ? std::string(cause) : fmt::format("{}: {}", key_, cause));
}

std::string_view YamlValue::view() const {
  if (is_list() || is_map()) {
    fail(fmt::format("expected a single value, not a {}", is_list() ? "list" : "mapping"));
  }
  const std::string_view typed = tree_->text(index_);
  if (is_null() && typed.empty()) {
    fail("the value is missing");
  }
  if (valid_utf8_size(typed) != typed.size()) {
    fail("an escape gives text that is not Unicode; write the character as \\uXXXX");
  }
  return typed;
}

bool YamlValue::boolean() const {
  const std::string word = lower_case(view());
  if (word == "true" || word == "yes" || word == "on") {
    return true;
  }
  if (word != "false" && word != "no" && word != "off") {
    fail(fmt::format("'{}' is neither true nor false", view()));
  }
  return false;
}

double YamlValue::number() const {
  return parse([](std::string_view typed) { return parse_number(typed); });
}

Rate YamlValue::rate() const {
  return parse([](std::string_view typed) { return parse_rate(typed); });
}

std::vector<YamlValue> YamlValue::list() const {
  if (!is_list() && !is_null()) {
    fail("expected a list");
  }
  std::vector<YamlValue> items;
  reserve_large(items, tree_->children(index_).size());
  for (const std::uint32_t item : tree_->children(index_)) {
    items.push_back({*tree_, item, key_});
  }
  return items;
}

YamlMap YamlValue::open_map() const {
  if (!is_map() && !is_null()) {
    fail("expected a mapping");
  }
  return YamlMap(*this);
}

std::vector<std::pair<YamlValue, YamlValue>> YamlValue::entries() const {
  open_map();
  std::vector<std::pair<YamlValue, YamlValue>> all;
  const auto members = tree_->children(index_);
  for (std::size_t at = 0; at < members.size(); at += 2) {
    all.emplace_back(YamlValue(*tree_, members[at], key_),
                     YamlValue(*tree_, members[at + 1], tree_->text(members[at])));
  }
  return all;
}

YamlMap YamlValue::map(std::initializer_list<std::string_view> keys) const {
  if (!is_map() && !is_null()) {
    fail(fmt::format("expected a mapping, with keys from: {}", fmt::join(keys, ", ")));
  }
  const auto members = tree_->children(index_);
  for (std::size_t at = 0; at < members.size(); at += 2) {
    const std::string_view key = tree_->text(members[at]);
    if (std::ranges::find(keys, key) != keys.end()) {
      continue;
    }
    const YamlValue place(*tree_, members[at], key_);
    if (!key.empty() && key.front() >= '0' && key.front() <= '9' && tree_->values[members[at + 1]].kind == Kind::null) {
      place.fail(
          fmt::format("inside {{ }} a comma ends a value, so '{}' stands alone; write numbers as 2.5 or 1000", key));
    }
    const std::vector<std::string> known(keys.begin(), keys.end());
    place.fail(nearest_name(key, known) ? unknown_name("key", key, known)
                                        : fmt::format("unknown key '{}'; the keys are {}", key, fmt::join(keys, ", ")));
  }
  return YamlMap(*this);
}

std::optional<YamlValue> YamlMap::find(std::string_view key) const {
  const YamlTree& tree = *value_.tree_;
  const auto members = tree.children(value_.index_);
  for (std::size_t at = 0; at < members.size(); at += 2) {
    if (tree.text(members[at]) == key) {
      return YamlValue(tree, members[at + 1], tree.text(members[at]));
    }
  }
  return std::nullopt;
}

std::optional<YamlValue> YamlMap::optional(std::string_view key) const {
  const auto found = find(key);
  return found && !found->is_null() ? found : std::nullopt;
}

YamlValue YamlMap::required(std::string_view key) const {
  const auto found = find(key);
  if (!found) {
    value_.fail(fmt::format("the key '{}' is missing", key));
  }
  return *found;
}

}  // namespace gmpls
