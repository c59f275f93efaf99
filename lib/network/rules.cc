#include "lib/network/rules.h"

#include <algorithm>
#include <string>

#include <fmt/core.h>

#include "lib/network/input_error.h"
#include "lib/network/number.h"

namespace gmpls {

std::string_view to_string(LabelSpace space) { return space == LabelSpace::per_fibre ? "per-fibre" : "per-platform"; }

LabelSpace parse_label_space(std::string_view text) {
  std::string name = lower_case(text);
  std::ranges::replace(name, '_', '-');
  if (name == "per-fiber") {
    return LabelSpace::per_fibre;
  }
  for (const LabelSpace space : {LabelSpace::per_fibre, LabelSpace::per_platform}) {
    if (name == to_string(space)) {
      return space;
    }
  }
  throw InputError(fmt::format("unknown label space '{}'; use per-fibre or per-platform", text));
}

std::optional<Depth> parse_stack_limit(std::string_view text) {
  if (const std::string word = lower_case(text); word == "none" || word == "unlimited") {
    return std::nullopt;
  }
  return static_cast<Depth>(parse_integer(text, 1, max_depth));
}

}  // namespace gmpls
