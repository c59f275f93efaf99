#include "lib/rsvp/engine/lsp_table.h"

#include <map>
#include <random>

#include <gtest/gtest.h>

namespace gmpls::rsvp {
namespace {

TEST(LspTable, AgreesWithAnOrderedMapThroughRandomAdditionsAndRemovals) {
  std::mt19937_64 random(1);
  LspTable table(random());
  std::map<LspKey, LspState*> model;
  for (int step = 0; step < 20'000; ++step) {
    const LspKey key{{.tunnel_id = static_cast<std::uint16_t>(random() % 170)},
                     {.lsp_id = static_cast<std::uint16_t>(random() % 3)}};
    const auto known = model.find(key);
    ASSERT_EQ(table.find(key), known == model.end() ? nullptr : known->second);
    if (known == model.end()) {
      model[key] = &table.add(key);
    } else {
      table.erase(*model.extract(known).mapped());
    }
    LspTable::Senders senders;
    for (auto at = model.lower_bound({key.session}); at != model.end() && at->first.session == key.session; ++at) {
      senders.push_back(at->second);
    }
    ASSERT_EQ(table.senders_of(key.session), senders);
    ASSERT_EQ(table.size(), model.size());
  }
}

}  // namespace
}  // namespace gmpls::rsvp
