// Values that very many owners have in common, such as the explicit route of all the LSPs that go one way.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <utility>

namespace gmpls {

/// An optional value whose copies point to one object, until one of them is edited. It is the size of a pointer.
template <typename Value>
class Shared {
 public:
  Shared() = default;
  Shared(std::nullopt_t /*none*/) {}
  Shared(Value value) : node_(new Node{std::move(value)}) {}
  Shared(std::optional<Value> value) : node_(value ? new Node{std::move(*value)} : nullptr) {}
  Shared(const Shared& other) : node_(other.node_) {
    if (node_ != nullptr) {
      node_->owners.fetch_add(1, std::memory_order_relaxed);
    }
  }
  Shared(Shared&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  ~Shared() {
    if (node_ != nullptr && (is_sole_owner() || node_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1)) {
      delete node_;
    }
  }

  Shared& operator=(Shared other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  Value& emplace(Value value = {}) {
    *this = Shared(std::move(value));
    return node_->value;
  }
  /// There must be a value. The reference is good until this is next copied.
  Value& edit() { return is_sole_owner() ? node_->value : emplace(node_->value); }
  void reset() { *this = Shared(); }

  explicit operator bool() const { return node_ != nullptr; }
  // The static analyser cannot count owners, and takes every release for the last.
  const Value& operator*() const { return node_->value; }  // NOLINT(clang-analyzer-cplusplus.NewDelete)
  const Value* operator->() const { return &**this; }
  Value value_or(const Value& otherwise) const { return node_ != nullptr ? **this : otherwise; }

  bool operator==(const Shared& other) const { return node_ == other.node_ || (other && *this == *other); }
  bool operator==(const Value& other) const { return node_ != nullptr && **this == other; }

 private:
  struct Node {
    Value value;
    std::atomic<std::uint32_t> owners = 1;
  };

  bool is_sole_owner() const { return node_->owners.load(std::memory_order_acquire) == 1; }

  Node* node_ = nullptr;
};

/// Finds equal values that were made apart, and lets them share one object. It remembers only one value for each of
/// its slots, so it stays small however many different ones it sees.
template <typename Value>
class RecentValues {
 public:
  /// Equal values must have the same `hash`.
  void share(Shared<Value>& value, std::uint64_t hash) {
    Shared<Value>& recent = slot_for(hash);
    if (recent == value) {
      value = recent;
    } else {
      recent = value;
    }
  }
  Shared<Value> shared(const Value& value, std::uint64_t hash) {
    Shared<Value>& recent = slot_for(hash);
    if (recent != value) {
      recent = value;
    }
    return recent;
  }

 private:
  static constexpr unsigned slot_bits = 8;

  Shared<Value>& slot_for(std::uint64_t hash) { return slots_[hash * 0x9e3779b97f4a7c15 >> (64 - slot_bits)]; }

  std::array<Shared<Value>, 1U << slot_bits> slots_;
};

}  // namespace gmpls
