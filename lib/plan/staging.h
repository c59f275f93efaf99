#pragma once

#include <deque>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lib/plan/protection.h"
#include "lib/plan/routing.h"

namespace gmpls {

/// Holds a plan's LSPs beside the live ones, each with all that protects it or not at all, and gives everything back
/// when it is destroyed. It trusts no standby and no bypass.
class Staging {
 public:
  struct Staged {
    Occupancy::Placement working;
    /// Empty without path protection.
    Occupancy::Placement standby;
  };

  /// A fibre that needs a bypass and has no live one takes it from `offered`, or else gets the shortest.
  explicit Staging(const Problem& problem, std::span<const Lsp> offered = {});

  /// A refusal names the limit or the shared risk, and holds nothing. The result lasts as long as the LSP is held.
  tl::expected<const Staged*, std::string> place(const Lsp& lsp);
  /// Gives back the LSP that was placed last, and the bypasses that came with it. Only once for each `place`.
  void take_back();
  /// Routes the demand with one label on each hop, and places it. A protected one that meets a full correlator bank
  /// is tried again round the full banks.
  tl::expected<const Staged*, std::string> place_afresh(Routing& routing, Router& router, const Demand& demand);

  const std::deque<Staged>& lsps() const { return lsps_; }
  /// The bypasses that the LSPs needed, by the fibre that they lead round.
  const std::map<LinkId, Occupancy::Placement>& bypasses() const { return bypasses_; }
  std::vector<Lsp> bypass_lsps() const;
  /// The deepest stack that a packet of the LSP can have, on its standby and under repair too.
  std::size_t max_stack(const Lsp& lsp) const;

 private:
  tl::expected<Occupancy::Placement, std::string> place_standby(const Lsp& lsp);
  std::optional<std::string> place_bypasses(const Lsp& lsp);
  tl::expected<Occupancy::Placement, std::string> place_offered(const Lsp& bypass);
  tl::expected<Occupancy::Placement, std::string> place_shortest(LinkId fibre, Sharing sharing);
  std::optional<Depth> bypass_height(LinkId fibre) const;
  bool is_open(LinkId link) const;

  const Problem& problem_;
  const Network& network_;
  std::map<LinkId, Lsp> offered_;
  std::deque<Staged> lsps_;
  std::map<LinkId, Occupancy::Placement> bypasses_;
  /// The fibres whose bypasses came with the last LSP.
  std::vector<LinkId> newest_bypasses_;
  /// Both are made for the first LSP with local protection.
  IdVector<LinkId, LiveRepair> live_;
  std::optional<RiskMap> risks_;
};

}  // namespace gmpls
