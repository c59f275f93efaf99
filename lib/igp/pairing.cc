#include "lib/igp/pairing.h"

#include <algorithm>
#include <map>

namespace gmpls::igp {

std::string segment_between(Ipv4 one, Ipv4 other) {
  return to_string(std::min(one, other)) + "-" + to_string(std::max(one, other));
}

Database pair_ends(const std::vector<AdvertisedEnd>& ends) {
  // By address, since IS-IS lists a link once for each level.
  std::map<std::string_view, std::map<Ipv4, const AdvertisedEnd*>> segments;
  for (const AdvertisedEnd& end : ends) {
    if (end.router_id != Ipv4{} && end.link.local != Ipv4{}) {
      segments[end.segment].try_emplace(end.link.local, &end);
    }
  }
  std::map<Ipv4, TeRouter> routers;
  const auto add = [&](const AdvertisedEnd& near, const AdvertisedEnd& far) {
    TeRouter& router = routers.try_emplace(near.router_id, TeRouter{near.router_id, near.hostname}).first->second;
    if (std::ranges::count(router.links, near.link.local, &TeLink::local) == 0) {
      TeLink& link = router.links.emplace_back(near.link);
      link.remote = far.link.local;
      link.remote_router_id = far.router_id;
    }
  };
  for (const auto& [name, members] : segments) {
    const AdvertisedEnd& one = *members.begin()->second;
    const AdvertisedEnd& other = *members.rbegin()->second;
    if (members.size() == 2 && one.router_id != other.router_id) {
      add(one, other);
      add(other, one);
    }
  }
  Database database;
  for (auto& [router_id, router] : routers) {
    std::ranges::sort(router.links, {}, &TeLink::local);
    database.push_back(std::move(router));
  }
  return database;
}

}  // namespace gmpls::igp
