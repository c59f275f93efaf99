// The results of `simulate`, as text, CSV and a page. All are made from its JSON.
#pragma once

#include "daemon/ctl/output.h"

namespace gmpls::ctl {

/// For each curve of a sweep over load: the load at which it blocks `target`, and the gain over `ls`.
Json carried_loads(const Json& results, double target);

std::vector<Section> simulation_sections(const Json& data);
std::string simulation_csv(const Json& data);
std::string simulation_html(const Json& data);

}  // namespace gmpls::ctl
