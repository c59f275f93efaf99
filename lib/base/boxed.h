#pragma once

#include <memory>
#include <optional>
#include <utility>

namespace gmpls {

/// An optional value that lives on the heap, for a large member that most of its many owners lack.
template <typename Value>
class Boxed {
 public:
  Boxed() = default;
  Boxed(const Value& value) : value_(std::make_unique<Value>(value)) {}
  Boxed(Value&& value) : value_(std::make_unique<Value>(std::move(value))) {}
  Boxed(const std::optional<Value>& value) : value_(value ? std::make_unique<Value>(*value) : nullptr) {}
  Boxed(const Boxed& other) : value_(other ? std::make_unique<Value>(*other) : nullptr) {}
  Boxed(Boxed&&) noexcept = default;
  ~Boxed() = default;

  Boxed& operator=(Boxed other) noexcept {
    value_.swap(other.value_);
    return *this;
  }
  Value& emplace(Value value = {}) { return *(value_ = std::make_unique<Value>(std::move(value))); }
  void reset() { value_.reset(); }

  explicit operator bool() const { return value_ != nullptr; }
  Value& operator*() { return *value_; }
  const Value& operator*() const { return *value_; }
  Value* operator->() { return value_.get(); }
  const Value* operator->() const { return value_.get(); }
  const Value& value_or(const Value& otherwise) const { return value_ ? *value_ : otherwise; }
  const Value& value_or(Value&& otherwise) const = delete;
  std::optional<Value> unboxed() const { return value_ ? std::optional(*value_) : std::nullopt; }

  bool operator==(const Boxed& other) const { return value_ && other ? *value_ == *other : !value_ && !other; }
  bool operator==(const Value& other) const { return value_ && *value_ == other; }

 private:
  std::unique_ptr<Value> value_;
};

}  // namespace gmpls
