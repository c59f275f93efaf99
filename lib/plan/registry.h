#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "lib/plan/method.h"

namespace gmpls {

struct MethodInfo {
  /// Lower-case letters, digits and hyphens.
  std::string name;
  /// One line, for help texts.
  std::string description;
  /// The method has no stack limit unless the user gives one.
  bool deep_stacks = false;
  /// A planner that chooses standbys and bypasses itself. Any other method is given the shortest.
  bool plans_protection = false;
};

/// A `--method`, ready to run.
struct Method {
  /// In full, such as "cspf+mptf".
  std::string name;
  bool deep_stacks = false;
  std::function<std::unique_ptr<Planner>()> make_planner;
};

/// The planning methods that a program knows, by name.
class Registry {
 public:
  template <typename Interface>
  using Factory = std::function<std::unique_ptr<Interface>()>;

  struct Item {
    MethodInfo info;
    std::variant<Factory<Router>, Factory<Reducer>, Factory<Planner>> factory;
    /// "router", "reducer" or "planner".
    std::string_view kind() const;
  };

  /// Each throws InputError if the name is malformed or taken.
  void add_router(MethodInfo info, Factory<Router> factory) { add({std::move(info), std::move(factory)}); }
  void add_reducer(MethodInfo info, Factory<Reducer> factory) { add({std::move(info), std::move(factory)}); }
  void add_planner(MethodInfo info, Factory<Planner> factory) { add({std::move(info), std::move(factory)}); }

  /// In the order they were added.
  const std::vector<Item>& items() const { return items_; }

  /// Reads ROUTER+REDUCER, a reducer alone (routed by cspf), or a planner. Throws InputError.
  Method method(std::string_view text) const;

 private:
  void add(Item item);
  const Item& item_named(std::string_view name) const;

  std::vector<Item> items_;
};

}  // namespace gmpls
