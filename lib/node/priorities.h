#pragma once

#include <array>

#include "lib/network/rate.h"

namespace gmpls {

/// A bandwidth for each setup priority, from 0, the highest.
using RateByPriority = std::array<Rate, 8>;

}  // namespace gmpls
