#include "plugins/optimiser/banks.h"

#include <algorithm>
#include <span>

namespace gmpls::optimiser {

Banks::Banks(const Terrain& terrain) : terrain_(terrain), banks_(terrain.nowhere(), Bank{.fine = fine_unit}) {
  const Network& network = terrain.network;
  const Occupancy& live = terrain.problem.live;
  for (const NodeId node : network.node_ids()) {
    banks_[terrain.space_count() + raw(node)].labels = static_cast<std::int64_t>(live.table(node).size());
  }
  for (const LinkId id : network.link_ids()) {
    if (const Link& link = network.link(id); link.max_labels && network.rules.label_space == LabelSpace::per_fibre) {
      banks_[raw(id)].labels = static_cast<std::int64_t>(live.table(link.to).size(id));
      banks_[raw(id)].budget = *link.max_labels;
    }
  }
  cap_nodes(no_limit);
}

void Banks::cap_nodes(std::uint32_t labels) {
  for (const NodeId node : terrain_.network.node_ids()) {
    banks_[terrain_.space_count() + raw(node)].budget =
        std::min(labels, terrain_.network.node(node).max_labels.value_or(no_limit));
  }
  recount();
}

void Banks::adapt_fines() {
  for (Bank& bank : banks_) {
    bank.fine = std::clamp(bank.fine + (bank.excess() > 0 ? 8 : -1), fine_unit / 2, fine_unit * 16);
  }
  recount();
}

bool Banks::has_budgets() const {
  return std::ranges::any_of(banks_, [](const Bank& bank) { return bank.budget != no_limit; });
}

std::size_t Banks::fullest_node() const {
  std::int64_t most = 0;
  for (const Bank& bank : std::span(banks_).subspan(terrain_.space_count())) {
    most = std::max(most, bank.labels);
  }
  return most;
}

void Banks::change(Place space, int labels) {
  for (Bank* bank : {&banks_[space], &banks_[node_bank(space)]}) {
    const std::int64_t before = bank->excess();
    bank->labels += labels;
    excess_ += bank->excess() - before;
    fines_ += (bank->excess() - before) * bank->fine;
  }
}

void Banks::recount() {
  excess_ = fines_ = 0;
  for (const Bank& bank : banks_) {
    excess_ += bank.excess();
    fines_ += bank.excess() * bank.fine;
  }
}

}  // namespace gmpls::optimiser
