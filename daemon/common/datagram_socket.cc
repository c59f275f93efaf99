#include "daemon/common/datagram_socket.h"

#include <array>
#include <cstring>
#include <memory>

#include <fmt/core.h>
#include <sys/socket.h>

namespace gmpls {
namespace {

constexpr std::size_t batch_size = 32;
constexpr std::size_t max_datagram = 65'536;
constexpr int usual_ttl = 255;
/// After this many batches, other sockets and the timers get their turn.
constexpr int batches_per_turn = 8;

struct alignas(cmsghdr) Ancillary {
  std::array<char, CMSG_SPACE(sizeof(in_pktinfo)) + 2 * CMSG_SPACE(4)> bytes{};
};

void set_option(const Descriptor& socket, int level, int name, int value) {
  setsockopt(socket.get(), level, name, &value, sizeof value);
}

void tune(const Descriptor& socket) {
  constexpr int buffer_size = 8 << 20;
  // The FORCE options can exceed the system's limit, but need privileges.
  for (const int name : {SO_RCVBUF, SO_RCVBUFFORCE, SO_SNDBUF, SO_SNDBUFFORCE}) {
    set_option(socket, SOL_SOCKET, name, buffer_size);
  }
  set_option(socket, IPPROTO_IP, IP_PKTINFO, 1);
  set_option(socket, IPPROTO_IP, IP_TTL, usual_ttl);
  set_option(socket, IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT);
}

template <typename Value>
void append(msghdr& message, Ancillary& space, int type, const Value& value) {
  const cmsghdr header{CMSG_LEN(sizeof value), IPPROTO_IP, type};
  char* place = space.bytes.data() + message.msg_controllen;
  std::memcpy(place, &header, sizeof header);
  std::memcpy(place + CMSG_LEN(0), &value, sizeof value);
  message.msg_control = space.bytes.data();
  message.msg_controllen += CMSG_SPACE(sizeof value);
}

unsigned device_of(msghdr& message) {
  in_pktinfo info{};
  if (const cmsghdr* header = CMSG_FIRSTHDR(&message); header != nullptr && header->cmsg_type == IP_PKTINFO) {
    std::memcpy(&info, CMSG_DATA(header), sizeof info);
  }
  return info.ipi_ifindex;
}

}  // namespace

sockaddr_in socket_address(Ipv4 address, std::uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(address.value)}};
}

Descriptor DatagramSocket::udp(Ipv4 address, std::uint16_t port) {
  Descriptor socket(::socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  const sockaddr_in local = socket_address(address, port);
  if (socket) {
    set_option(socket, IPPROTO_IP, IP_FREEBIND, 1);
  }
  if (!socket || bind(socket.get(), reinterpret_cast<const sockaddr*>(&local), sizeof local) != 0) {
    throw_errno(fmt::format("cannot listen on UDP {}:{}", to_string(address), port));
  }
  tune(socket);
  return socket;
}

Descriptor DatagramSocket::raw(int protocol) {
  Descriptor socket(::socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol));
  if (!socket) {
    throw_errno("cannot open a raw IP socket, which needs CAP_NET_RAW; `transport: udp` does not");
  }
  tune(socket);
  set_option(socket, IPPROTO_IP, IP_ROUTER_ALERT, protocol == IPPROTO_RAW ? 0 : 1);
  return socket;
}

DatagramSocket::DatagramSocket(Loop& loop, Descriptor socket, Receiver receiver)
    : socket_(std::move(socket)), receiver_(std::move(receiver)), watch_(loop, socket_.get(), [this] { receive(); }) {}

void DatagramSocket::receive() {
  // Pages that no datagram reaches are never touched, so they cost no memory.
  thread_local const auto buffer =
      std::make_unique_for_overwrite<std::array<std::uint8_t, batch_size * max_datagram>>();
  std::array<mmsghdr, batch_size> messages{};
  std::array<iovec, batch_size> parts{};
  std::array<sockaddr_in, batch_size> sources{};
  std::array<Ancillary, batch_size> ancillaries{};
  int count = batch_size;
  for (int turn = 0; turn < batches_per_turn && count == batch_size; ++turn) {
    for (std::size_t index = 0; index < batch_size; ++index) {
      parts[index] = {buffer->data() + index * max_datagram, max_datagram};
      messages[index].msg_hdr = {&sources[index],     sizeof(sockaddr_in), &parts[index], 1,
                                 &ancillaries[index], sizeof(Ancillary)};
    }
    count = recvmmsg(socket_.get(), messages.data(), batch_size, 0, nullptr);
    for (int index = 0; index < count; ++index) {
      receiver_({{ntohl(sources[index].sin_addr.s_addr)},
                 ntohs(sources[index].sin_port),
                 device_of(messages[index].msg_hdr),
                 {static_cast<const std::uint8_t*>(parts[index].iov_base), messages[index].msg_len}});
    }
  }
}

void DatagramSocket::queue(Ipv4 destination, std::uint16_t port, Bytes bytes, Header header) {
  queued_.push_back({socket_address(destination, port), std::move(bytes), header});
}

int DatagramSocket::flush() {
  int last_error = 0;
  for (std::size_t first = 0; first < queued_.size();) {
    const std::size_t count = std::min(batch_size, queued_.size() - first);
    std::array<mmsghdr, batch_size> messages{};
    std::array<iovec, batch_size> parts{};
    std::array<Ancillary, batch_size> ancillaries{};
    for (std::size_t index = 0; index < count; ++index) {
      Queued& item = queued_[first + index];
      msghdr& message = messages[index].msg_hdr;
      parts[index] = {item.bytes.data(), item.bytes.size()};
      message = {&item.destination, sizeof item.destination, &parts[index], 1};
      if (item.header.source != Ipv4{}) {
        append(message, ancillaries[index], IP_PKTINFO, in_pktinfo{.ipi_spec_dst = {htonl(item.header.source.value)}});
      }
      if (item.header.ttl != 0 && item.header.ttl != usual_ttl) {
        append(message, ancillaries[index], IP_TTL, int{item.header.ttl});
      }
      if (item.header.router_alert) {
        append(message, ancillaries[index], IP_RETOPTS, std::array<std::uint8_t, 4>{0x94, 4, 0, 0});
      }
    }
    const int sent = sendmmsg(socket_.get(), messages.data(), static_cast<unsigned>(count), 0);
    last_error = sent > 0 ? last_error : errno;
    first += std::max(sent, 1);
  }
  queued_.clear();
  return last_error;
}

}  // namespace gmpls
