// Finds a node's links on the interfaces that its config lists, and follows changes to them.
//
// A link that was found is not forgotten. If its device loses its address, the link is only down. A neighbour on a LAN
// stays a neighbour when the routes through it go.
#pragma once

#include "daemon/host/ip_tables.h"

namespace gmpls::host {

class FoundLinks {
 public:
  /// Who is a neighbour on a LAN.
  enum class Neighbours : std::uint8_t {
    /// The gateways of routes, and those given to `heard`.
    routers,
    /// The hosts in the ARP table too. This is for the switch, which sees no RSVP, and yet needs a port for every
    /// neighbour that its daemon has heard from.
    all_hosts
  };
  /// Takes the new list of links. A link never changes its addresses within one call: it is left out of one, and comes
  /// back with the new addresses in the next.
  using Adopt = std::function<void(std::vector<LinkConfig>)>;

  /// Sets `links` at once. Later it calls `adopt`, which must set them. Both references must outlive it.
  FoundLinks(Loop& loop, const LinkSources& sources, std::vector<LinkConfig>& links, Neighbours neighbours,
             Adopt adopt);

  /// The links that a reload would bring.
  std::vector<LinkConfig> links_for(const LinkSources& sources);
  /// Call when RSVP comes from an unknown sender. If that can be a neighbour, its link is adopted before this returns.
  void heard(Neighbour sender);

 private:
  void read_devices(const std::vector<InterfaceConfig>& interfaces);
  /// Says whether it is a new neighbour.
  bool note(Neighbour neighbour);
  void review();
  void adopt_changes();

  Loop& loop_;
  const LinkSources& sources_;
  const std::vector<LinkConfig>& links_;
  Neighbours neighbours_;
  Adopt adopt_;
  std::map<std::string, Device> devices_;
  /// The devices that are on a LAN, by the kernel's index.
  std::map<unsigned, std::string> lans_;
  /// When the kernel's tables are next read whole.
  TimePoint next_reading_ = never;
  Alarm review_;
  std::optional<TableWatch> watch_;
};

}  // namespace gmpls::host
