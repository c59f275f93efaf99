#include "lib/node/plane.h"

#include <array>

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

constexpr std::array planes{
    PlaneAbilities{.name = "simulated", .description = "a simulated switch"},
    PlaneAbilities{.name = "linux",
                   .description = "the Linux kernel",
                   .max_stack = 30,
                   .per_fibre = false,
                   .trees = false,
                   .wavelengths = false,
                   .counters = false,
                   .native = true},
};

}  // namespace

const PlaneAbilities& abilities_of(Plane plane) { return planes.at(static_cast<std::size_t>(plane)); }

Plane parse_plane(std::string_view name) {
  for (std::size_t index = 0; index < planes.size(); ++index) {
    if (planes[index].name == name) {
      return static_cast<Plane>(index);
    }
  }
  throw InputError(fmt::format("'{}' is no kind of forwarding; there are simulated and linux", name));
}

std::optional<std::string> rules_fault(Plane plane, const Rules& rules) {
  const PlaneAbilities& can = abilities_of(plane);
  if (rules.label_space == LabelSpace::per_fibre && !can.per_fibre) {
    return fmt::format("{} has one table for all its links, so the label space must be per-platform, not per-fibre",
                       can.description);
  }
  if (rules.stack_limit() > can.max_stack) {
    return fmt::format("{0} pushes at most {1} labels, so the stack needs a limit of {1} or less", can.description,
                       can.max_stack);
  }
  return std::nullopt;
}

std::optional<std::string> kind_fault(Plane plane, bool tree, bool wavelength) {
  const PlaneAbilities& can = abilities_of(plane);
  if (wavelength && !can.wavelengths) {
    return fmt::format("{} switches packets, not wavelengths", can.description);
  }
  if (tree && !can.trees) {
    return fmt::format("{} cannot copy a labelled packet, so it carries no tree", can.description);
  }
  return std::nullopt;
}

}  // namespace gmpls
