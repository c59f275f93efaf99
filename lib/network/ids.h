#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace gmpls {

/// A node's position in its Network.
enum class NodeId : std::uint32_t {};

/// In a Network, one fibre. Inside a daemon, which never sees the whole network, one of the node's own links.
enum class LinkId : std::uint32_t {};

template <typename Enum>
  requires std::is_enum_v<Enum>
constexpr std::underlying_type_t<Enum> raw(Enum value) {
  return static_cast<std::underlying_type_t<Enum>>(value);
}

/// A vector that takes only its own kind of id as an index.
template <typename Id, typename Value>
class IdVector : public std::vector<Value> {
  using Base = std::vector<Value>;

 public:
  using Base::Base;
  typename Base::reference operator[](Id id) { return Base::operator[](raw(id)); }
  typename Base::const_reference operator[](Id id) const { return Base::operator[](raw(id)); }
};

/// The ids from 0 up to a count, for a range-based `for`.
template <typename Id>
class IdRange {
 public:
  struct Iterator {
    std::uint32_t position;
    Id operator*() const { return Id{position}; }
    void operator++() { ++position; }
    bool operator==(const Iterator&) const = default;
  };

  explicit IdRange(std::size_t count) : count_(static_cast<std::uint32_t>(count)) {}
  Iterator begin() const { return {0}; }
  Iterator end() const { return {count_}; }

 private:
  std::uint32_t count_;
};

}  // namespace gmpls
