#include "lib/formats/lines.h"

#include <algorithm>

#include "lib/network/number.h"

namespace gmpls {

bool Lines::next() {
  while (!rest_.empty()) {
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    line_ = trim(rest_.substr(0, end));
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    ++number_;
    if (!line_.empty() && line_.front() != '#') {
      return true;
    }
  }
  line_ = {};
  return false;
}

const std::vector<std::string_view>& Lines::words() {
  const auto is_gap = [](char letter) { return letter == ' ' || letter == '\t'; };
  // No format has this many fields, so the rest of a huge line need not be cut up.
  constexpr std::size_t most = 64;
  words_.clear();
  for (const char* start = line_.begin(); start != line_.end() && words_.size() < most;) {
    const char* end = std::find_if(start, line_.end(), is_gap);
    words_.emplace_back(start, end);
    start = std::find_if_not(end, line_.end(), is_gap);
  }
  return words_;
}

}  // namespace gmpls
