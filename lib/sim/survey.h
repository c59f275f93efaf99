#pragma once

#include "lib/audit/survey.h"
#include "lib/sim/cluster.h"

namespace gmpls::sim {

/// What `gmplsctl audit` would gather. The PCE must be running.
audit::Survey survey_of(Cluster& cluster);

}  // namespace gmpls::sim
