// What can be judged only once a whole file has been read.
#pragma once

#include "lib/formats/readers.h"

namespace gmpls {

/// Decides whether the nodes' positions really are longitudes and latitudes.
void settle_coordinates(Reading& reading);

/// Warns of a length or a delay that no link on earth has.
void warn_of_unlikely_distances(Reading& reading);

/// Adds the way back to each demand if that was asked for, and otherwise warns if the file seems to mean it.
void settle_demand_directions(Reading& reading);

/// Throws FileError if the file is of a kind that is known but not read.
void refuse_known_format(const Source& source, std::string_view first_line);

}  // namespace gmpls
