#pragma once

#include <cstdint>
#include <optional>

#include <boost/container/small_vector.hpp>

#include "lib/base/bytes.h"
#include "lib/labels/label.h"

namespace gmpls::rsvp {

/// One subobject of an explicit or recorded route (RFC 3209 sections 4.3.3 and 4.4.1, RFC 3477).
struct RouteItem {
  enum class Type : std::uint8_t { ipv4 = 1, label = 3, unnumbered = 4 };
  /// In the flags of a recorded label: it is understood on any interface.
  static constexpr std::uint8_t global_label = 0x01;
  /// In the flags of any label: it is for the reverse direction (RFC 3473 section 5).
  static constexpr std::uint8_t upstream_label = 0x80;
  /// In the flags of a recorded hop (RFC 4090 section 4.4, RFC 4561).
  static constexpr std::uint8_t protection_available = 0x01;
  static constexpr std::uint8_t protection_in_use = 0x02;
  static constexpr std::uint8_t node_protected = 0x08;
  static constexpr std::uint8_t node_id = 0x20;

  /// May hold a type that is not listed.
  Type type = Type::ipv4;
  bool loose = false;
  Interface interface;
  std::uint8_t prefix_length = 32;
  std::uint8_t flags = 0;
  std::uint8_t label_ctype = 1;
  Label label{};

  static RouteItem hop(Interface interface, bool loose = false) {
    return {interface.index == 0 ? Type::ipv4 : Type::unnumbered, loose, interface};
  }
  bool is_hop() const { return type == Type::ipv4 || type == Type::unnumbered; }
};

/// A list of subobjects, kept as on the wire so that those of unknown type pass through unchanged.
class RouteObject {
 public:
  class Iterator {
   public:
    explicit Iterator(const std::uint8_t* position) : position_(position) {}
    RouteItem operator*() const;
    void operator++() { position_ += position_[1]; }
    bool operator==(const Iterator&) const = default;

   private:
    const std::uint8_t* position_;
  };

  /// Fails if a subobject's length is impossible.
  static std::optional<RouteObject> from_wire(ByteView bytes);

  void push_back(const RouteItem& item) { insert(bytes_.size(), item); }
  void push_front(const RouteItem& item) { insert(0, item); }
  /// Removes the labels that follow the first subobject.
  void erase_labels_of_front();
  void pop_front() { bytes_.erase(bytes_.begin(), bytes_.begin() + bytes_[1]); }
  RouteItem front() const { return *begin(); }

  bool empty() const { return bytes_.empty(); }
  Iterator begin() const { return Iterator(bytes_.data()); }
  Iterator end() const { return Iterator(bytes_.data() + bytes_.size()); }
  ByteView wire() const { return {bytes_.data(), bytes_.size()}; }
  bool operator==(const RouteObject&) const = default;

 private:
  void insert(std::size_t offset, const RouteItem& item);

  boost::container::small_vector<std::uint8_t, 32> bytes_;
};

}  // namespace gmpls::rsvp
