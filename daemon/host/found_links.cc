#include "daemon/host/found_links.h"

#include <algorithm>
#include <system_error>

#include <fmt/core.h>

#include "daemon/common/log.h"

namespace gmpls::host {
namespace {

/// A limit is needed, since anyone on a LAN can make up addresses.
constexpr std::size_t max_neighbours_per_device = 256;
/// Changes come in bursts, and the routing table may be large.
constexpr std::chrono::milliseconds reading_delay{50};
constexpr std::chrono::seconds reading_retry{1};

bool has_same_ends(const std::vector<LinkConfig>& links, const LinkConfig& link) {
  return std::ranges::any_of(links, [&](const LinkConfig& it) {
    return it.id == link.id && it.local_address == link.local_address && it.remote_address == link.remote_address;
  });
}

void warn_if_unusable(const InterfaceConfig& interface, const Device& device) {
  const Ipv4 remote = interface.link.remote_address;
  const auto is_usable = [&](const DeviceAddress& it) {
    return remote != Ipv4{} ? it.has_room_for(remote) : it.peer || it.length < 32;
  };
  if (std::ranges::none_of(device.addresses, is_usable)) {
    log::warn("interface.unusable",
              fmt::format("no link on {} until it exists and has an IPv4 address with a subnet or a peer{}",
                          interface.device, remote != Ipv4{} ? " that covers " + to_string(remote) : ""));
  }
}

}  // namespace

FoundLinks::FoundLinks(Loop& loop, const LinkSources& sources, std::vector<LinkConfig>& links, Neighbours neighbours,
                       Adopt adopt)
    : loop_(loop),
      sources_(sources),
      links_(links),
      neighbours_(neighbours),
      adopt_(std::move(adopt)),
      review_(loop, [this] { review(); }) {
  links = links_for(sources);
}

std::vector<LinkConfig> FoundLinks::links_for(const LinkSources& sources) {
  if (sources.interfaces.empty()) {
    return sources.listed;
  }
  if (!watch_) {
    const auto take = [this](Neighbour neighbour) {
      if (note(neighbour)) {
        review_.soon();
      }
    };
    const auto plan_reading = [this] {
      next_reading_ = std::min(next_reading_, clock_now() + reading_delay);
      review_.no_later_than(next_reading_);
    };
    watch_.emplace(loop_,
                   TableWatch::Handlers{.anything_changed = plan_reading,
                                        .gateway = take,
                                        .arp_entry = neighbours_ == Neighbours::all_hosts ? take : OnNeighbour()});
  }
  read_devices(sources.interfaces);
  return links_from(sources, devices_);
}

void FoundLinks::read_devices(const std::vector<InterfaceConfig>& interfaces) {
  const std::vector<Address> addresses = read_addresses();
  for (const InterfaceConfig& interface : interfaces) {
    std::vector<DeviceAddress> own;
    for (const Address& address : addresses) {
      if (address.device != interface.device) {
        continue;
      }
      own.push_back(address);
      if (!address.only_neighbour()) {
        lans_[address.index] = address.device;
      }
    }
    const auto [place, added] = devices_.try_emplace(interface.device);
    if (Device& device = place->second; added || (!own.empty() && own != device.addresses)) {
      device.addresses = std::move(own);
      warn_if_unusable(interface, device);
    }
  }
  std::erase_if(lans_, [&](const auto& lan) { return std::ranges::count(addresses, lan.first, &Address::index) == 0; });
  if (lans_.empty()) {
    return;
  }
  read_gateways([this](Neighbour gateway) { note(gateway); });
  if (neighbours_ == Neighbours::all_hosts) {
    read_arp_table([this](Neighbour entry) { note(entry); });
  }
}

bool FoundLinks::note(Neighbour neighbour) {
  const auto lan = lans_.find(neighbour.device);
  if (lan == lans_.end()) {
    return false;
  }
  Device& device = devices_.at(lan->second);
  const auto has_room = [&](const DeviceAddress& address) { return address.has_room_for(neighbour.address); };
  return device.neighbours.size() < max_neighbours_per_device && std::ranges::any_of(device.addresses, has_room) &&
         device.neighbours.insert(neighbour.address).second;
}

void FoundLinks::heard(Neighbour sender) {
  if (note(sender)) {
    review();
  }
}

void FoundLinks::review() {
  try {
    if (clock_now() >= next_reading_) {
      next_reading_ = never;
      read_devices(sources_.interfaces);
    }
    adopt_changes();
  } catch (const std::system_error& error) {
    log::warn("link.unknown", fmt::format("cannot follow the interfaces: {}", error.what()));
    next_reading_ = clock_now() + reading_retry;
  }
  review_.no_later_than(next_reading_);
}

void FoundLinks::adopt_changes() {
  std::vector<LinkConfig> next = links_from(sources_, devices_);
  std::vector<LinkConfig> kept = links_;
  if (std::erase_if(kept, [&](const LinkConfig& link) { return !has_same_ends(next, link); }) > 0) {
    adopt_(kept);
  }
  if (next == kept) {
    return;
  }
  adopt_(std::move(next));
  for (const LinkConfig& link : links_) {
    if (!has_same_ends(kept, link)) {
      log::info("link.found", fmt::format("link {}, from {} to {}", raw(link.id), to_string(link.local_address),
                                          to_string(link.remote_address)));
    }
  }
}

}  // namespace gmpls::host
