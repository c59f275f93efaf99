#pragma once

#include <optional>
#include <string_view>

#include "lib/formats/readers.h"

namespace gmpls {

/// What SNDlib's fields mean, for both its native and its XML form. Nodes and links come before demands.
class SndlibModel {
 public:
  explicit SndlibModel(Reading& reading) : reading_(reading), graph_(reading.graph_builder()) {
    reading.coordinates = Coordinates::unspecified;
  }

  /// Each throws InputError. An absent field is empty.
  void set_unit(std::size_t line, std::string_view unit);
  void add_node(std::size_t line, std::string_view id, std::string_view x, std::string_view y);
  void add_link(std::size_t line, std::string_view from, std::string_view to, std::string_view capacity);
  void add_demand(std::size_t line, std::string_view id, std::string_view from, std::string_view to,
                  std::string_view routing_unit, std::string_view value, std::string_view max_path_length);
  void finish();

 private:
  void build_network();

  Reading& reading_;
  GraphBuilder graph_;
  std::optional<DemandBuilder> demands_;
  std::optional<Rate> unit_;
  bool warned_of_path_length_ = false;
};

}  // namespace gmpls
