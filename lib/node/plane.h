// The kinds of forwarding plane that a switch can have, and what each can do. A node tells the PCE which is its own.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "lib/network/rules.h"

namespace gmpls {

enum class Plane : std::uint8_t { simulated, kernel };

struct PlaneAbilities {
  /// The value of the config key `switch.forwarding`.
  std::string_view name;
  /// For error messages.
  std::string_view description;
  Depth max_stack = max_depth;
  bool per_fibre = true;
  /// One entry can send a packet several ways.
  bool trees = true;
  bool wavelengths = true;
  /// Each entry counts its packets.
  bool counters = true;
  /// It sends real MPLS packets, as ordinary routers do: explicit and implicit null differ, and probes are LSP pings.
  bool native = false;
};

const PlaneAbilities& abilities_of(Plane plane);
/// Throws InputError.
Plane parse_plane(std::string_view name);
/// Why the plane cannot count labels by these rules, if it cannot.
std::optional<std::string> rules_fault(Plane plane, const Rules& rules);
/// Why it cannot carry an LSP of this kind, if it cannot.
std::optional<std::string> kind_fault(Plane plane, bool tree, bool wavelength);

}  // namespace gmpls
