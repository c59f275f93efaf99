// The figures that the papers report, counted from the packets that were forwarded through a plan's tables.
// docs/reports.md defines each.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lib/plan/tally.h"

namespace gmpls {

struct PacketShare {
  double bytes = 0;
  /// Of the packets; shares need not add up to one.
  double share = 0;
};

/// Reads "40:50,520:37.5,1500:12.5", or one size. Throws InputError.
std::vector<PacketShare> parse_packet_mix(std::string_view text);

/// An optical header always has room for the deepest stack: the fixed bits, and for each label its code and a guard.
/// The defaults give the stacking paper's headers of 17 and 23 bits, and the merged-tunnels paper's Internet mix.
struct HeaderModel {
  std::size_t fixed_bits = 9;
  std::size_t guard_bits = 3;
  std::vector<PacketShare> packet_mix{{40, 50}, {520, 37.5}, {1500, 12.5}};
};

struct Statistics {
  struct Labels {
    std::size_t used = 0;
    /// What plain swapping would take on the same routes.
    std::size_t swapping = 0;
  };
  struct Ring {
    std::size_t nodes = 0;
    Labels labels;
  };

  IdVector<NodeId, Labels> node_labels;
  /// The different labels that arrive on each fibre.
  IdVector<LinkId, std::size_t> link_labels;
  /// Hops to the nearest node at which a demand starts or ends. Absent where no route leads to one.
  IdVector<NodeId, std::optional<std::size_t>> edge_distance;
  std::vector<Ring> by_edge_distance;

  /// The labels of the fullest fibre or, in a per-platform space, node.
  std::size_t largest_space = 0;
  std::size_t label_bits = 0;
  std::size_t header_bits = 0;
  double mean_payload_bytes = 0;
  /// Header over payload, with the optical header.
  double overhead = 0;
  /// The same with four bytes for each label that is really on the packet.
  double mpls_overhead = 0;

  /// By depth: the LSPs whose deepest stack it is, and the hops that have it.
  std::vector<std::size_t> lsps_by_depth;
  std::vector<std::size_t> hops_by_depth;
  /// Over hops, each weighted by its bandwidth.
  double mean_depth = 0;

  IdVector<LinkId, Rate> link_loads;
  std::size_t used_links = 0;
  Rate mean_link_load;
  /// Of the fullest fibre that has a capacity.
  std::optional<double> max_utilisation;
  Rate carried_bandwidth;
  Rate blocked_bandwidth;

  /// The size of a label over that of a payload, above which the plan takes less bandwidth than label stripping on
  /// shortest routes. Absent if it never does.
  std::optional<double> break_even_ratio;
};

/// The tables must be sound.
Statistics gather_statistics(const Network& network, const Tables& tables, const Verification& verification,
                             std::span<const Blocked> blocked, const HeaderModel& model = {});
/// For a verification whose walks are in `tally`.
Statistics gather_statistics(const Network& network, const Tables& tables, const Verification& verification,
                             const Tally& tally, std::span<const Blocked> blocked, const HeaderModel& model = {});

}  // namespace gmpls
