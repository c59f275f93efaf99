// The long lists of a JSON document. They are held as text, or not at all, since JSON values are large and slow.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "lib/plan/json_sink.h"

namespace gmpls {

class JsonLists {
 public:
  using AddRow = std::function<void(const JsonFields&)>;
  using Source = std::function<void(const AddRow&)>;

  /// `list` is a field of the document's top level. The row becomes text at once.
  void add(std::string_view list, const JsonFields& row);
  /// For rows that are not held at all: `source` gives them while the document is written.
  void set_source(std::string_view list, Source source);

  /// The document on one line, with these rows in place of its lists of the same names.
  void write(const nlohmann::ordered_json& document, const std::function<void(std::string_view)>& out) const;

 private:
  struct List {
    /// Of bounded size, so that none is copied to make it longer.
    std::vector<std::string> pieces;
    Source source;
  };

  List& list_named(std::string_view name);

  std::map<std::string, List, std::less<>> lists_;
};

}  // namespace gmpls
