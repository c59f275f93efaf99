#pragma once

#include <string>

#include "lib/formats/read.h"

namespace gmpls {

/// The project's YAML. read_network gives back the same network, rules and demands.
std::string write_yaml(const NetworkFile& file);

}  // namespace gmpls
