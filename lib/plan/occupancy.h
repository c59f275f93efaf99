#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include <tl/expected.hpp>

#include "lib/labels/label_table.h"
#include "lib/plan/plan.h"

namespace gmpls {

/// The bandwidth and labels that placed LSPs hold across a network. `place` never passes a limit.
///
/// LSPs placed under one name are versions of one LSP, as in make-before-break: each holds its labels, and a link
/// that they have in common carries only the largest of their bandwidths.
class Occupancy {
  struct Held;

 public:
  /// Owns what one LSP holds, and gives it back when destroyed. Movable; it must not outlive its Occupancy.
  class Placement {
   public:
    Placement();
    Placement(Placement&& other) noexcept;
    Placement& operator=(Placement&& other) noexcept;
    ~Placement();

    explicit operator bool() const { return held_ != nullptr; }
    const Lsp& lsp() const;
    /// What the ingress sends.
    const Outputs& out() const;

   private:
    friend class Occupancy;
    std::unique_ptr<Held> held_;
  };

  /// While it lives, the Occupancy judges new LSPs by another copy of its network, whose stack limit may differ.
  class OtherRules {
   public:
    OtherRules(Occupancy& occupancy, const Network& network)
        : occupancy_(occupancy), usual_(std::exchange(occupancy.network_, &network)) {}
    OtherRules(const OtherRules&) = delete;
    OtherRules& operator=(const OtherRules&) = delete;
    ~OtherRules() { occupancy_.network_ = usual_; }

   private:
    Occupancy& occupancy_;
    const Network* usual_;
  };

  /// `network` must outlive it, and keep its label rules.
  explicit Occupancy(const Network& network);
  Occupancy(const Occupancy&) = delete;
  Occupancy& operator=(const Occupancy&) = delete;
  ~Occupancy();

  /// Binds the LSP from its egress backwards. A refusal names the limit and the place, and holds nothing.
  tl::expected<Placement, std::string> place(const Lsp& lsp);
  /// The same for an LSP that is there already, whatever the limits. Empty only if the rules do not allow it.
  Placement record(const Lsp& lsp);
  /// Takes on the nodes and links that the network has gained, and its present label budgets.
  void follow_network();

  const Network& network() const { return *network_; }
  Rate load(LinkId link) const { return loads_[link]; }
  /// The bandwidth that the link can still take.
  Rate spare(LinkId link) const;
  /// The bandwidth that it carries beyond its capacity.
  Rate excess(LinkId link) const;
  /// Whether the link's far end holds more labels than a budget that this link draws on.
  bool has_too_many_labels(LinkId link) const;
  const LabelTable& table(NodeId node) const { return *tables_[node]; }
  std::size_t labels() const;

  bool has_lsp(std::string_view name) const;
  /// Those that are bypasses, oldest first.
  const std::vector<const Lsp*>& bypasses() const { return bypasses_; }
  /// The deepest stack that a locally protected LSP has on the link.
  Depth protected_depth(LinkId link) const;
  /// In order of name. It sorts them, so it is no way to find a few among many.
  void for_each_lsp(const std::function<void(const Lsp&)>& visit) const;

 private:
  /// What `lsp` adds to each of its links, beyond what its other versions hold.
  std::vector<std::pair<LinkId, Rate>> added_load(const Lsp& lsp) const;
  tl::expected<Placement, std::string> hold(const Lsp& lsp, const std::vector<std::pair<LinkId, Rate>>& added);
  std::optional<std::string> bind(Held& held);
  void release(const Held& held);

  const Network* network_;
  IdVector<LinkId, Rate> loads_;
  IdVector<NodeId, std::unique_ptr<LabelTable>> tables_;
  /// By name.
  HashIndex<const Held*> placed_;
  std::uint64_t placements_made_ = 0;
  std::vector<const Lsp*> bypasses_;
  /// How many hops of locally protected LSPs have each depth on each link.
  std::map<std::pair<LinkId, Depth>, std::size_t> protected_hops_;
};

/// Throws InputError if the rules do not allow one.
std::vector<Occupancy::Placement> record_all(Occupancy& occupancy, std::span<const Lsp> lsps);

/// "the link A>B is full: ...", for a link that has only `spare` left of the `wanted` bandwidth.
std::string full_link_reason(const Network& network, LinkId link, Rate spare, Rate wanted);

}  // namespace gmpls
