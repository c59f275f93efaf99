// Limits set across a whole network.
#pragma once

#include <string_view>

#include "lib/network/network.h"

namespace gmpls {

void set_capacity(Network& network, Rate capacity);

/// Lets each node hold ceil(factor x degree) labels. Parallel links each count towards the degree.
void set_label_factor(Network& network, double factor);

/// Throws InputError unless it is a number above zero.
double parse_label_factor(std::string_view text);

}  // namespace gmpls
