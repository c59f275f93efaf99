// An .xls workbook of Excel 97 or later ([MS-XLS]): a stream of records, of which only those of cells are read.
// Debian's library for it, FreeXL, crashes on damaged files.
#include <bit>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "lib/formats/compound_file.h"
#include "lib/formats/text.h"
#include "lib/formats/workbook.h"

namespace gmpls {
namespace {

enum class RecordType : std::uint16_t {
  formula = 0x0006,
  end = 0x000a,
  password = 0x002f,
  continuation = 0x003c,
  sheet = 0x0085,
  short_numbers = 0x00bd,
  shared_strings = 0x00fc,
  shared_label = 0x00fd,
  number = 0x0203,
  label = 0x0204,
  boolean_or_error = 0x0205,
  formula_text = 0x0207,
  short_number = 0x027e,
  begin = 0x0809,
};

/// Reads one record's fields in order, on into the records that continue it.
class Record {
 public:
  /// Takes the record from the front of the stream.
  explicit Record(std::string_view& stream) : type_(static_cast<RecordType>(little_endian(stream, 0, 2))) {
    do {
      parts_.push_back(stream.substr(4, little_endian(stream, 2, 2)));
      stream.remove_prefix(4 + parts_.back().size());
    } while (stream.size() >= 4 && static_cast<RecordType>(little_endian(stream, 0, 2)) == RecordType::continuation);
  }

  RecordType type() const { return type_; }
  std::size_t left_in_part() const { return parts_[part_].size(); }

  std::uint64_t take(std::size_t size) {
    move_on();
    const std::uint64_t number = little_endian(parts_[part_], 0, size);
    parts_[part_].remove_prefix(size);
    return number;
  }

  /// A count of characters in `count_size` bytes, flags, and the characters in Latin-1 or UTF-16.
  std::string take_text(std::size_t count_size) {
    const std::uint64_t count = take(count_size);
    std::uint64_t flags = take(1);
    const std::uint64_t styles = (flags & 8U) != 0 ? take(2) : 0;
    const std::uint64_t phonetics = (flags & 4U) != 0 ? take(4) : 0;
    std::string text;
    char32_t high_surrogate = 0;
    for (std::uint64_t left = count; left > 0; --left) {
      // A continuation starts by saying again how wide the characters are.
      flags = move_on() ? take(1) : flags;
      const auto unit = static_cast<char32_t>(take((flags & 1U) + 1));
      const bool is_low = (unit & 0xfc00U) == 0xdc00U && high_surrogate != 0;
      text += to_utf8(is_low ? 0x10000 + ((high_surrogate & 0x3ffU) << 10U) + (unit & 0x3ffU) : unit);
      high_surrogate = (unit & 0xfc00U) == 0xd800U ? unit : 0;
    }
    for (std::uint64_t left = 4 * styles + phonetics; left > 0; --left) {
      take(1);
    }
    return text;
  }

 private:
  bool move_on() {
    const bool spent = parts_[part_].empty() && part_ + 1 < parts_.size();
    part_ += spent ? 1 : 0;
    return spent;
  }

  RecordType type_;
  std::vector<std::string_view> parts_;
  std::size_t part_ = 0;
};

/// Thirty bits of an integer or of a double, perhaps in hundredths.
std::string short_number(std::uint64_t bits) {
  const double value = (bits & 2U) != 0 ? static_cast<double>(static_cast<std::int32_t>(bits) >> 2)
                                        : std::bit_cast<double>((bits & ~3ULL) << 32U);
  return fmt::format("{}", (bits & 1U) != 0 ? value / 100 : value);
}

class XlsReader {
 public:
  explicit XlsReader(std::string_view stream) : stream_(stream) {}

