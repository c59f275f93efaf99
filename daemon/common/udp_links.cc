#include "daemon/common/udp_links.h"

namespace gmpls {

void UdpLinks::open(const NodeConfig& next) {
  for (const LinkConfig& link : next.links) {
    const Ipv4 local = link.local_address;
    if (sockets_.contains(local)) {
      continue;
    }
    sockets_.try_emplace(local, loop_, DatagramSocket::udp(local, port_), [this, local](const auto& received) {
      const auto from = std::ranges::find_if(config_.links, [&](const LinkConfig& candidate) {
        return candidate.local_address == local && candidate.remote_address == received.source;
      });
      receiver_(from == config_.links.end() ? nullptr : &*from, received);
    });
  }
}

void UdpLinks::close_unused() {
  std::erase_if(sockets_, [&](const auto& socket) {
    return std::ranges::count(config_.links, socket.first, &LinkConfig::local_address) == 0;
  });
}

void UdpLinks::queue(PortId link, Bytes bytes, std::uint8_t ttl) {
  const LinkConfig& on = config_.link(link);
  sockets_.at(on.local_address).queue(on.remote_address, port_, std::move(bytes), {.ttl = ttl});
}

int UdpLinks::flush() {
  int error = 0;
  for (auto& [address, socket] : sockets_) {
    error = std::max(error, socket.flush());
  }
  return error;
}

}  // namespace gmpls
