// `gmplsctl whatif`: fails each link, node or risk group in turn, on a simulated copy of the network. It sends a packet
// along each LSP with the PCE frozen, to see what protection saves, and again after the PCE has rerouted what it can.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "lib/network/risks.h"
#include "lib/sim/replica.h"

namespace gmpls::sim {

/// From "links", "nodes" or "srlgs". Throws InputError.
Risk::Kind parse_failures(std::string_view text);

/// Hears how many failures have been tried, and how many there are. It may throw, to end the work.
using OnFailureTried = std::function<void(std::size_t, std::size_t)>;

/// The document of `gmplsctl whatif`.
nlohmann::ordered_json what_if(const Blueprint& blueprint, Risk::Kind kind, const Registry& registry,
                               const PreferenceRegistry& preferences, const OnFailureTried& progress);

}  // namespace gmpls::sim
