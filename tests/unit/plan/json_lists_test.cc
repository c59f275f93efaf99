#include "lib/plan/json_lists.h"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

namespace gmpls {
namespace {

using Document = nlohmann::ordered_json;

std::string written(const JsonLists& lists, const Document& document) {
  std::string text;
  lists.write(document, [&](std::string_view piece) { text += piece; });
  return text;
}

void awkward_fields(JsonSink& row) {
  row.key("plain").text("a b");
  row.key("texts").list(std::array{"tab\t, \\, \" and Z\xc3\xbcrich", "\xff", "\x7f"},
                        [&](const char* it) { row.text(it); });
  row.key("long").text(std::string(300, 'x'));
  row.key("numbers").list([&] {
    row.integer(-7);
    row.count(UINT64_MAX);
    row.real(0.1);
    row.real(2);
  });
  row.key("none").text_or_null("");
  row.key("object").object([&] {
    row.key("list").list([] {});
    row.key("yes").boolean(true);
  });
}

TEST(JsonLists, GiveTheTextThatTheWholeDocumentWould) {
  const Document row{{"plain", "a b"},
                     {"texts", {"tab\t, \\, \" and Z\xc3\xbcrich", "\xff", "\x7f"}},
                     {"long", std::string(300, 'x')},
                     {"numbers", {-7, UINT64_MAX, 0.1, 2.0}},
                     {"none", nullptr},
                     {"object", {{"list", Document::array()}, {"yes", true}}}};
  EXPECT_EQ(json_object(awkward_fields), row);

  // More than fit in one piece of text.
  constexpr std::size_t count = 1500;
  Document document{
      {"fir\"st", 1}, {"held", Document::array()}, {"empty", Document::array()}, {"made", Document::array()}};
  JsonLists lists;
  for (std::size_t index = 0; index < count; ++index) {
    lists.add("held", awkward_fields);
  }
  lists.set_source("made", [](const JsonLists::AddRow& add) {
    for (std::size_t index = 0; index < count; ++index) {
      add(awkward_fields);
    }
  });
  const std::string text = written(lists, document);
  document["held"] = document["made"] = std::vector(count, row);
  EXPECT_TRUE(text == document.dump(-1, ' ', false, Document::error_handler_t::replace));
  EXPECT_TRUE(text == written(JsonLists(), document));
}

}  // namespace
}  // namespace gmpls
