#include "lib/plan/registry.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "lib/network/input_error.h"
#include "lib/plan/shortest_protection.h"
#include "lib/plan/two_step.h"

namespace gmpls {
namespace {

template <typename Interface>
const Registry::Factory<Interface>& factory_of(const Registry::Item& item) {
  const auto* factory = std::get_if<Registry::Factory<Interface>>(&item.factory);
  if (factory == nullptr) {
    throw InputError(fmt::format("'{}' is a {}; a method is ROUTER+REDUCER, a reducer alone or a planner alone",
                                 item.info.name, item.kind()));
  }
  return *factory;
}

}  // namespace

std::string_view Registry::Item::kind() const {
  constexpr std::array<std::string_view, 3> kinds{"router", "reducer", "planner"};
  return kinds.at(factory.index());
}

void Registry::add(Item item) {
  const std::string& name = item.info.name;
  if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") != std::string::npos) {
    throw InputError(fmt::format("the method name '{}' must be lower-case letters, digits and hyphens", name));
  }
  if (std::ranges::any_of(items_, [&](const Item& known) { return known.info.name == name; })) {
    throw InputError(fmt::format("there is already a method named '{}'", name));
  }
  items_.push_back(std::move(item));
}

const Registry::Item& Registry::item_named(std::string_view name) const {
  std::vector<std::string> names;
  for (const Item& item : items_) {
    if (item.info.name == name) {
      return item;
    }
    names.push_back(item.info.name);
  }
  throw InputError(fmt::format("{} (known: {})", unknown_name("method", name, names), fmt::join(names, ", ")));
}

Method Registry::method(std::string_view text) const {
  const std::size_t plus = text.find('+');
  const bool alone = plus == std::string_view::npos;
  const Item& last = item_named(alone ? text : text.substr(plus + 1));
  if (const auto* planner = std::get_if<Factory<Planner>>(&last.factory); alone && planner != nullptr) {
    if (last.info.plans_protection) {
      return {last.info.name, last.info.deep_stacks, *planner};
    }
    return {last.info.name, last.info.deep_stacks, [make = *planner] { return with_shortest_protection(make()); }};
  }
  const Item& first = item_named(alone ? "cspf" : text.substr(0, plus));
  return {first.info.name + "+" + last.info.name, last.info.deep_stacks,
          [router = factory_of<Router>(first), reducer = factory_of<Reducer>(last)] {
            return with_shortest_protection(two_step_planner(router, reducer));
          }};
}

}  // namespace gmpls
