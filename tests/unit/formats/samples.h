// What the tests of the readers share.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "lib/formats/read.h"
#include "lib/network/input_error.h"
#include "tests/support/paths.h"

namespace gmpls::test {

using Strings = std::vector<std::string>;

inline std::string sample(const std::string& name) { return file_contents(source_path("tests/samples/" + name)); }

inline Strings node_names(const Network& network) {
  Strings names;
  for (const NodeId id : network.node_ids()) {
    names.push_back(network.node(id).name);
  }
  return names;
}

/// Such as "A>B 10G", sorted.
inline Strings fibres(const Network& network, bool with_capacity = true) {
  Strings all;
  for (const LinkId id : network.link_ids()) {
    const auto& capacity = network.link(id).capacity;
    all.push_back(network.describe(id) + (capacity && with_capacity ? " " + to_string(*capacity) : ""));
  }
  std::ranges::sort(all);
  return all;
}

/// Such as "A>B 10G", sorted.
inline Strings traffic(const Network& network, const std::vector<Demand>& demands) {
  Strings all;
  for (const Demand& demand : demands) {
    all.push_back(fmt::format("{}>{} {}", network.node(demand.from).name, network.node(demand.to.front()).name,
                              to_string(demand.bandwidth)));
  }
  std::ranges::sort(all);
  return all;
}

template <typename Read>
std::string refusal(Read&& read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "it was accepted";
}

}  // namespace gmpls::test
