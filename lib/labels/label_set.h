#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lib/labels/label.h"

namespace gmpls {

/// From `first` to `last`, both included.
struct LabelRange {
  Label first{};
  Label last{};
  bool operator==(const LabelRange&) const = default;
};

struct LabelCost {
  Label label{};
  std::uint32_t cost = 0;
  bool operator==(const LabelCost&) const = default;
};

/// A set of labels, kept as sorted ranges that neither overlap nor touch.
class LabelSet {
 public:
  LabelSet() = default;
  explicit LabelSet(LabelRange range) { insert(range); }
  static LabelSet everything() { return LabelSet({Label{0}, Label{UINT32_MAX}}); }
  /// The ranges must be in order, and neither overlap nor touch.
  static LabelSet from_separate_ranges(std::vector<LabelRange> ranges) {
    LabelSet set;
    set.ranges_ = std::move(ranges);
    return set;
  }

  /// A range whose `first` is above its `last` is empty.
  void insert(LabelRange range);
  void erase(LabelRange range);
  void insert(Label label) { insert({label, label}); }
  void erase(Label label) { erase({label, label}); }

  bool contains(Label label) const;
  bool empty() const { return ranges_.empty(); }
  std::uint64_t size() const;
  std::span<const LabelRange> ranges() const { return ranges_; }
  bool operator==(const LabelSet&) const = default;

 private:
  std::vector<LabelRange> ranges_;
};

/// Reads "16,20-29". Throws InputError.
LabelSet parse_label_set(std::string_view text);
/// Reads a value from 16 to 1048575. Throws InputError.
Label parse_label(std::string_view text);

}  // namespace gmpls
