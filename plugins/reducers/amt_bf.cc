// The brute-force model (Solano et al., "Label Space Reduction in MPLS Networks", section IV). It decides link by
// link which tunnel carries which LSP, with no precomputed segments. Tunnels are numbered by their receiving link.
#include <map>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "plugins/methods.h"
#include "plugins/solver/merged_tunnels.h"

namespace gmpls {
namespace {

constexpr std::size_t max_variables = 20'000;

/// A piece, and a hop of it.
using Place = std::pair<std::size_t, std::uint32_t>;

class BruteForce {
 public:
  BruteForce(const MergeForest& forest, Program& program) : forest_(forest), program_(program) {}

  std::vector<Ride> build() && {
    std::map<MergeForest::TunnelId, std::vector<Place>> exits_by_turn;
    for (std::size_t piece = 0; piece < forest_.all_pieces().size(); ++piece) {
      const auto& groups = forest_.all_pieces()[piece].groups;
      for (std::uint32_t exit = 1; exit < groups.size(); ++exit) {
        exits_by_turn[forest_.tunnel(groups[exit - 1], 1)].emplace_back(piece, exit);
      }
    }
    for (const auto& [turn, exits] : exits_by_turn) {
      // A tunnel that pays carries at least two LSPs.
      for (std::size_t tunnel = 0; tunnel < exits.size() / 2; ++tunnel) {
        add_tunnel(exits);
      }
    }
    // Equation 6: one tunnel on each link of an LSP.
    for (const auto& [place, sum] : on_hop_) {
      program_.at_most(sum, 1);
    }
    return std::move(rides_);
  }

 private:
  void add_tunnel(const std::vector<Place>& exits) {
    std::map<MergeForest::TunnelId, Program::Variable> uses_turn;
    std::map<std::uint32_t, Program::Sum> leaves_space;
    for (const auto& [piece, exit] : exits) {
      for (std::uint32_t hop = exit; hop-- > 0;) {
        const MergeForest::GroupId group = forest_.all_pieces()[piece].groups[hop];
        const Program::Variable stacked = program_.add_integer(-1);
        on_hop_[{piece, hop}].push_back({stacked});
        // Equation 2: an LSP stays in the tunnel to its receiving link.
        if (hop + 1 == exit) {
          on_hop_[{piece, exit}].push_back({stacked});
        } else {
          program_.implies(stacked, rides_.back().taken);
        }
        rides_.push_back({stacked, piece, hop, exit});
        // Equation 8: the tunnel has a label wherever it carries an LSP.
        const auto [turn, added] = uses_turn.try_emplace(forest_.tunnel(group, 1));
        if (added) {
          turn->second = program_.add_integer(1);
          leaves_space[forest_.space_of(forest_.groups()[group].link)].push_back({turn->second});
        }
        program_.implies(stacked, turn->second);
      }
    }
    // A tunnel is a tree that converges: each of its labels leads one way.
    for (const auto& [space, sum] : leaves_space) {
      program_.at_most(sum, 1);
    }
    if (program_.variable_count() > max_variables) {
      throw InputError(
          fmt::format("amt-bf is for tiny cases, and this one needs over {} variables; use amt", max_variables));
    }
  }

  const MergeForest& forest_;
  Program& program_;
  std::vector<Ride> rides_;
  std::map<Place, Program::Sum> on_hop_;
};

}  // namespace

std::unique_ptr<Reducer> make_amt_bf() {
  return merged_tunnel_reducer(
      [](const MergeForest& forest, Program& program) { return BruteForce(forest, program).build(); });
}

}  // namespace gmpls
