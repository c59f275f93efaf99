// A network namespace for each node, and a veth pair for each link. Nothing joins them to the host.
#pragma once

#include "daemon/ctl/lab/layout.h"

namespace gmpls::ctl {

/// For the node's namespace or container: a name that no other lab has.
std::string unique_name(const LabNode& node);

/// The netns driver's. Root's have names. Anyone else's belong to a user namespace, and a process holds them open.
void make_namespaces(Lab& lab);
void remove_namespaces(const Lab& lab);

/// Adds the links and the addresses, however the namespaces were made.
void wire_namespaces(const Lab& lab, const Network& network, const Layout& layout);

}  // namespace gmpls::ctl
