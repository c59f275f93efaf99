#include "plugins/solver/stacking_model.h"

#include <utility>

namespace gmpls {

using GroupId = MergeForest::GroupId;

StackingModel::StackingModel(const Problem& problem, const MergeForest& forest, Program& program)
    : problem_(problem), forest_(forest), program_(program), tunnels_(forest.tunnels().size()) {
  const auto& groups = forest.groups();
  if (problem.network().rules.stack_limit() > 1) {
    add_tunnels();
  }
  for (GroupId group = 0; group < groups.size(); ++group) {
    own_.push_back(add_label(groups[group].link, forest.needs_label(group)));
  }
}

Program::Variable StackingModel::add_label(LinkId link, bool costs) {
  const Program::Variable held = program_.add_integer(costs ? 1 : 0);
  if (costs) {
    labels_.emplace_back(held, link);
  }
  return held;
}

void StackingModel::add_tunnels() {
  // A tunnel label that only one group can use is no better than that group's own label.
  const auto riders = forest_.possible_riders();
  for (MergeForest::TunnelId id = 1; id < tunnels_.size(); ++id) {
    if (riders[id] > 1 || forest_.is_live(id)) {
      tunnels_[id] = add_label(forest_.link_of(id), !forest_.is_live(id));
    }
  }
}

std::optional<Program::Variable> StackingModel::label(GroupId group, std::uint32_t hops) const {
  return hops == 0 ? own_[group] : tunnels_[forest_.tunnel(group, hops)];
}

void StackingModel::enter(GroupId group, std::optional<Program::Variable> condition) {
  // For the hop before, by the hops left in a tunnel, whether that label is on top.
  std::vector<std::optional<Program::Variable>> before;
  for (bool more = true; more; group = forest_.groups()[group].next) {
    const MergeForest::Group& here = forest_.groups()[group];
    std::vector<std::optional<Program::Variable>> on_top(here.height + 1);
    Program::Sum any;
    for (std::uint32_t hops = 0; hops <= here.height; ++hops) {
      if (const auto held = label(group, hops)) {
        on_top[hops] = program_.add_fraction();
        program_.implies(*on_top[hops], *held);
        any.push_back({*on_top[hops]});
      }
    }
    if (condition) {
      any.push_back({*condition, -1});
    }
    program_.exactly(any, condition ? 0 : 1);
    for (std::uint32_t hops = 1; hops < before.size(); ++hops) {
      if (!before[hops]) {
        continue;
      }
      Program::Sum follows{{*before[hops]}, {*on_top[hops - 1], -1}};
      if (hops == 1 && here.height > 0 && here.ends_unlabelled() && on_top[here.height]) {
        follows.push_back({*on_top[here.height], -1});
      }
      program_.at_most(follows, 0);
    }
    before = std::move(on_top);
    more = here.height > 0;
  }
}

void StackingModel::keep_budgets() {
  const Network& network = problem_.network();
  IdVector<NodeId, Program::Sum> at_node(network.node_count());
  IdVector<LinkId, Program::Sum> on_link(network.link_count());
  for (const auto& [held, link] : labels_) {
    at_node[network.link(link).to].push_back({held});
    on_link[link].push_back({held});
  }
  const auto keep = [&](const Program::Sum& labels, std::optional<std::uint32_t> budget, std::size_t live) {
    if (budget && labels.size() + live > *budget) {
      program_.at_most(labels, static_cast<double>(*budget - live));
    }
  };
  for (const NodeId node : network.node_ids()) {
    keep(at_node[node], network.node(node).max_labels, problem_.live.table(node).size());
  }
  for (const LinkId link : network.link_ids()) {
    if (network.rules.label_space == LabelSpace::per_fibre) {
      keep(on_link[link], network.link(link).max_labels, problem_.live.table(network.link(link).to).size(link));
    }
  }
}

Program::Sum StackingModel::labels() const {
  Program::Sum sum;
  for (const auto& [held, link] : labels_) {
    sum.push_back({held});
  }
  return sum;
}

MergeForest::Choices StackingModel::choices(const Program::Result& result) const {
  const auto& groups = forest_.groups();
  MergeForest::Choices choices(groups.size());
  // Whether the labels that are set lead from a slot to the root.
  std::vector<bool> leads(forest_.slot_count());
  for (GroupId group = 0; group < groups.size(); ++group) {
    const MergeForest::Group& here = groups[group];
    for (std::uint32_t hops = 0; hops <= here.height; ++hops) {
      const std::uint32_t onward = hops == 0 ? choices[here.next] : hops - 1;
      const auto held = label(group, hops);
      if (held && result.is_set(*held) && (here.height == 0 || leads[forest_.slot(here.next, onward)])) {
        leads[forest_.slot(group, hops)] = true;
        choices[group] = hops;
      }
    }
    if (here.ends_unlabelled() && leads[forest_.slot(group, here.height)]) {
      leads[forest_.slot(group, 0)] = true;
    }
  }
  return choices;
}

}  // namespace gmpls
