// What `plan --csv` and `plan --html` write. `data` is the command's JSON.
#pragma once

#include <string>
#include <vector>

#include "daemon/ctl/offline/planned.h"
#include "daemon/ctl/output.h"

namespace gmpls::ctl {

/// The lines of the summary.
std::vector<Column> plan_summary_columns();
std::vector<Column> blocked_columns();
/// A table of the LSPs, with a row for each leaf of a tree.
Section route_section();

std::string plan_csv(const Json& data);
std::string plan_html(const Json& data, const Planned& planned);

}  // namespace gmpls::ctl
