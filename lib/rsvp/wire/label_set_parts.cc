#include "lib/rsvp/wire/label_set_parts.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gmpls::rsvp {
namespace {

using Action = LabelSetPart::Action;

// Sizes in words: an object has two of header, and one for each label.
constexpr std::uint64_t header_words = 2;
constexpr std::uint64_t range_words = header_words + 2;

bool includes(const LabelSetPart& part) {
  return part.action == Action::include_list || part.action == Action::include_range;
}

std::uint64_t length(LabelRange range) { return std::uint64_t{raw(range.last)} - raw(range.first) + 1; }

/// Which of the two lists a form may use. A list costs its header once, and then a word a label.
struct Lists {
  bool include;
  bool exclude;
};

std::uint64_t words(LabelRange range, bool may_list) {
  return may_list ? std::min(length(range), range_words) : range_words;
}

LabelRange gap_before(std::span<const LabelRange> ranges, std::size_t index) {
  return {Label{raw(ranges[index - 1].last) + 1}, Label{raw(ranges[index].first) - 1}};
}

class PartWriter {
 public:
  PartWriter(Lists lists, bool generalized) : lists_(lists), generalized_(generalized) {}

  void add(LabelRange range, bool include) {
    if (!(include ? lists_.include : lists_.exclude) || length(range) > range_words) {
      add_range(range, include);
      return;
    }
    for (std::uint64_t offset = 0; offset < length(range); ++offset) {
      (include ? included_ : excluded_).push_back(Label{static_cast<std::uint32_t>(raw(range.first) + offset)});
    }
  }
  void add_range(LabelRange range, bool include) {
    parts_.push_back(
        {include ? Action::include_range : Action::exclude_range, generalized_, {range.first, range.last}});
  }
  std::vector<LabelSetPart> finish() && {
    if (!included_.empty()) {
      parts_.push_back({Action::include_list, generalized_, std::move(included_)});
    }
    if (!excluded_.empty()) {
      parts_.push_back({Action::exclude_list, generalized_, std::move(excluded_)});
    }
    std::ranges::stable_partition(parts_, includes);
    return std::move(parts_);
  }

 private:
  Lists lists_;
  bool generalized_;
  std::vector<LabelSetPart> parts_;
  std::vector<Label> included_;
  std::vector<Label> excluded_;
};

/// Splits the ranges into runs. A run of one is written as it is; a longer one as one range, less its gaps.
std::vector<LabelSetPart> best_form(std::span<const LabelRange> ranges, Lists lists, bool generalized) {
  std::vector<std::size_t> run_start(ranges.size());
  std::uint64_t closed = 0;
  std::uint64_t open = 0;
  std::size_t open_since = 0;
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    const std::uint64_t extended = index == 0 ? UINT64_MAX : open + words(gap_before(ranges, index), lists.exclude);
    const std::uint64_t alone = closed + words(ranges[index], lists.include);
    run_start[index] = extended < alone ? open_since : index;
    open_since = extended < closed + range_words ? open_since : index;
    open = std::min(extended, closed + range_words);
    closed = std::min(extended, alone);
  }
  std::vector<std::size_t> run_ends;
  for (std::size_t end = ranges.size(); end > 0; end = run_start[end - 1]) {
    run_ends.insert(run_ends.begin(), end - 1);
  }
  PartWriter writer(lists, generalized);
  for (const std::size_t last : run_ends) {
    if (run_start[last] == last) {
      writer.add(ranges[last], true);
      continue;
    }
    writer.add_range({ranges[run_start[last]].first, ranges[last].last}, true);
    for (std::size_t index = run_start[last] + 1; index <= last; ++index) {
      writer.add(gap_before(ranges, index), false);
    }
  }
  return std::move(writer).finish();
}

std::uint64_t total_words(const std::vector<LabelSetPart>& parts) {
  std::uint64_t total = 0;
  for (const LabelSetPart& part : parts) {
    total += header_words + part.labels.size();
  }
  return total;
}

LabelSet join_in_order(std::span<const LabelSetPart> parts) {
  LabelSet set = std::ranges::any_of(parts, includes) ? LabelSet() : LabelSet::everything();
  for (const bool including : {true, false}) {
    const auto apply = [&](LabelRange range) { including ? set.insert(range) : set.erase(range); };
    for (const LabelSetPart& part : parts) {
      if (includes(part) != including) {
        continue;
      }
      if (part.action < Action::include_range) {
        std::ranges::for_each(part.labels, [&](Label label) { apply({label, label}); });
      } else {
        // RFC 3471 section 3.5.1: zero means no bound at that end.
        apply({part.labels[0], part.labels[1] == Label{0} ? Label{UINT32_MAX} : part.labels[1]});
      }
    }
  }
  return set;
}

std::vector<LabelSetPart> shortest_in_order(const LabelSet& set, bool generalized) {
  if (set.empty()) {
    return {{Action::include_list, generalized, {}}};
  }
  // A range that ends at zero would read as unbounded, so label zero on its own needs a list.
  const bool lone_zero = set.ranges().front().last == Label{0};
  auto best = best_form(set.ranges(), {true, true}, generalized);
  for (const Lists lists : {Lists{true, false}, Lists{false, true}, Lists{false, false}}) {
    auto form = best_form(set.ranges(), lists, generalized);
    if (total_words(form) < total_words(best) && (lists.include || !lone_zero)) {
      best = std::move(form);
    }
  }
  return best;
}

// RFC 6205 section 3.2: a wavelength's number is signed, so a range may run from below zero to above it. With the
// sign bit turned over, wavelengths sort as other labels do. Turning it again gives them back.
constexpr std::uint32_t sign_bit = 0x8000;
constexpr LabelRange all_wavelengths{wavelength_numbered(0), wavelength_numbered(-1)};

Label turn_sign(Label label) { return is_wavelength(label) ? Label{raw(label) ^ sign_bit} : label; }

std::vector<LabelSetPart> turn_signs(std::vector<LabelSetPart> parts) {
  for (LabelSetPart& part : parts) {
    for (Label& label : part.labels) {
      label = turn_sign(without_identifier(label));
    }
  }
  return parts;
}

/// What is no wavelength is left out.
LabelSet turn_signs(const LabelSet& set) {
  LabelSet turned;
  for (const LabelRange half : {LabelRange{wavelength_numbered(INT16_MIN), all_wavelengths.last},
                                LabelRange{all_wavelengths.first, wavelength_numbered(INT16_MAX)}}) {
    for (const LabelRange range : set.ranges()) {
      const LabelRange common{std::max(range.first, half.first), std::min(range.last, half.last)};
      if (common.first <= common.last) {
        turned.insert({turn_sign(common.first), turn_sign(common.last)});
      }
    }
  }
  return turned;
}

}  // namespace

LabelSet join_parts(std::span<const LabelSetPart> parts) {
  const bool wavelengths = std::ranges::any_of(parts, [](const LabelSetPart& part) {
    return std::ranges::any_of(part.labels, [](Label label) { return is_wavelength(without_identifier(label)); });
  });
  return wavelengths ? turn_signs(join_in_order(turn_signs({parts.begin(), parts.end()}))) : join_in_order(parts);
}

std::vector<LabelSetPart> shortest_parts(const LabelSet& set, bool generalized) {
  const bool wavelengths =
      !set.empty() && is_wavelength(set.ranges().front().first) && is_wavelength(set.ranges().back().last);
  return wavelengths ? turn_signs(shortest_in_order(turn_signs(set), generalized))
                     : shortest_in_order(set, generalized);
}

}  // namespace gmpls::rsvp
