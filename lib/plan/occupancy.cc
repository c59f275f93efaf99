#include "lib/plan/occupancy.h"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "lib/labels/binding.h"
#include "lib/labels/name_table.h"
#include "lib/network/input_error.h"

namespace gmpls {
namespace {

/// The capacity of a link that has none: far from overflow, however much is added to it once.
constexpr Rate unlimited{std::numeric_limits<std::int64_t>::max() / 2};

TableLimits limits_of(const Network& network, NodeId node) {
  TableLimits limits{network.rules.label_space, network.node(node).max_labels};
  for (const LinkId out : network.out_links(node)) {
    if (const auto budget = network.link(opposite(out)).max_labels) {
      limits.max_link_labels[opposite(out)] = *budget;
    }
  }
  return limits;
}

std::string full_bank_reason(const Network& network, LinkId link, TableRefusal refusal) {
  const Node& node = network.node(network.link(link).to);
  switch (refusal) {
    case TableRefusal::node_full:
      return fmt::format("the correlator bank of {} is full ({} labels)", node.name, *node.max_labels);
    case TableRefusal::link_full:
      return fmt::format("the correlator bank of {} for the link {} is full ({} labels)", node.name,
                         network.describe(link), *network.link(link).max_labels);
    case TableRefusal::no_allowed_value:
      break;
  }
  return fmt::format("{} has no label value left", node.name);
}

/// A looping LSP may cross a link more than once.
Rate load_on(const Lsp& lsp, LinkId link) {
  return {lsp.bandwidth.bps * std::ranges::count(lsp.hops, link, &Hop::link)};
}

std::span<const Hop> protected_hops_of(const Lsp& lsp) {
  return lsp.protect == Protect::local ? lsp.hops : std::span<const Hop>();
}

}  // namespace

struct Occupancy::Held {
  Lsp lsp;
  Outputs out;
  std::vector<EntryRef> entries;
  /// Set once the LSP holds its bandwidth.
  Occupancy* owner = nullptr;
  /// Counts up, so that versions of one LSP are visited oldest first.
  std::uint64_t number = 0;

  /// Those with no name are spread out, since nobody looks for them.
  std::uint64_t hash() const { return lsp.name.empty() ? number : name_hash(lsp.name); }

