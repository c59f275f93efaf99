#include "lib/labels/label_pool.h"

#include <algorithm>
#include <bit>

namespace gmpls {
namespace {

constexpr std::uint32_t word_bits = 64;

std::uint64_t bit(Label label) { return std::uint64_t{1} << (raw(label) % word_bits); }

}  // namespace

bool LabelPool::is_free(Label label) const {
  const std::size_t word = raw(label) / word_bits;
  return label >= first_label && label <= last_label && (word >= taken_.size() || (taken_[word] & bit(label)) == 0);
}

std::optional<Label> LabelPool::lowest_free(LabelRange within) const {
  const std::uint32_t last = raw(std::min(within.last, last_label));
  std::uint32_t value = std::max(raw(within.first), search_from_);
  while (value <= last && !is_free(Label{value})) {
    value += std::countr_one(taken_[value / word_bits] >> (value % word_bits));
    if (value % word_bits == 0) {
      // A busy node has long runs of full words, which a move passes over each time that it takes a label back.
      const auto is_full = [](std::uint64_t word) { return word == ~std::uint64_t{0}; };
      const auto open = std::find_if_not(taken_.begin() + value / word_bits, taken_.end(), is_full);
      value = static_cast<std::uint32_t>(open - taken_.begin()) * word_bits;
    }
  }
  return value <= last ? std::optional(Label{value}) : std::nullopt;
}

void LabelPool::take(Label label) {
  taken_.resize(std::max<std::size_t>(taken_.size(), raw(label) / word_bits + 1));
  taken_[raw(label) / word_bits] |= bit(label);
  if (raw(label) == search_from_) {
    search_from_ = raw(lowest_free({label, last_label}).value_or(last_label));
  }
}

void LabelPool::give_back(Label label) {
  taken_[raw(label) / word_bits] &= ~bit(label);
  search_from_ = std::min(search_from_, raw(label));
}

}  // namespace gmpls
