#include "lib/labels/label_set.h"

#include <bitset>
#include <random>

#include <gtest/gtest.h>

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

TEST(LabelSet, AgreesWithABitmapUnderRandomChanges) {
  std::mt19937 random(1);
  LabelSet set;
  std::bitset<64> model;
  for (int step = 0; step < 2000; ++step) {
    const auto first = static_cast<std::uint32_t>(random() % 56);
    const auto last = static_cast<std::uint32_t>(first + random() % 8);
    const bool insert = random() % 2 == 0;
    insert ? set.insert({Label{first}, Label{last}}) : set.erase({Label{first}, Label{last}});
    for (std::uint32_t value = 0; value < model.size(); ++value) {
      model[value] = value >= first && value <= last ? insert : model[value];
      ASSERT_EQ(set.contains(Label{value}), model[value]);
    }
    ASSERT_EQ(set.size(), model.count());
    ASSERT_EQ(set.ranges().size(), (model & ~(model << 1U)).count());
  }
}

TEST(LabelSet, ReadsListsAndRanges) {
  EXPECT_EQ(parse_label_set("20-29,16,30").size(), 12);
  for (const char* wrong : {"", "16,", "3", "29-20", "x", "16-1048576"}) {
    EXPECT_THROW(parse_label_set(wrong), InputError) << wrong;
  }
}

}  // namespace
}  // namespace gmpls
