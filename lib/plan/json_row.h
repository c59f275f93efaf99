// For the objects of which a document has very many. nlohmann's own braces make each field an array first, and an
// ordered object copies all its values whenever it grows.
#pragma once

#include <initializer_list>
#include <utility>

#include <nlohmann/json.hpp>

namespace gmpls {

struct JsonField {
  template <typename Value>
  JsonField(const char* its_key, Value&& its_value) : key(its_key), value(std::forward<Value>(its_value)) {}

  const char* key;
  /// So that it can be moved out of an initializer list.
  mutable nlohmann::ordered_json value;
};

/// The keys must be new to the object.
inline void add_fields(nlohmann::ordered_json& row, std::initializer_list<JsonField> fields) {
  auto& object = row.get_ref<nlohmann::ordered_json::object_t&>();
  for (const JsonField& field : fields) {
    object.emplace_back(field.key, std::move(field.value));
  }
}

/// It has room for `more` fields.
inline nlohmann::ordered_json json_row(std::initializer_list<JsonField> fields, std::size_t more = 0) {
  nlohmann::ordered_json row(nlohmann::ordered_json::value_t::object);
  row.get_ref<nlohmann::ordered_json::object_t&>().reserve(fields.size() + more);
  add_fields(row, fields);
  return row;
}

}  // namespace gmpls
