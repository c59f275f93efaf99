// A TE LSA gives a link's attributes, and may outlast its adjacency. The router LSA says whether the link is up.
#include <map>

#include "lib/igp/listing.h"
#include "lib/igp/pairing.h"

namespace gmpls::igp {
namespace {

/// RFC 2328 section 14: an LSA of this age is being withdrawn.
constexpr std::uint32_t max_age = 3600;

struct Lsa {
  std::uint32_t age = 0;
  Ipv4 router;
  std::vector<ListingLine> lines;
};

std::vector<Lsa> live_lsas(std::string_view listing) {
  std::vector<Lsa> lsas;
  for (const ListingLine& line : lines_of(listing)) {
    if (line.key() == "LS age") {
      lsas.push_back({line.number()});
    } else if (!lsas.empty() && line.key() == "Advertising Router") {
      lsas.back().router = line.address();
    } else if (!lsas.empty()) {
      lsas.back().lines.push_back(line);
    }
  }
  std::erase_if(lsas, [](const Lsa& lsa) { return lsa.age == max_age; });
  return lsas;
}

/// RFC 2328 section 12.4.1: an interface is listed in this way only while it has a full neighbour.
struct Adjacency {
  /// The neighbour's router id, or on a LAN the designated router's address.
  Ipv4 link_id;
  bool lan = false;
  std::uint32_t cost = 1;
};

/// By router and address.
using Adjacencies = std::map<std::pair<Ipv4, Ipv4>, Adjacency>;

void read_adjacencies(const Lsa& lsa, Adjacencies& adjacencies) {
  std::optional<Adjacency> adjacency;
  Ipv4 address;
  for (const ListingLine& line : lsa.lines) {
    if (line.key() == "Link connected to") {
      adjacency.reset();
      if (const bool lan = line.rest() == "a Transit Network"; lan || line.rest().ends_with("(point-to-point)")) {
        adjacency = Adjacency{.lan = lan};
      }
    } else if (adjacency && line.key().starts_with("(Link ID)")) {
      adjacency->link_id = line.address();
    } else if (adjacency && line.key().starts_with("(Link Data)")) {
      address = line.address();
    } else if (adjacency && line.key() == "TOS 0 Metric") {
      adjacency->cost = line.number();
      adjacencies[{lsa.router, address}] = *adjacency;
    }
  }
}

/// RFC 3630 section 2.4.2: an LSA describes one link. Nothing if it is of another kind, or the link is down.
std::optional<AdvertisedEnd> end_in(const Lsa& lsa, const Adjacencies& adjacencies) {
  AdvertisedEnd end{lsa.router};
  std::string_view heading;
  for (const ListingLine& line : lsa.lines) {
    if (line.key() == "#0" && heading.starts_with("Local Interface IP")) {
      end.link.local = line.address();
    } else if (line.key() == "#0" && heading.starts_with("Remote Interface IP")) {
      end.link.remote = line.address();
    }
    heading = line.key();
  }
  const auto found = adjacencies.find({lsa.router, end.link.local});
  if (found == adjacencies.end()) {
    return std::nullopt;
  }
  const Adjacency& adjacency = found->second;
  end.link.metric = adjacency.cost;
  for (const ListingLine& line : lsa.lines) {
    read_te_attribute(line, end.link);
  }
  end.segment = segment_between(lsa.router, adjacency.link_id);
  if (adjacency.lan) {
    end.segment = to_string(adjacency.link_id);
    end.link.remote = {};
  }
  return end;
}

/// Parallel links have their two routers in common, so only their addresses tell them apart.
void separate_parallel_links(std::vector<AdvertisedEnd>& ends) {
  std::map<std::pair<std::string, Ipv4>, Ipv4> far_addresses;
  for (const AdvertisedEnd& end : ends) {
    // RFC 3630 section 2.5.4. It is optional, and one end's word is enough.
    if (end.link.remote != Ipv4{}) {
      far_addresses[{end.segment, end.link.local}] = end.link.remote;
      far_addresses.try_emplace({end.segment, end.link.remote}, end.link.local);
    }
  }
  for (AdvertisedEnd& end : ends) {
    if (const auto far = far_addresses.find({end.segment, end.link.local}); far != far_addresses.end()) {
      end.segment += " " + segment_between(end.link.local, far->second);
    }
  }
}

}  // namespace

Database read_ospf(std::string_view router_lsas, std::string_view opaque_lsas) {
  Adjacencies adjacencies;
  for (const Lsa& lsa : live_lsas(router_lsas)) {
    read_adjacencies(lsa, adjacencies);
  }
  std::vector<AdvertisedEnd> ends;
  std::map<Ipv4, Ipv4> te_router_ids;
  for (const Lsa& lsa : live_lsas(opaque_lsas)) {
    // RFC 3630 section 2.4.1: the address for signalling, which need not be OSPF's own router id.
    for (const ListingLine& line : lsa.lines) {
      if (line.key() == "Router-Address" && line.address() != Ipv4{}) {
        te_router_ids[lsa.router] = line.address();
      }
    }
    if (auto end = end_in(lsa, adjacencies)) {
      ends.push_back(std::move(*end));
    }
  }
  for (AdvertisedEnd& end : ends) {
    end.router_id = te_router_ids.try_emplace(end.router_id, end.router_id).first->second;
  }
  separate_parallel_links(ends);
  return pair_ends(ends);
}

}  // namespace gmpls::igp
