// Has FRR advertise the bandwidth that a node's links have left. It sets zebra's link parameters, from which both OSPF
// and IS-IS take it.
#pragma once

#include <map>

#include "daemon/frr/settings.h"
#include "daemon/frr/vty.h"
#include "lib/base/ipv4.h"

namespace gmpls::frr {

class Advertiser {
 public:
  struct Link {
    Ipv4 local_address;
    Rate capacity;
    RateByPriority reserved;
  };
  /// Gives the links to advertise, as they are now.
  using Source = std::function<std::vector<Link>()>;

  Advertiser(Loop& loop, const AdvertiserSettings& settings, Source source);

 private:
  struct Offer {
    Rate capacity;
    igp::Advertisement advertisement;
  };

  void look_if_due();
  std::map<std::string, Offer> offers_by_device() const;
  void send_next();
  void send(const std::string& device, const Offer& offer, bool raise_maximum);
  void complain(const std::string& device, const std::string& why);

  igp::Damping damping_;
  Source source_;
  Vty vty_;
  Alarm look_;
  TimePoint next_look_;
  /// These three are by the name of the device.
  std::map<std::string, Offer> waiting_;
  std::map<std::string, Offer> advertised_;
  std::map<std::string, std::string> logged_faults_;
};

}  // namespace gmpls::frr
