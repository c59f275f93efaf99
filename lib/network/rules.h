#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace gmpls {

enum class LabelSpace : std::uint8_t { per_fibre, per_platform };

/// The number of labels on a packet.
using Depth = std::uint8_t;

/// The deepest stack that can be signalled, and so the limit when the rules give none.
inline constexpr Depth max_depth = 255;

/// How labels are counted and how many fit on a packet.
struct Rules {
  LabelSpace label_space = LabelSpace::per_fibre;
  /// Penultimate-hop popping: the last hop carries no label, so the egress pays for none.
  bool php = false;
  std::optional<Depth> max_stack = 2;

  Depth stack_limit() const { return max_stack.value_or(max_depth); }
  Depth last_hop_depth() const { return php ? 0 : 1; }
  bool operator==(const Rules&) const = default;
};

std::string_view to_string(LabelSpace space);

/// Throws InputError.
LabelSpace parse_label_space(std::string_view text);

/// Reads a depth from 1 to max_depth, or "none" for no limit. Throws InputError.
std::optional<Depth> parse_stack_limit(std::string_view text);

}  // namespace gmpls
