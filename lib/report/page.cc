#include "lib/report/page.h"

#include <algorithm>

#include <fmt/core.h>

#include "lib/formats/escape.h"

namespace gmpls {
namespace {

constexpr std::string_view style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1180px; margin: 0 auto;
       padding: 16px 20px 48px; overflow-wrap: anywhere; }
h1 { font-size: 24px; } h2 { font-size: 18px; margin-top: 32px; } p { max-width: 80ch; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 4px 9px; text-align: left; border-bottom: 1px solid #e4e4e4; }
th { border-bottom-color: #222; vertical-align: bottom; } td { white-space: nowrap; } .number { text-align: right; }
tbody tr:hover { background: #f3f6f9; } summary { cursor: pointer; margin: 8px 0; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 16px;
           margin: 16px 0; }
svg { width: 100%; break-inside: avoid; }
.chooser .table { max-height: 80vh; overflow-y: auto; }
.route { display: none; } .route:target, .chooser:not(:has(:target)) .route.first { display: inline; }
)";

bool is_figure(const std::string& cell) {
  const bool is_list =
      cell.find(' ') != std::string::npos && cell.find_first_not_of("0123456789 ") == std::string::npos;
  return cell.empty() || (cell.find_first_of("0123456789-") == 0 && !is_list);
}

/// With `links`, the first cell of each row leads to the route of that position.
std::string table_html(const Page::Row& header, const std::vector<Page::Row>& rows, bool links) {
  std::vector<std::string_view> classes(header.size());
  for (std::size_t column = 0; column < header.size(); ++column) {
    const bool numbers = std::ranges::all_of(rows, [&](const Page::Row& row) { return is_figure(row.at(column)); });
    classes[column] = numbers ? R"( class="number")" : "";
  }
  const auto cells = [&](std::string_view tag, const Page::Row& row) {
    std::string line = "<tr>";
    for (std::size_t column = 0; column < header.size(); ++column) {
      std::string cell = markup(row.at(column));
      if (links && column == 0 && &row != &header) {
        cell = fmt::format(R"(<a href="#route-{}">{}</a>)", &row - rows.data(), cell);
      }
      line += fmt::format("<{0}{1}>{2}</{0}>", tag, classes[column], cell);
    }
    return line + "</tr>\n";
  };
  std::string html = R"(<div class="table"><table><thead>)" + cells("th", header) + "</thead><tbody>\n";
  for (const Page::Row& row : rows) {
    html += cells("td", row);
  }
  return html + "</tbody></table></div>\n";
}

}  // namespace

void Page::heading(std::string_view text) { body_ += fmt::format("<h2>{}</h2>\n", markup(text)); }

void Page::paragraph(std::string_view text) { body_ += fmt::format("<p>{}</p>\n", markup(text)); }

void Page::table(const Row& header, const std::vector<Row>& rows, std::string_view summary) {
  const std::string html = table_html(header, rows, false);
  body_ += summary.empty() ? html : fmt::format("<details><summary>{}</summary>{}</details>\n", markup(summary), html);
}

void Page::figures(const std::vector<std::string>& drawings) {
  body_ += R"(<div class="figures">)";
  for (const std::string& drawing : drawings) {
    body_ += drawing + '\n';
  }
  body_ += "</div>\n";
}

void Page::route_chooser(std::string_view map, const Row& header, const std::vector<Row>& rows) {
  body_ += fmt::format("<div class=\"figures chooser\">{}\n{}</div>\n", map, table_html(header, rows, true));
}

std::string Page::html() const {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"/><meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1>
{2}</body></html>
)",
                     markup(title_), style, body_);
}

}  // namespace gmpls
