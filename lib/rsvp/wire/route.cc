#include "lib/rsvp/wire/route.h"

#include <array>

namespace gmpls::rsvp {
namespace {

constexpr std::uint8_t loose_bit = 0x80;
using Type = RouteItem::Type;

Type type_of(std::uint8_t first_byte) { return static_cast<Type>(first_byte & ~loose_bit); }

bool is_valid_length(Type type, std::size_t length) {
  switch (type) {
    case Type::ipv4:
      return length == 8;
    case Type::unnumbered:
      return length == 12;
    case Type::label:
      return length >= 8 && length % 4 == 0;
  }
  return length >= 4 && length % 4 == 0;
}

}  // namespace

RouteItem RouteObject::Iterator::operator*() const {
  // The length was checked against the type when the route was read.
  const auto word = [this](std::size_t at) {
    return std::uint32_t{position_[at]} << 24U | position_[at + 1] << 16U | position_[at + 2] << 8U | position_[at + 3];
  };
  RouteItem item{type_of(position_[0]), (position_[0] & loose_bit) != 0};
  switch (item.type) {
    case Type::ipv4:
      item.interface = {{word(2)}};
      item.prefix_length = position_[6];
      item.flags = position_[7];
      break;
    case Type::unnumbered:
      item.flags = position_[2];
      item.interface = {{word(4)}, word(8)};
      break;
    case Type::label:
      item.flags = position_[2];
      item.label_ctype = position_[3];
      item.label = Label{word(4)};
      break;
  }
  return item;
}

std::optional<RouteObject> RouteObject::from_wire(ByteView bytes) {
  for (Reader reader(bytes); !reader.consumed();) {
    const Type type = type_of(reader.u8());
    const std::size_t length = reader.u8();
    reader.require(is_valid_length(type, length));
    reader.take(length - 2);
    if (reader.failed()) {
      return std::nullopt;
    }
  }
  RouteObject route;
  route.bytes_.assign(bytes.data(), bytes.data() + bytes.size());
  return route;
}

void RouteObject::erase_labels_of_front() {
  const std::size_t second = bytes_[1];
  while (second < bytes_.size() && type_of(bytes_[second]) == Type::label) {
    const auto label = bytes_.begin() + static_cast<std::ptrdiff_t>(second);
    bytes_.erase(label, label + label[1]);
  }
}

void RouteObject::insert(std::size_t offset, const RouteItem& item) {
  const std::uint8_t length = item.type == Type::unnumbered ? 12 : 8;
  std::array<std::uint8_t, 12> wire{static_cast<std::uint8_t>(raw(item.type) | (item.loose ? loose_bit : 0)), length};
  const auto put = [&](std::size_t position, std::uint32_t word) {
    for (std::size_t index = 0; index < 4; ++index) {
      wire[position + index] = static_cast<std::uint8_t>(word >> (24 - 8 * index));
    }
  };
  switch (item.type) {
    case Type::ipv4:
      put(2, item.interface.address.value);
      wire[6] = item.prefix_length;
      wire[7] = item.flags;
      break;
    case Type::unnumbered:
      wire[2] = item.flags;
      put(4, item.interface.address.value);
      put(8, item.interface.index);
      break;
    case Type::label:
      wire[2] = item.flags;
      wire[3] = item.label_ctype;
      put(4, raw(item.label));
      break;
  }
  bytes_.insert(bytes_.begin() + static_cast<std::ptrdiff_t>(offset), wire.begin(), wire.begin() + length);
}

}  // namespace gmpls::rsvp
