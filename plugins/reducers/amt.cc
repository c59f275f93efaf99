// Asymmetric merged tunnels by Decompose and Match (Solano et al., "Label Space Reduction in MPLS Networks", section
// V). It takes the paper's polynomial variant, which leaves to the solver which segments merge into one tunnel.
#include <map>
#include <numeric>

#include "plugins/methods.h"
#include "plugins/solver/merged_tunnels.h"

namespace gmpls {
namespace {

/// For each piece and hop, whether a maximum converging segment (MACOS) ends there: an LSP leaves, ends or joins.
std::vector<std::vector<bool>> decompose(const MergeForest& forest) {
  const auto space = [&](MergeForest::GroupId group) { return forest.space_of(forest.groups()[group].link); };
  std::map<std::uint32_t, std::size_t> in_space;
  std::map<MergeForest::TunnelId, std::size_t> on_turn;
  for (const MergeForest::Piece& piece : forest.all_pieces()) {
    for (const MergeForest::GroupId group : piece.groups) {
      ++in_space[space(group)];
      if (group != piece.groups.back()) {
        ++on_turn[forest.tunnel(group, 1)];
      }
    }
  }
  std::vector<std::vector<bool>> ends;
  for (const MergeForest::Piece& piece : forest.all_pieces()) {
    std::vector<bool>& ends_here = ends.emplace_back(piece.groups.size(), true);
    for (std::size_t hop = 0; hop + 1 < piece.groups.size(); ++hop) {
      const std::size_t together = on_turn[forest.tunnel(piece.groups[hop], 1)];
      ends_here[hop] =
          together != in_space[space(piece.groups[hop])] || together != in_space[space(piece.groups[hop + 1])];
    }
  }
  return ends;
}

/// Every run of consecutive MACOS in each piece (Corollary 1).
std::vector<Ride> joint_segments(const MergeForest& forest) {
  const auto ends = decompose(forest);
  std::vector<Ride> rides;
  for (std::size_t piece = 0; piece < ends.size(); ++piece) {
    for (std::uint32_t first = 0; first < ends[piece].size(); ++first) {
      for (std::uint32_t exit = first + 1; exit < ends[piece].size() && (first == 0 || ends[piece][first - 1]);
           ++exit) {
        if (ends[piece][exit]) {
          rides.push_back({0, piece, first, exit});
        }
      }
    }
  }
  return rides;
}

std::vector<Ride> match(const MergeForest& forest, Program& program) {
  const auto& pieces = forest.all_pieces();
  const SegmentTrie& trie = forest.tunnels();
  std::vector<std::uint32_t> users(trie.size());
  for (const MergeForest::Piece& piece : pieces) {
    for (const MergeForest::GroupId group : piece.groups) {
      for (std::uint32_t hops = 1; hops <= forest.groups()[group].height; ++hops) {
        ++users[forest.tunnel(group, hops)];
      }
    }
  }
  std::vector<Ride> rides = joint_segments(forest);
  std::erase_if(rides, [&](const Ride& ride) {
    const auto tunnel = forest.tunnel(pieces[ride.piece].groups[ride.first], ride.exit - ride.first);
    return users[tunnel] < 2 && !forest.is_live(tunnel);
  });

  program.expect_terms(std::transform_reduce(rides.begin(), rides.end(), std::size_t{0}, std::plus(),
                                             [](const Ride& ride) { return 2 * (ride.exit - ride.first); }));

  std::map<MergeForest::TunnelId, Program::Variable> labels;
  std::map<std::pair<std::size_t, std::uint32_t>, Program::Sum> on_hop;
  std::map<std::pair<std::size_t, MergeForest::TunnelId>, Program::Sum> under_label;
  for (Ride& ride : rides) {
    ride.taken = program.add_integer(-static_cast<double>(ride.exit - ride.first));
    on_hop[{ride.piece, ride.exit}].push_back({ride.taken});
    for (std::uint32_t hop = ride.first; hop < ride.exit; ++hop) {
      on_hop[{ride.piece, hop}].push_back({ride.taken});
      under_label[{ride.piece, forest.tunnel(pieces[ride.piece].groups[hop], ride.exit - hop)}].push_back({ride.taken});
    }
  }
  // Equation 16: one tunnel on each link of an LSP.
  for (const auto& [hop, sum] : on_hop) {
    program.at_most(sum, 1);
  }
  // Equation 17: a label is paid for once, however many LSPs it carries.
  for (auto& [use, sum] : under_label) {
    const MergeForest::TunnelId tunnel = use.second;
    if (!labels.contains(tunnel)) {
      labels[tunnel] = program.add_integer(forest.is_live(tunnel) ? 0 : 1);
    }
    sum.push_back({labels[tunnel], -1});
    program.at_most(sum, 0);
  }
  return rides;
}

}  // namespace

std::unique_ptr<Reducer> make_amt() { return merged_tunnel_reducer(match); }

}  // namespace gmpls
