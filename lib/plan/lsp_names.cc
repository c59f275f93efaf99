#include "lib/plan/lsp_names.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

namespace gmpls {

LspNames::LspNames(const Problem& problem, IsTaken is_taken)
    : network_(problem.network()), is_taken_(std::move(is_taken)) {
  for (const Demand& demand : problem.demands) {
    asked_for_.insert(demand.name);
  }
}

std::string LspNames::name_for(const Demand& demand) const {
  if (!demand.name.empty()) {
    return demand.name;
  }
  std::string stem = fmt::format("{}-{}", network_.node(demand.from).name,
                                 demand.to.size() == 1 ? network_.node(demand.to.front()).name : "tree");
  std::ranges::replace(stem, ' ', '_');
  std::string name = stem;
  for (std::size_t number = 2; asked_for_.contains(name) || is_taken_(name); ++number) {
    name = fmt::format("{}-{}", stem, number);
  }
  return name;
}

}  // namespace gmpls