  Workbook read() && {
    Workbook book;
    std::vector<std::uint64_t> starts;
    std::string_view rest = stream_;
    for (Record record(rest); record.type() != RecordType::end; record = Record(rest)) {
      if (record.type() == RecordType::password) {
        throw InputError("the workbook has a password; save it without one");
      }
      if (record.type() == RecordType::sheet) {
        starts.push_back(record.take(4));
        record.take(2);
        book.sheets.push_back({record.take_text(1)});
      } else if (record.type() == RecordType::shared_strings) {
        record.take(4);
        for (std::uint64_t left = record.take(4); left > 0; --left) {
          strings_.push_back(record.take_text(2));
        }
      }
    }
    for (std::size_t sheet = 0; sheet < starts.size(); ++sheet) {
      book.sheets[sheet].rows = rows_from(starts[sheet]);
    }
    return book;
  }

 private:
  std::vector<Sheet::Row> rows_from(std::uint64_t start) {
    std::string_view rest = stream_.substr(std::min<std::size_t>(start, stream_.size()));
    // A chart inside the sheet has a beginning and an end of its own.
    int depth = 0;
    do {
      Record record(rest);
      depth += record.type() == RecordType::begin ? 1 : record.type() == RecordType::end ? -1 : 0;
      if (depth == 1) {
        read_cells(record);
      }
    } while (depth > 0);
    // Sheets do not overlap, so together they are no longer than the stream.
    sheet_bytes_ += stream_.size() - start - rest.size();
    if (sheet_bytes_ > stream_.size()) {
      fail_as_damaged();
    }
    std::vector<Sheet::Row> rows;
    for (auto& [number, row] : std::exchange(rows_, {})) {
      if (!row.cells.empty()) {
        rows.push_back({number + 1, std::move(row.cells)});
      }
    }
    return rows;
  }

  void read_cells(Record& record) {
    const auto take_place = [&] {
      row_ = record.take(2);
      column_ = record.take(2);
      record.take(2);
    };
    switch (record.type()) {
      case RecordType::number:
        take_place();
        set(fmt::format("{}", std::bit_cast<double>(record.take(8))));
        break;
      case RecordType::short_number:
      case RecordType::short_numbers:
        take_place();
        for (set(short_number(record.take(4))); record.left_in_part() > 6; set(short_number(record.take(4)))) {
          record.take(2);
          ++column_;
        }
        break;
      case RecordType::shared_label: {
        take_place();
        const std::uint64_t position = record.take(4);
        if (position >= strings_.size()) {
          fail_as_damaged();
        }
        set(strings_[position]);
        break;
      }
      case RecordType::label:
        take_place();
        set(record.take_text(2));
        break;
      case RecordType::boolean_or_error:
        take_place();
        set(std::string(no_value));
        break;
      case RecordType::formula:
        take_place();
        set_result(record.take(8));
        break;
      case RecordType::formula_text:
        set(record.take_text(2));
        break;
      default:
        break;
    }
  }

  /// A formula's saved result is a double, unless its top bytes mark another kind. A text comes in the next record.
  void set_result(std::uint64_t bits) {
    const std::uint64_t kind = bits & 0xffU;
    if (bits >> 48U != 0xffff) {
      set(fmt::format("{}", std::bit_cast<double>(bits)));
    } else if (kind == 1 || kind == 2) {
      set(std::string(no_value));
    }
  }

  void set(std::string text) { writer_.set(rows_[row_], column_, std::move(text)); }

  static constexpr std::string_view no_value = "#NEITHER TEXT NOR A NUMBER";

  std::string_view stream_;
  std::vector<std::string> strings_;
  CellWriter writer_;
  std::map<std::size_t, Sheet::Row> rows_;
  std::size_t row_ = 0;
  std::size_t column_ = 0;
  std::size_t sheet_bytes_ = 0;
};

}  // namespace

Workbook read_xls(std::string_view bytes) {
  if (const auto stream = compound_stream(bytes, "Workbook")) {
    return XlsReader(*stream).read();
  }
  if (compound_stream(bytes, "EncryptedPackage")) {
    throw InputError("the workbook has a password; save it without one");
  }
  throw InputError("this Office document is no workbook of Excel 97 or later; save it as .xlsx or CSV");
}

}  // namespace gmpls
