#include "lib/network/rules.h"

#include <fmt/core.h>

#include "lib/network/input_error.h"

namespace gmpls {

std::string_view to_string(LabelSpace space) { return space == LabelSpace::per_fibre ? "per-fibre" : "per-platform"; }

LabelSpace parse_label_space(std::string_view text) {
  for (const LabelSpace space : {LabelSpace::per_fibre, LabelSpace::per_platform}) {
    if (text == to_string(space)) {
      return space;
    }
  }
  throw InputError(fmt::format("unknown label space '{}'; use per-fibre or per-platform", text));
}

}  // namespace gmpls
