// Keeps a node's links in step with the interfaces that its config lists.
//
// What was found is kept: a link whose device loses its address is down, not gone, and a neighbour on a LAN stays one
// when the routes through it go.
#pragma once

#include "daemon/host/ip_tables.h"

namespace gmpls::host {

class FoundLinks {
 public:
  /// Who is a neighbour on a LAN.
  enum class Neighbours : std::uint8_t {
    /// The gateways of routes, and those given to `heard`.
    routers,
    /// The ARP table's hosts too. A switch hears no RSVP, and must have a port for whomever its daemon has heard.
    all_hosts
  };
  /// A link is never given other addresses: it is left out in one call, and back in the next.
  using Adopt = std::function<void(std::vector<LinkConfig>)>;

  /// Sets `links` at once. Later it calls `adopt`, which must set them. Both references must outlive it.
  FoundLinks(Loop& loop, const LinkSources& sources, std::vector<LinkConfig>& links, Neighbours neighbours,
             Adopt adopt);

  /// The links that a reload would bring.
  std::vector<LinkConfig> links_for(const LinkSources& sources);
  /// For RSVP from one that is no neighbour yet. If it may be one, its link is adopted before this returns.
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
