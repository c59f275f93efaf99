#include "lib/plan/json_lists.h"

#include <utility>

#include <nlohmann/json.hpp>

namespace gmpls {
namespace {

constexpr std::size_t piece_size = 1 << 18;
constexpr std::size_t room_for_a_row = 1 << 12;

void write_rows(const JsonLists::Source& source, const std::function<void(std::string_view)>& out) {
  std::string piece;
  bool is_first = true;
  source([&](const JsonFields& row) {
    piece += std::exchange(is_first, false) ? "" : ",";
    append_json(piece, row);
    if (piece.size() > piece_size) {
      out(piece);
      piece.clear();
    }
  });
  out(piece);
}

}  // namespace

JsonLists::List& JsonLists::list_named(std::string_view name) {
  const auto known = lists_.find(name);
  return known != lists_.end() ? known->second : lists_[std::string(name)];
}

void JsonLists::add(std::string_view list, const JsonFields& row) {
  std::vector<std::string>& pieces = list_named(list).pieces;
  if (!pieces.empty()) {
    pieces.back() += ',';
  }
  if (pieces.empty() || pieces.back().size() + room_for_a_row > piece_size) {
    pieces.emplace_back().reserve(piece_size);
  }
  append_json(pieces.back(), row);
}

void JsonLists::set_source(std::string_view list, Source source) { list_named(list) = {.source = std::move(source)}; }

void JsonLists::write(const nlohmann::ordered_json& document, const std::function<void(std::string_view)>& out) const {
  std::string text;
  if (lists_.empty()) {
    append_json_value(text, document);
    out(text);
    return;
  }
  char opening = '{';
  for (const auto& [name, value] : document.get_ref<const nlohmann::ordered_json::object_t&>()) {
    text += std::exchange(opening, ',');
    append_json_value(text, name);
    text += ':';
    const auto list = lists_.find(name);
    if (list == lists_.end()) {
      append_json_value(text, value);
      continue;
    }
    out(text + '[');
    std::ranges::for_each(list->second.pieces, out);
    if (list->second.source) {
      write_rows(list->second.source, out);
    }
    text = "]";
  }
  out(text + '}');
}

}  // namespace gmpls
