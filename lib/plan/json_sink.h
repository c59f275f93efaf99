// A row of a long list is described once, as calls to a JsonSink. One sink makes text of the calls, which is several
// times as fast as building a value first; the other builds the value, for tables and for documents that are edited.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <nlohmann/json_fwd.hpp>

namespace gmpls {

class JsonSink {
 public:
  virtual ~JsonSink() = default;

  /// Names the next value. It must be a literal that needs no escapes.
  virtual JsonSink& key(std::string_view name) = 0;
  virtual void null() = 0;
  virtual void boolean(bool value) = 0;
  virtual void text(std::string_view value) = 0;
  virtual void integer(std::int64_t value) = 0;
  virtual void count(std::uint64_t value) = 0;
  virtual void real(double value) = 0;

  void text_or_null(std::string_view value) { value.empty() ? null() : text(value); }
  void real_or_null(std::optional<double> value) { value ? real(*value) : null(); }
  template <typename Number>
  void count_or_null(std::optional<Number> value) {
    value ? count(static_cast<std::uint64_t>(*value)) : null();
  }
  template <std::invocable Fields>
  void object(Fields fields) {
    open(Nest::object);
    fields();
    close(Nest::object);
  }
  template <std::invocable Items>
  void list(Items items) {
    open(Nest::list);
    items();
    close(Nest::list);
  }
  template <typename Range, typename Item>
  void list(const Range& range, Item item) {
    list([&] {
      for (const auto& value : range) {
        item(value);
      }
    });
  }

 protected:
  enum class Nest : std::uint8_t { object, list };
  virtual void open(Nest nest) = 0;
  virtual void close(Nest nest) = 0;
};

/// Gives the sink the keys and values of one object.
using JsonFields = std::function<void(JsonSink&)>;

nlohmann::ordered_json json_object(const JsonFields& fields);
/// These write one line, and replace invalid UTF-8.
void append_json(std::string& text, const JsonFields& fields);
void append_json_value(std::string& text, const nlohmann::ordered_json& value);

}  // namespace gmpls
