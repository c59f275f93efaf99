// An .xlsx workbook (ECMA-376): XML parts in a zip archive.
#include <algorithm>
#include <array>
#include <map>
#include <memory>

#include <fmt/core.h>
#include <zip.h>

#include "lib/formats/limits.h"
#include "lib/formats/workbook.h"
#include "lib/formats/xml.h"

namespace gmpls {
namespace {

class Archive {
 public:
  explicit Archive(std::string_view bytes) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_.reset(source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
      zip_source_free(source);
      throw InputError("this zip archive or workbook is damaged, or was cut short");
    }
  }

  bool has(const std::string& name) const { return zip_name_locate(zip_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0; }

  pugi::xml_document xml(const std::string& name) {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen(zip_.get(), name.c_str(), ZIP_FL_NOCASE),
                                                                  &zip_fclose);
    std::string text;
    std::array<char, 16384> buffer{};
    zip_int64_t count = -1;
    while (file && (count = zip_fread(file.get(), buffer.data(), buffer.size())) > 0) {
      text.append(buffer.data(), count);
      unpacked_ += count;
      if (unpacked_ > limits::file_bytes) {
        throw InputError(fmt::format("unpacked, the workbook is over the limit of {} bytes", limits::file_bytes));
      }
    }
    pugi::xml_document document;
    if (count < 0 ||
        !document.load_buffer(text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      throw InputError(fmt::format("the workbook's part {} is missing or damaged", name));
    }
    return document;
  }

 private:
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, &zip_discard};
  std::size_t unpacked_ = 0;
};

std::vector<XmlElement> children_named(XmlElement parent, std::string_view name) {
  std::vector<XmlElement> found;
  std::copy_if(parent.begin(), parent.end(), std::back_inserter(found),
               [&](XmlElement child) { return name_of(child) == name; });
  return found;
}

XmlElement first_named(XmlElement parent, std::string_view name) {
  return parent.find_child([&](XmlElement child) { return name_of(child) == name; });
}

/// Plain, or in runs of different styles.
std::string rich_text(XmlElement item) {
  std::string text = first_named(item, "t").child_value();
  for (const XmlElement run : children_named(item, "r")) {
    text += first_named(run, "t").child_value();
  }
  return text;
}

/// Zero for "A7", and 27 for "AB7".
std::size_t column_of(std::string_view reference) {
  const std::string_view letters = reference.substr(0, reference.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ"));
  if (letters.empty() || letters.size() > 3) {
    throw InputError(fmt::format("'{}' is not the place of a cell", reference));
  }
  std::size_t column = 0;
  for (const char letter : letters) {
    column = column * 26 + (letter - 'A' + 1);
  }
  return column - 1;
}

class XlsxReader {
 public:
  explicit XlsxReader(std::string_view bytes) : archive_(bytes) {}

  Workbook read() && {
    if (!archive_.has("xl/workbook.xml")) {
      throw InputError(archive_.has("content.xml") ? "this is an OpenDocument file; save it as .xlsx or CSV"
                                                   : "this is a zip archive, and no .xlsx workbook; unpack it first");
    }
    std::map<std::string, std::string> parts;
    const pugi::xml_document relations = archive_.xml("xl/_rels/workbook.xml.rels");
    for (const XmlElement relation : children_named(relations.document_element(), "Relationship")) {
      const std::string target = relation.attribute("Target").value();
      const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      parts[relation.attribute("Id").value()] = part;
      if (std::string_view(relation.attribute("Type").value()).ends_with("/sharedStrings")) {
        const pugi::xml_document table = archive_.xml(part);
        std::ranges::transform(children_named(table.document_element(), "si"), std::back_inserter(strings_), rich_text);
      }
    }
    Workbook book;
    const pugi::xml_document index = archive_.xml("xl/workbook.xml");
    for (const XmlElement sheet : children_named(first_named(index.document_element(), "sheets"), "sheet")) {
      const auto id =
          sheet.find_attribute([](pugi::xml_attribute one) { return std::string_view(one.name()).ends_with(":id"); });
      book.sheets.push_back({sheet.attribute("name").value(), rows_of(archive_.xml(parts[id.value()]))});
    }
    return book;
  }

 private:
  std::string value_of(XmlElement cell) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view value = first_named(cell, "v").child_value();
    std::string text(value);
    if (type == "inlineStr") {
      text = rich_text(first_named(cell, "is"));
    } else if (type == "s") {
      text = strings_.at(parse_integer(value, 0, std::ssize(strings_) - 1));
    } else if (value.empty() && type != "str" && !first_named(cell, "f").empty()) {
      // An empty cell would silently read as no demand. This text, like Excel's own errors, is refused if the cell is
      // used.
      text = "#FORMULA WITH NO SAVED RESULT";
    }
    return text;
  }

  std::vector<Sheet::Row> rows_of(const pugi::xml_document& sheet) {
    constexpr std::int64_t last_row = 1 << 20;
    std::vector<Sheet::Row> rows;
    std::int64_t number = 0;
    for (const XmlElement listed : children_named(first_named(sheet.document_element(), "sheetData"), "row")) {
      const auto place = listed.attribute("r");
      number = place.empty() ? number + 1 : parse_integer(place.value(), number + 1, last_row);
      Sheet::Row row{static_cast<std::size_t>(number)};
      std::size_t column = 0;
      for (const XmlElement cell : children_named(listed, "c")) {
        column = cell.attribute("r").empty() ? column : column_of(cell.attribute("r").value());
        writer_.set(row, column++, value_of(cell));
      }
      if (!row.cells.empty()) {
        rows.push_back(std::move(row));
      }
    }
    return rows;
  }

  Archive archive_;
  std::vector<std::string> strings_;
  CellWriter writer_;
};

}  // namespace

Workbook read_xlsx(std::string_view bytes) { return XlsxReader(bytes).read(); }

}  // namespace gmpls
