#include "lib/plan/json_lists.h"

#include <gtest/gtest.h>

#include "lib/plan/json_row.h"

namespace gmpls {
namespace {

TEST(JsonLists, GiveTheTextThatTheWholeDocumentWould) {
  using Document = nlohmann::ordered_json;
  const std::vector<Document> rows{
      json_row({{"plain", "a b"}, {"quo\"te", "tab\t, \\ and Z\xc3\xbcrich"}, {"invalid", "\xff"}, {"del", "\x7f"}}),
      json_row({{"numbers", Document{0, -7, UINT64_MAX, 0.1, 2.0}}, {"none", nullptr}, {"yes", true}, {"no", false}}),
      json_row({{"list", Document::array()}, {"object", Document::object()}})};
  Document document{{"first", 1}, {"rows", Document::array()}, {"empty", Document::array()}, {"last", "x"}};
  JsonLists lists;
  for (const Document& row : rows) {
    lists.add("rows", row);
  }
  const std::string text = lists.text_of(document);
  document["rows"] = rows;
  EXPECT_EQ(text, document.dump(-1, ' ', false, Document::error_handler_t::replace));
  EXPECT_EQ(JsonLists().text_of(document), text);
}

}  // namespace
}  // namespace gmpls
