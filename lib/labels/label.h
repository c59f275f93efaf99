#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include <boost/container/small_vector.hpp>

#include "lib/network/ids.h"

namespace gmpls {

enum class Label : std::uint32_t {};

/// RFC 3032 section 2.1 reserves the values below 16.
inline constexpr Label explicit_null{0};
inline constexpr Label implicit_null{3};
inline constexpr Label first_label{16};
inline constexpr Label last_label{(1U << 20U) - 1};

/// Top first.
using LabelStack = boost::container::small_vector<Label, 2>;

/// Push these labels, and send the packet on this link.
struct Output {
  LinkId link{};
  LabelStack push;
  bool operator==(const Output&) const = default;
};

using Outputs = boost::container::small_vector<Output, 1>;

/// What a node does after it pops a label: an NHLFE. Several outputs, or `deliver` with any, make a multicast branch.
struct Action {
  bool deliver = false;
  Outputs out;
  bool operator==(const Action&) const = default;
};

/// Names an entry within a node. `in_link` is absent in a per-platform space.
struct EntryKey {
  std::optional<LinkId> in_link;
  Label label{};
  auto operator<=>(const EntryKey&) const = default;
};

/// Whether an LSP shares an entry with any LSP that has the same action, or has its own, as under plain label swapping.
enum class Sharing : std::uint8_t { shared, own };

/// "17/16", top first; "-" if empty.
std::string to_string(const LabelStack& stack);

struct LabelHash {
  std::size_t operator()(const EntryKey& key) const;
  std::size_t operator()(const Action& action) const;
};

}  // namespace gmpls
