// A network namespace for each node, and a veth pair for each link. Nothing joins them to the host.
#pragma once

#include "daemon/ctl/lab/layout.h"

namespace gmpls::ctl {

/// For the node's namespace or container: a name that no other lab has.
std::string unique_name(const LabNode& node);

/// Makes a namespace for each node that has none, for the netns driver. As root they are named. Otherwise they belong
/// to a user namespace, and a process keeps each alive.
void make_namespaces(Lab& lab);
void remove_namespaces(const Lab& lab);

/// Adds the links and the addresses, however the namespaces were made.
void wire_namespaces(const Lab& lab, const Network& network, const Layout& layout);
/// The same for a node, and for a link, that joins a running lab.
void wire_node(const LabNode& node, Ipv4 router_id);
void wire_link(const LabNode& one, const LinkConfig& at_one, const LabNode& other, const LinkConfig& at_other);
/// Deletes the link's veth pair, by either end. Does nothing if the device has gone.
void unwire_link(const LabNode& node, PortId port);

}  // namespace gmpls::ctl
