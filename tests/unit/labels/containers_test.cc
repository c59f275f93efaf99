#include <random>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "lib/base/paced_queue.h"
#include "lib/base/shared.h"
#include "lib/labels/name_table.h"

namespace gmpls {
namespace {

TEST(NameTables, AgreeWithAMapThroughRandomChanges) {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test must repeat.
  std::map<std::string, int> model;
  NameTable<int> unsorted;
  SortedNameTable<int> sorted;
  for (int step = 0; step < 20'000; ++step) {
    const std::string name = std::to_string(random() % 300);
    if (random() % 2 == 0) {
      ASSERT_EQ(unsorted.add(name).second, !model.contains(name));
      model[name] = unsorted[name] = sorted[name] = step;
    } else {
      ASSERT_EQ(unsorted.erase(name), model.erase(name) > 0);
      sorted.erase(name);
    }
    const std::string other = std::to_string(random() % 300);
    ASSERT_EQ(unsorted.contains(other), model.contains(other));
    ASSERT_EQ(sorted.contains(other), model.contains(other));
    ASSERT_TRUE(!model.contains(other) || (*unsorted.find(other) == model[other] && sorted.at(other) == model[other]));
  }
  EXPECT_TRUE(std::ranges::equal(sorted, model));
  const auto is_odd = [](const auto& item) { return item.second % 2 != 0; };
  unsorted.erase_if(is_odd);
  std::erase_if(model, is_odd);
  EXPECT_EQ((std::map<std::string, int>(unsorted.begin(), unsorted.end())), model);
}

TEST(PacedQueue, PausesAfterEachBurstAndKeepsTheOrder) {
  using testing::ElementsAre;
  using testing::IsEmpty;
  const Duration pause(10);
  const TimePoint start(pause);
  PacedQueue<int> queue(2, pause);
  EXPECT_THAT(queue.take(start), IsEmpty());
  queue.add({1, 2, 3});
  EXPECT_THAT(queue.take(start), ElementsAre(1, 2));
  EXPECT_EQ(queue.next_deadline(), start + pause);
  EXPECT_THAT(queue.take(start + pause / 2), IsEmpty());
  EXPECT_THAT(queue.take(start + pause), ElementsAre(3));
  EXPECT_EQ(queue.next_deadline(), never);
  queue.add({4});
  EXPECT_THAT(queue.take(start + pause), IsEmpty());
  EXPECT_THAT(queue.take(start + 2 * pause), ElementsAre(4));
}

TEST(Shared, ACopyIsTheSameObjectUntilItIsEdited) {
  const Shared<std::string> first = std::string("route");
  Shared<std::string> second = first;
  EXPECT_EQ(&*first, &*second);
  second.edit() += " home";
  EXPECT_EQ(*first, "route");
  EXPECT_EQ(*second, "route home");
  EXPECT_NE(first, second);
  EXPECT_NE(first, Shared<std::string>());
  EXPECT_NE(Shared<std::string>(), first);
}

TEST(Shared, RecentValuesJoinOnlyThoseThatAreEqual) {
  RecentValues<std::string> recent;
  Shared<std::string> one = std::string("a");
  Shared<std::string> same = std::string("a");
  Shared<std::string> colliding = std::string("b");
  for (Shared<std::string>* value : {&one, &same, &colliding}) {
    recent.share(*value, 7);
  }
  EXPECT_EQ(&*one, &*same);
  EXPECT_EQ(*colliding, "b");
  EXPECT_EQ(&*recent.shared("b", 7), &*colliding);
}

}  // namespace
}  // namespace gmpls
