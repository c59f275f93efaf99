#include "lib/formats/compound_file.h"

#include "lib/network/input_error.h"

namespace gmpls {
namespace {

/// Sector numbers from this one up are marks, such as the end of a chain.
constexpr std::uint64_t first_mark = 0xfffffffa;

/// Sectors of one size, and the table that gives the next of each.
struct Sectors {
  std::string_view bytes;
  std::size_t size = 0;
  std::string table;

  std::string_view at(std::uint64_t number) const {
    if (number * size >= bytes.size()) {
      fail_as_damaged();
    }
    return bytes.substr(number * size, size);
  }

  std::string chain(std::uint64_t first) const {
    std::string joined;
    for (std::uint64_t number = first; number < first_mark; number = little_endian(table, 4 * number, 4)) {
      if (joined.size() > bytes.size()) {
        fail_as_damaged();
      }
      joined += at(number);
    }
    return joined;
  }
};

Sectors main_sectors(std::string_view file) {
  const std::uint64_t shift = little_endian(file, 30, 2);
  if ((shift != 9 && shift != 12) || file.size() < std::size_t{1} << shift) {
    fail_as_damaged();
  }
  const std::size_t size = std::size_t{1} << shift;
  Sectors sectors{file.substr(size), size};
  // The header lists the table's first sectors. Each further list ends in the number of the next.
  std::string listed(file.substr(76, 436));
  for (std::uint64_t next = little_endian(file, 68, 4); next < first_mark && listed.size() < file.size();) {
    listed += sectors.at(next).substr(0, size - 4);
    next = little_endian(sectors.at(next), size - 4, 4);
  }
  for (std::size_t at = 0; at < listed.size() && sectors.table.size() < file.size(); at += 4) {
    if (const std::uint64_t number = little_endian(listed, at, 4); number < first_mark) {
      sectors.table += sectors.at(number);
    }
  }
  return sectors;
}

}  // namespace

void fail_as_damaged() { throw InputError("this .xls workbook is damaged, or was cut short"); }

std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t size) {
  if (offset + size > bytes.size()) {
    fail_as_damaged();
  }
  std::uint64_t number = 0;
  for (std::size_t byte = size; byte-- > 0;) {
    number = number << 8U | static_cast<unsigned char>(bytes[offset + byte]);
  }
  return number;
}

std::optional<std::string> compound_stream(std::string_view file, std::string_view name) {
  constexpr std::size_t entry_size = 128;
  constexpr std::size_t start_field = 116;
  constexpr std::size_t size_field = 120;
  constexpr std::size_t small_sector_size = 64;
  std::string wide_name;
  for (const char letter : name) {
    wide_name += {letter, '\0'};
  }
  wide_name.append(2, '\0');
  const Sectors sectors = main_sectors(file);
  const std::string directory = sectors.chain(little_endian(file, 48, 4));
  for (std::size_t at = 0; at < directory.size(); at += entry_size) {
    if (!std::string_view(directory).substr(at).starts_with(wide_name)) {
      continue;
    }
    const std::uint64_t start = little_endian(directory, at + start_field, 4);
    const std::uint64_t size = little_endian(directory, at + size_field, 4);
    if (size >= little_endian(file, 56, 4)) {
      return sectors.chain(start).substr(0, size);
    }
    // A small stream lies in smaller sectors, inside the stream of the directory's first entry.
    const std::string holder = sectors.chain(little_endian(directory, start_field, 4));
    return Sectors{holder, small_sector_size, sectors.chain(little_endian(file, 60, 4))}.chain(start).substr(0, size);
  }
  return std::nullopt;
}

}  // namespace gmpls
