#include "lib/labels/binding.h"

#include <cassert>
#include <utility>

#include <fmt/core.h>

namespace gmpls {

bool is_bindable(const HopRequest& request) {
  if (request.next.empty()) {
    return request.deliver && request.depth <= 1;
  }
  if (request.deliver || request.next.size() > 1) {
    return request.depth == 1;
  }
  return request.depth >= 1 && request.next.front().push.size() + 1 >= request.depth;
}

tl::expected<Binding, TableRefusal> bind_hop(LabelTable& table, HopRequest request, const LabelPreference& preference) {
  assert(is_bindable(request));
  Binding binding;
  if (request.depth == 0) {
    return binding;
  }
  if (request.depth > 1) {
    LabelStack& wanted = request.next.front().push;
    const auto untouched = wanted.end() - (request.depth - 1);
    binding.stack.assign(untouched, wanted.end());
    wanted.erase(untouched, wanted.end());
  }
  auto entry = table.acquire(request.in_link, {request.deliver, std::move(request.next)}, request.sharing, preference);
  if (!entry) {
    return tl::unexpected(entry.error());
  }
  binding.entry = std::move(*entry);
  binding.stack.insert(binding.stack.begin(), binding.entry->key.label);
  return binding;
}

std::optional<std::string> depths_fault(std::span<const Depth> depths, const Rules& rules) {
  for (std::size_t hop = 0; hop < depths.size(); ++hop) {
    const bool last = hop + 1 == depths.size();
    if (depths[hop] > rules.stack_limit()) {
      return fmt::format("hop {} has a stack of {}, over the limit of {}", hop + 1, depths[hop], rules.stack_limit());
    }
    if (depths[hop] == 0 && !(last && rules.php)) {
      return fmt::format("hop {} has no label, which only the last hop may do, and only with php", hop + 1);
    }
    if (hop > 0 && depths[hop] + 1 < depths[hop - 1]) {
      return fmt::format("the stack falls from {} to {} at hop {}, but a node pops only one label", depths[hop - 1],
                         depths[hop], hop + 1);
    }
    if (last && depths[hop] > 1) {
      return fmt::format("the last hop has a stack of {}, but the egress pops only one label", depths[hop]);
    }
  }
  return std::nullopt;
}

}  // namespace gmpls
