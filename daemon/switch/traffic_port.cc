#include "daemon/switch/traffic_port.h"

#include <algorithm>
#include <cstring>

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <net/route.h>
#include <sys/ioctl.h>

#include "daemon/common/datagram_socket.h"

namespace gmpls {
namespace {

/// After this many, the links and the timers get their turn.
constexpr int packets_at_once = 64;
constexpr std::size_t ip_header_size = 20;
constexpr std::size_t destination_offset = 16;

ifreq request_for(const std::string& device) {
  ifreq request{};
  device.copy(request.ifr_name, IFNAMSIZ - 1);
  return request;
}

void put_address(sockaddr& target, Ipv4 address) {
  const sockaddr_in source = socket_address(address, 0);
  std::memcpy(&target, &source, sizeof source);
}

Descriptor open_device(const std::string& name) {
  Descriptor device(open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC));
  ifreq request = request_for(name);
  request.ifr_flags = IFF_TUN | IFF_NO_PI;
  if (!device || ioctl(device.get(), TUNSETIFF, &request) != 0) {
    throw_errno(fmt::format("cannot make the device {}, which needs /dev/net/tun and CAP_NET_ADMIN", name));
  }
  return device;
}

void bring_up(const Descriptor& control, const TrafficConfig& config) {
  ifreq mtu = request_for(config.device);
  mtu.ifr_mtu = static_cast<int>(config.mtu);
  ifreq address = request_for(config.device);
  put_address(address.ifr_addr, config.address.value_or(Ipv4{}));
  ifreq flags = request_for(config.device);
  flags.ifr_flags = IFF_UP;
  if (ioctl(control.get(), SIOCSIFMTU, &mtu) != 0 ||
      (config.address && ioctl(control.get(), SIOCSIFADDR, &address) != 0) ||
      ioctl(control.get(), SIOCSIFFLAGS, &flags) != 0) {
    throw_errno("cannot set up the device " + config.device);
  }
}

bool change_route(const Descriptor& control, unsigned long change, std::string device, const BoundPrefix& prefix) {
  rtentry route{};
  put_address(route.rt_dst, prefix.ipv4());
  put_address(route.rt_genmask, {prefix.length == 0 ? 0 : ~0U << (32U - prefix.length)});
  route.rt_flags = RTF_UP;
  route.rt_dev = device.data();
  return ioctl(control.get(), change, &route) == 0 || errno == EEXIST;
}

bool is_ipv4(ByteView packet) { return packet.size() >= ip_header_size && packet[0] >> 4U == 4; }

}  // namespace

void TrafficPort::configure(const std::optional<TrafficConfig>& next) {
  if (!next) {
    watch_.reset();
    device_ = {};
    config_ = {};
    return;
  }
  Descriptor fresh = device_ && next->device == config_.device ? Descriptor() : open_device(next->device);
  const Descriptor control(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  bring_up(control, *next);
  for (const auto& [prefix, lsp] : next->bindings) {
    if (!change_route(control, SIOCADDRT, next->device, prefix)) {
      throw_errno(fmt::format("cannot route {} to {}", to_string(prefix), next->device));
    }
  }
  for (const auto& [prefix, lsp] : config_.bindings) {
    if (std::ranges::count(next->bindings, prefix, &TrafficConfig::Binding::prefix) == 0) {
      change_route(control, SIOCDELRT, config_.device, prefix);
    }
  }
  config_ = *next;
  std::ranges::sort(config_.bindings, std::greater(), [](const auto& binding) { return binding.prefix.length; });
  if (fresh) {
    watch_.reset();
    device_ = std::move(fresh);
    buffer_.resize(65'535);
    watch_ = std::make_unique<ReadWatch>(loop_, device_.get(), [this] { read_packets(); });
  }
}

void TrafficPort::read_packets() {
  for (int count = 0; count < packets_at_once; ++count) {
    const ssize_t size = read(device_.get(), buffer_.data(), buffer_.size());
    if (size < 0 && errno == EBADFD) {
      log::error("traffic.lost", config_.device + " was deleted; SIGHUP makes it again");
      loop_.post([this] { configure({}); });
    }
    if (size <= 0) {
      return;
    }
    classify({buffer_.data(), static_cast<std::size_t>(size)});
  }
}

void TrafficPort::classify(ByteView packet) {
  // Ignore what is not IPv4, such as the IPv6 solicitations that the host sends on any new device.
  if (!is_ipv4(packet)) {
    return;
  }
  Ipv4 destination;
  for (const std::uint8_t byte : packet.subspan(destination_offset, 4)) {
    destination.value = destination.value << 8U | byte;
  }
  const auto bound = std::ranges::find_if(config_.bindings, [&](const auto& binding) {
    return destination.in_prefix(binding.prefix.ipv4(), binding.prefix.length);
  });
  if (bound == config_.bindings.end()) {
    log_.warn("traffic.unbound", "no LSP is bound to " + to_string(destination));
  } else if (!send_(bound->lsp, packet)) {
    log_.warn("traffic.no_lsp", fmt::format("{} is not up, or does not start here", bound->lsp));
  }
}

void TrafficPort::deliver(ByteView packet) {
  if (device_ && is_ipv4(packet) && write(device_.get(), packet.data(), packet.size()) < 0) {
    log_.warn("traffic.dropped", fmt::format("{} takes no packet: {}", config_.device, std::strerror(errno)));
  }
}

}  // namespace gmpls
