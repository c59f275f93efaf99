// A router's link-state PDUs come one after another, from fragment 00 on. Its links are Extended Reachability items.
#include <map>

#include "lib/igp/listing.h"
#include "lib/igp/pairing.h"
#include "lib/network/number.h"

namespace gmpls::igp {
namespace {

/// The line that starts a PDU, such as "r2.00-01  *  252  0x00000003  0xd033  1137  0/0/0".
struct PduHeading {
  /// A hostname, cut short if it is long, or a system id.
  std::string_view system;
  bool first_fragment = false;
  /// False for a LAN's pseudonode, and for a PDU that has expired, whose time is in brackets.
  bool of_router = false;
};

std::optional<PduHeading> heading_in(const ListingLine& line) {
  constexpr std::string_view first = ".00-00";
  const std::string_view id = line.key().substr(0, line.key().find(' '));
  if (id.size() <= first.size() || id[id.size() - first.size()] != '.' || id[id.size() - 3] != '-') {
    return std::nullopt;
  }
  const std::string_view ending = id.substr(id.size() - first.size());
  const bool expired = line.key().find('(', id.size()) != std::string_view::npos;
  return PduHeading{id.substr(0, id.size() - first.size()), ending == first, ending.starts_with(".00") && !expired};
}

struct System {
  std::string_view id;
  std::string_view hostname;
  Ipv4 router_id;
  std::vector<AdvertisedEnd> ends;
  /// By length, longest first.
  std::multimap<unsigned, Ipv4, std::greater<>> subnets;
};

void read_subnet(std::string_view prefix, System& system) {
  const std::size_t slash = prefix.find('/');
  const auto address = parse_ipv4(prefix.substr(0, slash));
  if (address && slash != std::string_view::npos && !prefix.ends_with("/32")) {
    system.subnets.emplace(static_cast<unsigned>(parse_integer(prefix.substr(slash + 1), 0, 31)), *address);
  }
}

/// RFC 5305 sections 3 and 4.3. Returns the link that the line starts, if it starts one.
TeLink* read_item(const ListingLine& line, System& system) {
  if (line.key() == "Hostname") {
    system.hostname = line.rest();
  } else if (line.key() == "TE Router ID") {
    system.router_id = line.address();
  } else if (line.key() == "Extended IP Reachability") {
    read_subnet(line.word(), system);
  } else if (line.key() == "Extended Reachability") {
    // Any id that does not end in 00 is that of a LAN's pseudonode.
    const std::string_view lan = line.word().ends_with(".00") ? "" : line.word();
    system.ends.push_back({.link = {.metric = line.number("Metric:")}, .segment = std::string(lan)});
    return &system.ends.back().link;
  }
  return nullptr;
}

void read_link_detail(const ListingLine& line, TeLink& link) {
  if (line.key() == "Local Interface IP Address(es)") {
    link.local = line.address();
  } else if (line.key() == "Remote Interface IP Address(es)") {
    link.remote = line.address();
  } else {
    read_te_attribute(line, link);
  }
}

std::vector<System> systems_in(std::string_view listing) {
  constexpr std::size_t item_indent = 2;
  // Deeper lines are the attributes of other applications (RFC 8919). Only unreserved bandwidth is as deep.
  constexpr std::size_t detail_indent = 4;
  std::vector<System> systems;
  bool in_router = false;
  TeLink* link = nullptr;
  for (const ListingLine& line : lines_of(listing)) {
    if (line.indent() == 0) {
      const auto heading = heading_in(line);
      if (heading && heading->of_router && heading->first_fragment) {
        systems.push_back({heading->system});
      }
      in_router = heading && heading->of_router && !systems.empty() && systems.back().id == heading->system;
      link = nullptr;
    } else if (in_router && line.indent() <= item_indent) {
      link = read_item(line, systems.back());
    } else if (link != nullptr && (line.indent() <= detail_indent || line.key().starts_with('['))) {
      read_link_detail(line, *link);
    }
  }
  return systems;
}

/// FRR sometimes leaves out a link's far address. The other end's advertisement is then used, or else their common
/// subnet.
std::string segment_of(const TeLink& link, const System& system, const std::map<Ipv4, Ipv4>& far_addresses) {
  if (const auto far = far_addresses.find(link.local); far != far_addresses.end()) {
    return segment_between(link.local, far->second);
  }
  for (const auto& [length, subnet] : system.subnets) {
    if (link.local.in_prefix(subnet, length)) {
      return to_string(subnet) + "/" + std::to_string(length);
    }
  }
  return to_string(link.local);
}

}  // namespace

Database read_isis(std::string_view lsps) {
  std::vector<System> systems = systems_in(lsps);
  std::map<Ipv4, Ipv4> far_addresses;
  for (const System& system : systems) {
    for (const AdvertisedEnd& end : system.ends) {
      if (end.segment.empty() && end.link.remote != Ipv4{}) {
        far_addresses[end.link.local] = end.link.remote;
        far_addresses.try_emplace(end.link.remote, end.link.local);
      }
    }
  }
  std::vector<AdvertisedEnd> ends;
  for (System& system : systems) {
    for (AdvertisedEnd& end : system.ends) {
      end.router_id = system.router_id;
      end.hostname = system.hostname;
      if (end.segment.empty()) {
        end.segment = segment_of(end.link, system, far_addresses);
      }
      ends.push_back(std::move(end));
    }
  }
  return pair_ends(ends);
}

}  // namespace gmpls::igp
