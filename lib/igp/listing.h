// The lines of FRR's listings. Each value throws InputError, with the line, if it is not of that kind.
#pragma once

#include "lib/igp/database.h"

namespace gmpls::igp {

class ListingLine {
 public:
  explicit ListingLine(std::string_view text);

  /// What stands before the first colon, or all of a line that has none.
  std::string_view key() const { return key_; }
  /// What follows the colon.
  std::string_view rest() const { return rest_; }
  /// The spaces before it.
  std::size_t indent() const { return indent_; }

  /// These read the first word after `label`, or after the key.
  std::string_view word(std::string_view label = "") const;
  Ipv4 address() const;
  /// Decimal, or hexadecimal after 0x.
  std::uint32_t number(std::string_view label = "") const;
  /// Given in bytes a second.
  Rate rate(std::string_view label = "") const;

 private:
  [[noreturn]] void fail(std::string_view wanted) const;

  std::string_view text_;
  std::string_view key_;
  std::string_view rest_;
  std::size_t indent_;
};

/// Without those that are blank.
std::vector<ListingLine> lines_of(std::string_view listing);

/// Takes the line if it is one of the attributes that both protocols list alike.
void read_te_attribute(const ListingLine& line, TeLink& link);

}  // namespace gmpls::igp