  ~Held() {
    if (owner != nullptr) {
      owner->release(*this);
    }
  }
};

Occupancy::Placement::Placement() = default;
Occupancy::Placement::Placement(Placement&& other) noexcept = default;
Occupancy::Placement& Occupancy::Placement::operator=(Placement&& other) noexcept = default;
Occupancy::Placement::~Placement() = default;
const Lsp& Occupancy::Placement::lsp() const { return held_->lsp; }
const Outputs& Occupancy::Placement::out() const { return held_->out; }

Occupancy::Occupancy(const Network& network) : network_(&network) { follow_network(); }

void Occupancy::follow_network() {
  loads_.resize(network_->link_count());
  tables_.resize(network_->node_count());
  for (const NodeId node : network_->node_ids()) {
    if (tables_[node]) {
      tables_[node]->set_limits(limits_of(*network_, node));
    } else {
      tables_[node] = std::make_unique<LabelTable>(limits_of(*network_, node));
    }
  }
}

Occupancy::~Occupancy() = default;

tl::expected<Occupancy::Placement, std::string> Occupancy::place(const Lsp& lsp) {
  if (auto fault = lsp_fault(*network_, lsp)) {
    return tl::unexpected(std::move(*fault));
  }
  const auto added = added_load(lsp);
  for (const auto& [link, rate] : added) {
    if (rate > spare(link)) {
      return tl::unexpected(full_link_reason(*network_, link, spare(link), rate));
    }
  }
  return hold(lsp, added);
}

Occupancy::Placement Occupancy::record(const Lsp& lsp) {
  if (lsp_fault(*network_, lsp)) {
    return {};
  }
  auto placement = hold(lsp, added_load(lsp));
  if (placement) {
    return std::move(*placement);
  }
  for (const Hop& hop : lsp.hops) {
    tables_[network_->link(hop.link).to]->set_limits({network_->rules.label_space});
  }
  placement = hold(lsp, added_load(lsp));
  for (const Hop& hop : lsp.hops) {
    const NodeId node = network_->link(hop.link).to;
    tables_[node]->set_limits(limits_of(*network_, node));
  }
  return placement ? std::move(*placement) : Placement();
}

tl::expected<Occupancy::Placement, std::string> Occupancy::hold(const Lsp& lsp,
                                                                const std::vector<std::pair<LinkId, Rate>>& added) {
  Placement placement;
  placement.held_ = std::make_unique<Held>();
  Held& held = *placement.held_;
  held.lsp = lsp;
  if (auto refusal = bind(held)) {
    return tl::unexpected(std::move(*refusal));
  }
  for (const auto& [link, rate] : added) {
    loads_[link] += rate;
  }
  held.number = ++placements_made_;
  placed_.insert(held.hash(), &held);
  if (lsp.bypass_of) {
    bypasses_.push_back(&held.lsp);
  }
  for (const Hop& hop : protected_hops_of(lsp)) {
    ++protected_hops_[{hop.link, hop.depth}];
  }
  held.owner = this;
  return placement;
}

std::optional<std::string> Occupancy::bind(Held& held) {
  const Lsp& lsp = held.lsp;
  const auto feeds = feeding_hops(*network_, lsp);
  std::vector<Outputs> next(lsp.hops.size());
  held.entries.reserve(lsp.hops.size());
  for (std::size_t hop = lsp.hops.size(); hop-- > 0;) {
    const auto [link, depth] = lsp.hops[hop];
    auto binding = bind_hop(*tables_[network_->link(link).to],
                            {link, depth, delivers(*network_, lsp, hop), std::move(next[hop]), lsp.sharing});
    if (!binding) {
      return full_bank_reason(*network_, link, binding.error());
    }
    held.entries.push_back(std::move(binding->entry));
    // In order of link, so that equal branches are equal actions.
    Outputs& upstream = feeds[hop] ? next[*feeds[hop]] : held.out;
    upstream.insert(std::ranges::lower_bound(upstream, link, {}, &Output::link), {link, std::move(binding->stack)});
  }
  return std::nullopt;
}

void Occupancy::release(const Held& held) {
  placed_.extract(held.hash(), [&](const Held* it) { return it == &held; });
  if (held.lsp.bypass_of) {
    std::erase(bypasses_, &held.lsp);
  }
  for (const Hop& hop : protected_hops_of(held.lsp)) {
    if (--protected_hops_.at({hop.link, hop.depth}) == 0) {
      protected_hops_.erase({hop.link, hop.depth});
    }
  }
  for (const auto& [link, rate] : added_load(held.lsp)) {
    loads_[link] -= rate;
  }
}

std::vector<std::pair<LinkId, Rate>> Occupancy::added_load(const Lsp& lsp) const {
  std::vector<const Lsp*> versions;
  if (!lsp.name.empty()) {
    placed_.for_each(name_hash(lsp.name), [&](const Held* held) {
      if (held->lsp.name == lsp.name) {
        versions.push_back(&held->lsp);
      }
    });
  }
  std::vector<std::pair<LinkId, Rate>> added;
  added.reserve(lsp.hops.size());
  for (const Hop& hop : lsp.hops) {
    if (&*std::ranges::find(lsp.hops, hop.link, &Hop::link) != &hop) {
      continue;
    }
    Rate reserved;
    for (const Lsp* version : versions) {
      reserved = std::max(reserved, load_on(*version, hop.link));
    }
    if (const Rate wanted = load_on(lsp, hop.link); wanted > reserved) {
      added.emplace_back(hop.link, wanted - reserved);
    }
  }
  return added;
}

Rate Occupancy::spare(LinkId link) const {
  return std::max(Rate{}, network_->link(link).capacity.value_or(unlimited) - loads_[link]);
}

Rate Occupancy::excess(LinkId link) const {
  return std::max(Rate{}, loads_[link] - network_->link(link).capacity.value_or(unlimited));
}

bool Occupancy::has_too_many_labels(LinkId link) const {
  const Link& fibre = network_->link(link);
  const LabelTable& held = table(fibre.to);
  const bool per_fibre = network_->rules.label_space == LabelSpace::per_fibre;
  return held.size() > network_->node(fibre.to).max_labels.value_or(UINT32_MAX) ||
         (per_fibre && held.size(link) > fibre.max_labels.value_or(UINT32_MAX));
}

std::size_t Occupancy::labels() const {
  std::size_t count = 0;
  for (const auto& table : tables_) {
    count += table->size();
  }
  return count;
}

Depth Occupancy::protected_depth(LinkId link) const {
  const auto after = protected_hops_.upper_bound({link, std::numeric_limits<Depth>::max()});
  return after == protected_hops_.begin() || std::prev(after)->first.first != link ? 0 : std::prev(after)->first.second;
}

bool Occupancy::has_lsp(std::string_view name) const {
  return placed_.find(name_hash(name), [&](const Held* held) { return held->lsp.name == name; }) != nullptr;
}

void Occupancy::for_each_lsp(const std::function<void(const Lsp&)>& visit) const {
  std::vector<const Held*> all;
  placed_.for_each([&](const Held* held) { all.push_back(held); });
  std::ranges::sort(all, {}, [](const Held* held) { return std::tie(held->lsp.name, held->number); });
  for (const Held* held : all) {
    visit(held->lsp);
  }
}

std::vector<Occupancy::Placement> record_all(Occupancy& occupancy, std::span<const Lsp> lsps) {
  std::vector<Occupancy::Placement> placements;
  placements.reserve(lsps.size());
  for (const Lsp& lsp : lsps) {
    if (!placements.emplace_back(occupancy.record(lsp))) {
      throw InputError(fmt::format("the LSP '{}' breaks the network's rules", lsp.name));
    }
  }
  return placements;
}

std::string full_link_reason(const Network& network, LinkId link, Rate spare, Rate wanted) {
  return fmt::format("the link {} is full: {} of its capacity of {} is free, and {} is needed", network.describe(link),
                     to_string(spare), to_string(network.link(link).capacity.value_or(unlimited)), to_string(wanted));
}

}  // namespace gmpls
