// What can fail at once: a link with both its fibres, a node with all its links, or a shared-risk group.
#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lib/network/demand.h"

namespace gmpls {

struct Risk {
  enum class Kind : std::uint8_t { link, node, group };

  Kind kind = Kind::link;
  /// The lower of the link's two fibres, the node, or the group's number.
  std::uint32_t id = 0;
  auto operator<=>(const Risk&) const = default;
};

/// The route's links and their groups, and under Disjoint::node its transit nodes. In order, without repeats.
std::vector<Risk> risks_of(const Network& network, std::span<const LinkId> route, Disjoint disjoint = Disjoint::link);

/// A failure that would break both routes, if there is one.
std::optional<Risk> shared_risk(const Network& network, std::span<const LinkId> one, std::span<const LinkId> other,
                                Disjoint disjoint = Disjoint::link);

/// "the link A-B", "the node A" or "the shared-risk group 7".
std::string describe(const Network& network, Risk risk);
/// The same for several, joined by commas and "and".
std::string describe(const Network& network, std::span<const Risk> risks);

/// Finds the fibres that fail together.
class RiskMap {
 public:
  explicit RiskMap(const Network& network);

  /// Appends the fibres that the risk takes down.
  void add_fibres(Risk risk, std::vector<LinkId>& fibres) const;
  /// Appends, perhaps with repeats, the fibres that share a risk with the route.
  void add_conflicts(std::span<const LinkId> route, Disjoint disjoint, std::vector<LinkId>& fibres) const;

 private:
  const Network& network_;
  std::map<std::uint32_t, std::vector<LinkId>> groups_;
};

}  // namespace gmpls
