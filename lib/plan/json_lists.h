#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <nlohmann/json_fwd.hpp>

namespace gmpls {

/// The long lists of a JSON document. Each row becomes text as it is added, which takes a tenth of the memory.
class JsonLists {
 public:
  /// `list` is a field of the document's top level.
  void add(std::string_view list, const nlohmann::ordered_json& row);
  /// The document on one line, with these rows in place of its lists of the same names. Invalid UTF-8 is replaced.
  std::string text_of(const nlohmann::ordered_json& document) const;

 private:
  std::vector<std::pair<std::string, std::string>> lists_;
};

}  // namespace gmpls
