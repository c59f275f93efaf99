// The HTML reports of `plan`, `compare`, `simulate` and other commands. statistics.h counts the figures that the papers
// report, plot.h and map.h draw results as SVG, and a command adds those and its tables to a Page, in order.
//
// A page is one HTML file that loads nothing and runs no script, so it can be mailed or archived. Every function takes
// raw text and escapes it, so that a name from a user's file can never become markup.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gmpls {

class Page {
 public:
  using Row = std::vector<std::string>;

  explicit Page(std::string title) : title_(std::move(title)) {}

  void heading(std::string_view text);
  void paragraph(std::string_view text);
  /// Columns of numbers align to the right. With a `summary`, the table is folded away under those words.
  void table(const Row& header, const std::vector<Row>& rows, std::string_view summary = {});
  /// SVG from plot.h or map.h, side by side where there is room.
  void figures(const std::vector<std::string>& drawings);

  /// A map with routes, beside a table that has a row for each of them. Choosing a row shows its route.
  void route_chooser(std::string_view map, const Row& header, const std::vector<Row>& rows);

  std::string html() const;

 private:
  std::string title_;
  std::string body_;
};

}  // namespace gmpls
