#include "lib/plan/json_sink.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

namespace gmpls {
namespace {

using Tree = nlohmann::ordered_json;

/// It gathers short pieces in a buffer of its own, since appending each to the string would be most of its time.
class TextSink final : public JsonSink {
 public:
  explicit TextSink(std::string& text) : text_(text) {}

  JsonSink& key(std::string_view name) override {
    quote(name);
    put(':');
    needs_comma_ = false;
    return *this;
  }
  void null() override { scalar("null"); }
  void boolean(bool value) override { scalar(value ? "true" : "false"); }
  void text(std::string_view value) override {
    if (std::ranges::all_of(value, [](char it) { return it >= ' ' && it <= '~' && it != '"' && it != '\\'; })) {
      quote(value);
    } else {
      dump(value);
    }
  }
  void integer(std::int64_t value) override { whole(value); }
  void count(std::uint64_t value) override { whole(value); }
  void real(double value) override { dump(value); }

  void tree(const Tree& value) {
    if (value.is_object()) {
      object([&] {
        for (const auto& [name, item] : value.get_ref<const Tree::object_t&>()) {
          text(name);
          put(':');
          needs_comma_ = false;
          tree(item);
        }
      });
    } else if (value.is_array()) {
      list(value.get_ref<const Tree::array_t&>(), [&](const Tree& item) { tree(item); });
    } else if (value.is_string()) {
      text(value.get_ref<const std::string&>());
    } else if (value.is_number_unsigned()) {
      count(value.get<std::uint64_t>());
    } else if (value.is_number_integer()) {
      integer(value.get<std::int64_t>());
    } else if (value.is_boolean()) {
      boolean(value.get<bool>());
    } else if (value.is_null()) {
      null();
    } else {
      dump(value);
    }
  }
  void flush() { text_.append(buffer_.data(), std::exchange(used_, 0)); }

 private:
  void open(Nest nest) override {
    separate();
    put(nest == Nest::object ? '{' : '[');
    needs_comma_ = false;
  }
  void close(Nest nest) override {
    put(nest == Nest::object ? '}' : ']');
    needs_comma_ = true;
  }

  void put(char letter) {
    if (used_ == buffer_.size()) {
      flush();
    }
    buffer_[used_++] = letter;
  }
  void put(std::string_view piece) {
    if (piece.size() > buffer_.size() - used_) {
      flush();
      text_ += piece;
    } else {
      used_ += piece.copy(buffer_.data() + used_, piece.size());
    }
  }
  void separate() {
    if (std::exchange(needs_comma_, true)) {
      put(',');
    }
  }
  void scalar(std::string_view written) {
    separate();
    put(written);
  }
  void quote(std::string_view plain) {
    separate();
    put('"');
    put(plain);
    put('"');
  }
  template <typename Number>
  void whole(Number value) {
    std::array<char, 24> digits{};
    scalar({digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr});
  }
  void dump(const Tree& value) { scalar(value.dump(-1, ' ', false, Tree::error_handler_t::replace)); }

  std::string& text_;
  std::array<char, 256> buffer_{};
  std::size_t used_ = 0;
  bool needs_comma_ = false;
};

class TreeSink final : public JsonSink {
 public:
  JsonSink& key(std::string_view name) override {
    open_.back().keys.emplace_back(name);
    return *this;
  }
  void null() override { add(nullptr); }
  void boolean(bool value) override { add(value); }
  void text(std::string_view value) override { add(value); }
  void integer(std::int64_t value) override { add(value); }
  void count(std::uint64_t value) override { add(value); }
  void real(double value) override { add(value); }

  Tree take() { return std::move(open_.front().values.front()); }

 private:
  /// An ordered object copies its values whenever it grows, so it is made only when they are all there.
  struct Unfinished {
    std::vector<std::string_view> keys;
    Tree::array_t values;
  };

  void add(Tree value) { open_.back().values.push_back(std::move(value)); }
  void open(Nest /*nest*/) override { open_.emplace_back(); }
  void close(Nest nest) override {
    Unfinished parts = std::move(open_.back());
    open_.pop_back();
    if (nest == Nest::list) {
      add(std::move(parts.values));
      return;
    }
    Tree::object_t fields;
    fields.reserve(parts.keys.size());
    for (std::size_t index = 0; index < parts.keys.size(); ++index) {
      fields.emplace_back(parts.keys[index], std::move(parts.values[index]));
    }
    add(std::move(fields));
  }

  std::vector<Unfinished> open_ = std::vector<Unfinished>(1);
};

}  // namespace

Tree json_object(const JsonFields& fields) {
  TreeSink sink;
  sink.object([&] { fields(sink); });
  return sink.take();
}

void append_json(std::string& text, const JsonFields& fields) {
  TextSink sink(text);
  sink.object([&] { fields(sink); });
  sink.flush();
}

void append_json_value(std::string& text, const Tree& value) {
  TextSink sink(text);
  sink.tree(value);
  sink.flush();
}

}  // namespace gmpls
