#include "lib/node/lsp_spec.h"

#include <algorithm>

#include <fmt/core.h>

namespace gmpls {

LspSpec SpecChange::applied_to(LspSpec spec) const {
  LspOptions& options = spec.options;
  spec.bandwidth = bandwidth.value_or(spec.bandwidth);
  spec.pinned = spec.pinned && !unpin;
  options.setup_priority = setup_priority.value_or(options.setup_priority);
  options.holding_priority = holding_priority.value_or(std::min(options.holding_priority, options.setup_priority));
  options.admin_down = admin_down.value_or(options.admin_down);
  return spec;
}

std::optional<std::string> request_fault(const LspSpec& spec) {
  if (spec.name.empty() || spec.name.size() > LspSpec::max_name_size) {
    return fmt::format("an LSP's name must have from 1 to {} bytes", LspSpec::max_name_size);
  }
  if (spec.bandwidth < Rate{} || spec.bandwidth > max_rate) {
    return fmt::format("the bandwidth must be from 0 to {}", to_string(max_rate));
  }
  // RFC 3209 section 4.7.1: otherwise two LSPs could pre-empt each other for ever.
  if (spec.options.setup_priority > lowest_priority || spec.options.holding_priority > spec.options.setup_priority) {
    return "priorities run from 0 (highest) to 7, and the holding priority may not be below the setup priority";
  }
  return std::nullopt;
}

}  // namespace gmpls
