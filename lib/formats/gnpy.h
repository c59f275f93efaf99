#pragma once

#include <string_view>

#include "lib/formats/readers.h"

namespace gmpls {

/// Makes demands of GNPy's requests, from JSON or from a workbook. Create it once the file's own network is read.
class GnpyRequests {
 public:
  struct Request {
    std::size_t line = 0;
    std::string_view id;
    /// Each is a site, or its transceiver as in "trx Paris".
    std::string_view from;
    std::string_view to;
    Rate bandwidth;
    bool bidirectional = false;
    /// It names nodes to pass, or requests to keep apart from.
    bool constrained = false;
  };

  explicit GnpyRequests(Reading& reading) : reading_(reading), demands_(reading.demand_builder()) {}

  /// Throws InputError.
  void add(const Request& request);
  void finish() { reading_.file.demands = demands_.finish(); }

 private:
  NodeId node(std::string_view name);

  Reading& reading_;
  DemandBuilder demands_;
  bool warned_of_constraints_ = false;
};

}  // namespace gmpls
