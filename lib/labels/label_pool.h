#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lib/labels/label_set.h"

namespace gmpls {

/// Which values of one label space are taken.
class LabelPool {
 public:
  bool is_free(Label label) const;
  std::optional<Label> lowest_free(LabelRange within) const;
  void take(Label label);
  void give_back(Label label);

 private:
  std::vector<std::uint64_t> taken_;
  /// Every value from `first_label` up to this one, which is excluded, is taken.
  std::uint32_t search_from_ = raw(first_label);
};

}  // namespace gmpls
