#include "lib/labels/label_table.h"

#include <gmock/gmock.h>

#include "lib/labels/binding.h"

namespace gmpls {
namespace {

constexpr LinkId west{0};
constexpr LinkId north{1};
constexpr LinkId east{2};

Action swap_to(std::uint32_t label) { return {.out = {{east, {Label{label}}}}}; }

TEST(LabelTable, EqualActionsShareAnEntryUntilTheLastHolderLetsGo) {
  LabelTable table({});
  auto first = table.acquire(west, swap_to(20), Sharing::shared).value();
  auto second = table.acquire(west, swap_to(20), Sharing::shared).value();
  EXPECT_EQ(&*first, &*second);
  first = {};
  EXPECT_EQ(table.size(), 1);
  second = {};
  EXPECT_EQ(table.size(), 0);
}

TEST(LabelTable, OwnEntriesAreNeverShared) {
  LabelTable table({});
  const auto own = table.acquire(west, swap_to(20), Sharing::own);
  const auto shared = table.acquire(west, swap_to(20), Sharing::shared);
  const auto another = table.acquire(west, swap_to(20), Sharing::own);
  EXPECT_EQ(table.size(), 3);
}

TEST(LabelTable, FibresShareEntriesOnlyInAPerPlatformSpace) {
  for (const auto& [space, entries] : {std::pair{LabelSpace::per_fibre, 2}, {LabelSpace::per_platform, 1}}) {
    LabelTable table({.space = space});
    const auto first = table.acquire(west, swap_to(20), Sharing::shared);
    const auto second = table.acquire(north, swap_to(20), Sharing::shared);
    EXPECT_EQ(table.size(), entries);
  }
}

TEST(LabelTable, AFullBankRefusesNewEntriesButStillShares) {
  LabelTable table({.max_labels = 2, .max_link_labels = {{west, 1}}});
  const auto first = table.acquire(west, swap_to(20), Sharing::shared);
  EXPECT_EQ(table.acquire(west, swap_to(21), Sharing::shared).error(), TableRefusal::link_full);
  const auto second = table.acquire(north, swap_to(21), Sharing::shared);
  EXPECT_EQ(table.acquire(north, swap_to(22), Sharing::shared).error(), TableRefusal::node_full);
  EXPECT_TRUE(table.acquire(west, swap_to(20), Sharing::shared));
}

TEST(LabelTable, ValuesAreTakenLowestFirst) {
  LabelTable table({});
  std::vector<EntryRef> held;
  for (std::uint32_t index = 0; index < 200; ++index) {
    held.push_back(table.acquire(west, {}, Sharing::own).value());
    ASSERT_EQ(held.back()->key.label, Label{16 + index});
  }
  held[150] = {};
  held[3] = {};
  for (const std::uint32_t expected : {19, 166, 216}) {
    held.push_back(table.acquire(west, {}, Sharing::own).value());
    EXPECT_EQ(held.back()->key.label, Label{expected});
  }
}

TEST(LabelPool, FindsAGapBeyondAnyRunOfTakenValues) {
  constexpr std::uint32_t end = 320;
  LabelPool pool;
  for (std::uint32_t value = raw(first_label); value < end; ++value) {
    pool.take(Label{value});
  }
  for (std::uint32_t gap = raw(first_label) + 1; gap < end; ++gap) {
    pool.give_back(first_label);
    pool.give_back(Label{gap});
    pool.take(first_label);
    ASSERT_EQ(pool.lowest_free({first_label, last_label}), Label{gap});
    ASSERT_EQ(pool.lowest_free({first_label, Label{gap - 1}}), std::nullopt);
    pool.take(Label{gap});
    ASSERT_EQ(pool.lowest_free({first_label, last_label}), Label{end});
  }
}

TEST(LabelTable, TheLastValueOfTheRangeComesBack) {
  LabelTable table({});
  const LabelPreference only_last{.allowed = LabelSet({last_label, Label{UINT32_MAX}})};
  auto held = table.acquire(west, {}, Sharing::own, only_last).value();
  EXPECT_EQ(table.acquire(west, {}, Sharing::own, only_last).error(), TableRefusal::no_allowed_value);
  held = {};
  EXPECT_EQ(table.acquire(west, {}, Sharing::own, only_last).value()->key.label, last_label);
}

TEST(LabelTable, SharingBeatsAPreferenceButNotALabelSet) {
  LabelTable table({});
  const auto first = table.acquire(west, swap_to(20), Sharing::shared);
  EXPECT_EQ(table.acquire(west, swap_to(20), Sharing::shared, {.preferred = {Label{40}}}).value()->key.label,
            Label{16});
  const LabelPreference set{.allowed = parse_label_set("30-50"), .preferred = {Label{60}, Label{40}}};
  EXPECT_EQ(table.acquire(west, swap_to(20), Sharing::shared, set).value()->key.label, Label{40});
}

TEST(Binding, PushesWhatLiesAboveTheUntouchedLabels) {
  struct Case {
    Depth depth;
    LabelStack pushed;
    LabelStack upstream;
  };
  const Label top{30};
  const Label bottom{40};
  for (const Case& expected : {Case{1, {top, bottom}, {first_label}}, Case{2, {top}, {first_label, bottom}},
                               Case{3, {}, {first_label, top, bottom}}}) {
    LabelTable table({});
    const Binding binding = bind_hop(table, {west, expected.depth, false, {{east, {top, bottom}}}}).value();
    EXPECT_EQ(binding.entry->action.out.front().push, expected.pushed);
    EXPECT_EQ(binding.stack, expected.upstream);
  }
  EXPECT_FALSE(is_bindable({west, 4, false, {{east, {top, bottom}}}}));
  EXPECT_FALSE(is_bindable({west, 2, true, {}}));
}

TEST(Binding, DepthsFollowTheRules) {
  const auto fault = [](const std::vector<Depth>& depths, const Rules& rules) {
    return depths_fault(depths, rules).value_or("");
  };
  EXPECT_EQ(fault({1, 2, 2, 1}, {}), "");
  EXPECT_EQ(fault({3, 2, 1, 0}, {.php = true, .max_stack = {}}), "");
  EXPECT_THAT(fault({3, 2, 1}, {}), testing::HasSubstr("over the limit of 2"));
  EXPECT_THAT(fault({3, 1}, {.max_stack = 3}), testing::HasSubstr("pops only one"));
  EXPECT_THAT(fault({1, 0}, {}), testing::HasSubstr("php"));
  EXPECT_THAT(fault({1, 2}, {}), testing::HasSubstr("last hop"));
}

}  // namespace
}  // namespace gmpls
