#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lib/formats/read.h"

namespace gmpls {

/// The project's YAML. read_network gives back the same network, rules and demands.
std::string write_yaml(const NetworkFile& file);

/// The demands alone. read_demands gives them back.
std::string write_demand_csv(const Network& network, const std::vector<Demand>& demands);

/// A drawing for Graphviz, from which read_network gives back the nodes and links. Where the two fibres of some link
/// differ, each fibre is an arrow.
std::string write_dot(const Network& network);

/// The names that write_as takes.
std::vector<std::string> output_formats();
/// The format that a file's ending asks for, or "yaml".
std::string output_format_for(std::string_view file_name);
std::string write_as(std::string_view format, const NetworkFile& file);

}  // namespace gmpls
