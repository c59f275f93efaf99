#include "lib/plan/json_lists.h"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gmpls {
namespace {

bool needs_no_escape(std::string_view text) {
  return std::ranges::all_of(text, [](char it) { return it >= ' ' && it <= '~' && it != '"' && it != '\\'; });
}

void append_dumped(std::string& text, const nlohmann::ordered_json& value) {
  text += value.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

void append_quoted(std::string& text, const std::string& value) {
  if (needs_no_escape(value)) {
    text.append(1, '"').append(value).append(1, '"');
  } else {
    append_dumped(text, value);
  }
}

/// The same as `dump`, which spends most of its time on checks that plain words and whole numbers do not need.
void append_json(std::string& text, const nlohmann::ordered_json& value) {
  using Document = nlohmann::ordered_json;
  const char* separator = "";
  if (value.is_object()) {
    text += '{';
    for (const auto& [key, item] : value.get_ref<const Document::object_t&>()) {
      text += std::exchange(separator, ",");
      append_quoted(text, key);
      text += ':';
      append_json(text, item);
    }
    text += '}';
  } else if (value.is_array()) {
    text += '[';
    for (const Document& item : value.get_ref<const Document::array_t&>()) {
      text += std::exchange(separator, ",");
      append_json(text, item);
    }
    text += ']';
  } else if (value.is_string()) {
    append_quoted(text, value.get_ref<const std::string&>());
  } else if (value.is_number_unsigned()) {
    text += fmt::format_int(value.get<std::uint64_t>()).c_str();
  } else if (value.is_number_integer()) {
    text += fmt::format_int(value.get<std::int64_t>()).c_str();
  } else if (value.is_boolean()) {
    text += value.get<bool>() ? "true" : "false";
  } else if (value.is_null()) {
    text += "null";
  } else {
    append_dumped(text, value);
  }
}

}  // namespace

void JsonLists::add(std::string_view list, const nlohmann::ordered_json& row) {
  const auto known = std::ranges::find_if(lists_, [&](const auto& it) { return it.first == list; });
  append_json(known == lists_.end() ? lists_.emplace_back(list, "").second : known->second += ',', row);
}

std::string JsonLists::text_of(const nlohmann::ordered_json& document) const {
  std::string text;
  if (lists_.empty()) {
    append_json(text, document);
    return text;
  }
  constexpr std::size_t room_for_the_rest = 1 << 16;
  std::size_t size = room_for_the_rest;
  for (const auto& [name, rows] : lists_) {
    size += rows.size();
  }
  text.reserve(size);
  for (const auto& field : document.get_ref<const nlohmann::ordered_json::object_t&>()) {
    text += text.empty() ? '{' : ',';
    append_quoted(text, field.first);
    text += ':';
    const auto list = std::ranges::find_if(lists_, [&](const auto& it) { return it.first == field.first; });
    if (list == lists_.end()) {
      append_json(text, field.second);
    } else {
      text.append(1, '[').append(list->second).append(1, ']');
    }
  }
  text += '}';
  return text;
}

}  // namespace gmpls
