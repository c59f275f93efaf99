// Rates, lengths and delays on their way in. A number's own unit comes first, then one that its file names, then the
// user's option, and last the default: Mbit/s, km or ms.
#pragma once

#include <optional>
#include <string_view>

#include "lib/formats/read.h"
#include "lib/formats/source.h"

namespace gmpls {

/// Whether the text ends in its number, with no unit after it.
bool is_bare(std::string_view amount);

/// Each method throws InputError. `named` is the unit that the file names, if it does.
class Quantities {
 public:
  explicit Quantities(const ReadOptions& options) : options_(options) {}

  Rate capacity(std::size_t line, std::string_view text, std::optional<Rate> named = {},
                DecimalMark mark = DecimalMark::usually_point);
  Rate traffic(std::size_t line, std::string_view text, std::optional<Rate> named = {},
               DecimalMark mark = DecimalMark::usually_point);
  double length(std::string_view text, std::optional<double> named = {},
                DecimalMark mark = DecimalMark::usually_point) const;
  double delay(std::string_view text, std::optional<double> named = {},
               DecimalMark mark = DecimalMark::usually_point) const;

  /// Each warns if the rates that were taken for Mbit/s are unlikely to be.
  void warn_of_unlikely_capacities(Source& source) const;
  void warn_of_unlikely_traffic(Source& source) const;

 private:
  /// The greatest of the rates whose unit was assumed.
  struct Assumed {
    Rate rate;
    std::size_t line = 0;
  };

  static Rate read_rate(std::size_t line, std::string_view text, std::optional<Rate> unit, DecimalMark mark,
                        Assumed& greatest);

  const ReadOptions& options_;
  Assumed capacity_;
  Assumed traffic_;
};

}  // namespace gmpls
