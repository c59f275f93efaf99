#include "lib/node/lsp_spec.h"

#include <fmt/core.h>

namespace gmpls {

bool holds_the_same(LspSpec one, const LspSpec& other) {
  one.pinned = other.pinned;
  one.depths_given = other.depths_given;
  one.options.admin_down = other.options.admin_down;
  one.options.protection.order = other.options.protection.order;
  return one == other;
}

std::optional<std::string> request_fault(const std::string& name, Rate bandwidth, const LspOptions& options) {
  if (name.empty() || name.size() > LspSpec::max_name_size) {
    return fmt::format("an LSP's name must have from 1 to {} bytes", LspSpec::max_name_size);
  }
  const Protection& protection = options.protection;
  if (const std::size_t most = LspSpec::max_name_size - standby_suffix.size();
      protection.kind == Protect::path && protection.role == Protection::Role::working && name.size() > most) {
    return fmt::format("the name of an LSP with a standby may have at most {} bytes", most);
  }
  if (protection.role == Protection::Role::standby && !name.ends_with(standby_suffix)) {
    return fmt::format("the name of a standby must end with '{}'", standby_suffix);
  }
  if (options.wavelength && (protection.kind == Protect::local || protection.is_bypass())) {
    return "a wavelength has no label stack, so it can have path protection only";
  }
  if (bandwidth < Rate{} || bandwidth > max_rate) {
    return fmt::format("the bandwidth must be from 0 to {}", to_string(max_rate));
  }
  // RFC 3209 section 4.7.1: otherwise two LSPs could pre-empt each other for ever.
  if (options.setup_priority > lowest_priority || options.holding_priority > options.setup_priority) {
    return "priorities run from 0 (highest) to 7, and the holding priority may not be below the setup priority";
  }
  return std::nullopt;
}

}  // namespace gmpls
