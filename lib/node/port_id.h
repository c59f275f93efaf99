#pragma once

#include "lib/network/ids.h"

namespace gmpls {

/// A node's own id for one of its links, where a LinkId is a fibre of the whole network. The two share a type because
/// the planner and the daemon share the label table.
using PortId = LinkId;

}  // namespace gmpls
