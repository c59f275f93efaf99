// The netns driver: a network namespace for each node, and a veth pair for each link. Nothing joins them to the host.
#pragma once

#include "daemon/ctl/lab/layout.h"

namespace gmpls::ctl {

/// Reserved for tests of network devices by RFC 2544.
inline constexpr Ipv4 namespace_base{0xc6120000};

/// Gives each node's namespace a name that no other lab has.
void name_namespaces(Lab& lab);
void make_namespaces(const Lab& lab, const Network& network, const Layout& layout);
void remove_namespaces(const Lab& lab);

}  // namespace gmpls::ctl
