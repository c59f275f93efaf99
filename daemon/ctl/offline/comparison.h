// The views of what `compare` found. Each is made from its JSON, so none can disagree with another.
#pragma once

#include <string>
#include <vector>

#include "daemon/ctl/output.h"
#include "lib/network/network.h"

namespace gmpls::ctl {

std::vector<Section> comparison_sections(const Json& data);
/// A row for each result, with rates in bit/s.
std::string comparison_csv(const Json& data);
std::string comparison_html(const Json& data, const Network& network);

}  // namespace gmpls::ctl
