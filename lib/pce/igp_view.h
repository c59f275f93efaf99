// What the PCE remembers of the IGP's database. igp.h keeps it up to date.
#pragma once

#include <map>

#include "lib/base/time.h"
#include "lib/igp/database.h"

namespace gmpls::pce {

struct IgpView {
  /// Bandwidth that other routers' LSPs have reserved on a fibre: what the IGP advertises, less what the PCE booked.
  struct Foreign {
    Rate rate;
    std::optional<Rate> advertised;
    Rate booked;
    TimePoint booked_since;
  };

  struct Fibre {
    Ipv4 router_id;
    igp::TeLink link;
    /// When the IGP stopped advertising it.
    TimePoint withdrawn = never;
    Foreign foreign;
  };

  bool is_withdrawn(Ipv4 local, Ipv4 remote) const {
    const auto found = fibres.find(local);
    return found != fibres.end() && found->second.withdrawn != never && found->second.link.remote == remote;
  }

  /// By the address at which each starts.
  std::map<Ipv4, Fibre> fibres;
  /// The names of the ordinary routers whose links come from the IGP, by router id.
  std::map<Ipv4, std::string> routers;
  /// The last database had no link.
  bool empty = true;
  /// The routing daemon was away, and has not been heard since.
  bool interrupted = false;
  /// After the routing daemon restarts, its database takes time to fill. Until this time, a missing link is not down.
  TimePoint refilled_by;
};

}  // namespace gmpls::pce
