// The sysctls that MPLS needs. None is ever lowered or turned off, since other software may depend on it.
#pragma once

#include <string>

#include "lib/labels/label.h"

namespace gmpls::kernel {

/// These two throw, with the remedy, if the kernel has no MPLS or the setting is too low and cannot be raised.
void make_room_for_labels(Label highest);
void accept_labels_on(const std::string& device);
/// Throws unless this process may change routes.
void require_right_to_route();

/// These two warn of IP sysctls that will make the kernel drop packets. They leave it to the operator to change them.
void warn_unless_forwarding();
void warn_if_filtering(const std::string& device);

}  // namespace gmpls::kernel
