// The papers' statistics of a plan, as JSON and as text.
#pragma once

#include "daemon/ctl/command.h"
#include "daemon/ctl/offline/planned.h"
#include "lib/report/statistics.h"

namespace gmpls::ctl {

/// --packet-mix, --fixed-bits and --guard-bits.
Options header_options();
HeaderModel read_header_model(const Arguments& arguments);

Json statistics_json(const Planned& planned, const HeaderModel& model);

/// For data that has them under "statistics". Without `tables`, only the single figures.
std::vector<Section> statistics_sections(bool tables);

/// 0.00186 as "0.19%".
std::string as_fine_percent(const Json& value);
/// The break-even ratio of some statistics: a percentage, "always" or "never".
std::string as_break_even(const Json& statistics);

}  // namespace gmpls::ctl
