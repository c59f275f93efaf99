// What the packets that were forwarded through a set of tables add up to.
//
// A Verification keeps every hop of every packet, which for a large plan takes more memory than the plan itself.
// The summary and the statistics need only these sums.
#pragma once

#include <cstdint>
#include <vector>

#include "lib/labels/hash_index.h"
#include "lib/plan/summary.h"

namespace gmpls {

class Tally {
 public:
  /// What crossed one fibre, on working paths and on standbys.
  struct Fibre {
    Rate load;
    std::size_t packets = 0;
    /// The packets that had a label.
    std::size_t labelled = 0;
    /// The different top labels among them.
    std::size_t labels = 0;
  };

  /// The working path of one LSP.
  struct Path {
    std::uint32_t hops = 0;
    std::uint32_t max_stack = 0;
    /// The sum of the stack's depth over the hops.
    std::uint32_t depths = 0;
    bool loops = false;
  };

  Tally() = default;
  /// Nothing is counted yet.
  Tally(const Network& network, const Tables& tables);
  /// Counts every walk of the verification.
  Tally(const Network& network, const Tables& tables, const Verification& verification);

  /// `position` is the LSP's in `Tables::lsps`.
  void add_working(const Network& network, std::size_t position, const Tables::Ingress& lsp, const Walk& walk);
  void add_standby(const Tables::Ingress& lsp, const Walk& walk) { book(lsp.bandwidth, walk); }

  IdVector<LinkId, Fibre> fibres;
  /// One for each of `Tables::lsps`.
  std::vector<Path> paths;
  /// The hops of working paths, by the depth of their stack.
  std::vector<std::size_t> hops_by_depth;

 private:
  void book(Rate bandwidth, const Walk& walk);

  /// Each pair of a fibre and a top label that has been met.
  HashIndex<std::uint64_t> met_;
  std::vector<Hop> walked_;
};

/// Like `verify`, but it counts the walks in `tally` and then drops their steps. Their faults stay.
Verification verify_and_tally(const Network& network, const Tables& tables, Tally& tally);

/// The summary of a plan whose walks are in `tally`. `demands` are those that the plan was made for.
Summary summarise(const Network& network, const Tables& tables, const Verification& verification, const Tally& tally,
                  const Plan& plan, std::span<const Demand> demands);

}  // namespace gmpls
