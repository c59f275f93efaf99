#include "daemon/ctl/text_table.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/text.h"

namespace gmpls::ctl {

TextTable::TextTable(std::vector<Column> columns, TableStyle style)
    : columns_(std::move(columns)), style_(std::move(style)), layouts_(columns_.size()) {
  for (std::size_t column = 0; style_.header && column < columns_.size(); ++column) {
    add_cell(column, printable(columns_[column].title));
  }
}

void TextTable::add_cell(std::size_t column, const std::string& cell) {
  layouts_[column].width = std::max(layouts_[column].width, display_width(cell));
  cells_.append(cell).push_back('\n');
}

void TextTable::add(const Json& row) {
  for (std::size_t column = 0; !is_full() && column < columns_.size(); ++column) {
    const Json* value = find_path(row, columns_[column].key);
    layouts_[column].has_numbers = layouts_[column].has_numbers || (value != nullptr && value->is_number());
    add_cell(column, cell_text(row, columns_[column]));
  }
  ++rows_;
}

void TextTable::add_fields(const JsonFields& row) { add(is_full() ? Json() : json_object(row)); }

std::string TextTable::text() const {
  if (rows_ == 0) {
    return line_if_any(style_.if_empty);
  }
  std::string text = line_if_any(style_.title);
  for (std::string_view rest = cells_; !rest.empty(); text += '\n') {
    for (const Layout& layout : layouts_) {
      const std::string_view cell = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(cell.size() + 1);
      const std::size_t padding = layout.width - display_width(cell);
      text.append(layout.has_numbers ? padding : 0, ' ').append(cell);
      text.append(&layout == &layouts_.back() ? 0 : 2 + (layout.has_numbers ? 0 : padding), ' ');
    }
  }
  if (style_.most_rows != 0 && rows_ > style_.most_rows) {
    text += fmt::format("... and {} more; --json has them all\n", rows_ - style_.most_rows);
  }
  return text;
}

}  // namespace gmpls::ctl
