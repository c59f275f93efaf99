#include "daemon/kernel/frames.h"

#include <arpa/inet.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/routes.h"
#include "lib/base/ip_packet.h"

namespace gmpls::kernel {
namespace {

constexpr std::uint32_t largest_ping = 16'384;

std::uint16_t ether_type(bool labelled) { return htons(labelled ? ETH_P_MPLS_UC : ETH_P_IP); }

/// It hears nothing until it is bound.
Descriptor packet_socket() {
  Descriptor opened(socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!opened) {
    throw_errno("cannot open a packet socket for LSP ping, which needs CAP_NET_RAW");
  }
  return opened;
}

/// Passes UDP for 127.0.0.0/8 (RFC 8029 section 4.3), beneath any labels, that has come from another host.
std::vector<sock_filter> ping_filter(bool labelled) {
  constexpr sock_filter drop{BPF_RET, 0, 0, 0};
  std::vector<sock_filter> code{
      {BPF_LD | BPF_W | BPF_ABS, 0, 0, static_cast<std::uint32_t>(SKF_AD_OFF + SKF_AD_IFINDEX)},
      {BPF_JMP | BPF_JEQ, 0, 1, loopback},
      drop,
      {BPF_LDX | BPF_IMM, 0, 0, 0}};
  // A filter cannot loop. Each round puts the offset after a label in X, and leaves if that label is the last.
  const std::uint32_t rounds = labelled ? abilities_of(Plane::kernel).max_stack : 0;
  for (std::uint32_t round = 1; round <= rounds; ++round) {
    code.insert(code.end(), {{BPF_LDX | BPF_IMM, 0, 0, 4 * round},
                             {BPF_LD | BPF_B | BPF_ABS, 0, 0, 4 * round - 2},
                             {BPF_JMP | BPF_JSET, static_cast<std::uint8_t>(3 * (rounds - round)), 0, 1}});
  }
  constexpr std::uint32_t protocol_offset = 9;
  constexpr std::uint32_t destination_offset = 16;
  code.insert(code.end(), {{BPF_LD | BPF_B | BPF_IND, 0, 0, protocol_offset},
                           {BPF_JMP | BPF_JEQ, 0, 3, udp_protocol},
                           {BPF_LD | BPF_B | BPF_IND, 0, 0, destination_offset},
                           {BPF_JMP | BPF_JEQ, 0, 1, 127},
                           {BPF_RET, 0, 0, largest_ping},
                           drop});
  return code;
}

Descriptor tap_socket(bool labelled) {
  Descriptor tap = packet_socket();
  std::vector<sock_filter> code = ping_filter(labelled);
  const sock_fprog filter{static_cast<std::uint16_t>(code.size()), code.data()};
  const sockaddr_ll every_device{.sll_family = AF_PACKET, .sll_protocol = ether_type(labelled)};
  // A large buffer, since an audit makes every ingress send its pings at once.
  const int buffer_size = 4 << 20;
  for (const int option : {SO_RCVBUF, SO_RCVBUFFORCE}) {
    setsockopt(tap.get(), SOL_SOCKET, option, &buffer_size, sizeof buffer_size);
  }
  if (setsockopt(tap.get(), SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter) != 0 ||
      bind(tap.get(), reinterpret_cast<const sockaddr*>(&every_device), sizeof every_device) != 0) {
    throw_errno("cannot listen for LSP pings");
  }
  return tap;
}

}  // namespace

PingTap::PingTap(Loop& loop, bool labelled, Receiver receiver)
    : labelled_(labelled),
      receiver_(std::move(receiver)),
      socket_(tap_socket(labelled)),
      watch_(loop, socket_.get(), [this] { receive(); }) {}

void PingTap::receive() {
  // After this many, other sockets and the timers get their turn.
  constexpr int pings_per_turn = 64;
  std::array<std::uint8_t, largest_ping> buffer{};
  for (int turn = 0; turn < pings_per_turn; ++turn) {
    sockaddr_ll from{};
    socklen_t from_size = sizeof from;
    const ssize_t size =
        recvfrom(socket_.get(), buffer.data(), buffer.size(), 0, reinterpret_cast<sockaddr*>(&from), &from_size);
    if (size < 0) {
      return;
    }
    const ByteView bytes(buffer.data(), size);
    const auto packet =
        labelled_ ? oam::decode_labelled(bytes) : oam::Labelled{.payload = {bytes.begin(), bytes.end()}};
    if (packet && from.sll_pkttype == PACKET_HOST) {
      receiver_(from.sll_ifindex, *packet);
    }
  }
}

FrameSender::FrameSender() : socket_(packet_socket()) {}

void FrameSender::send(const Ports::Port& port, Ipv4 neighbour, const oam::Labelled& packet) {
  const auto device = static_cast<int>(port.device);
  sockaddr_ll to{.sll_family = AF_PACKET, .sll_protocol = ether_type(!packet.stack.empty()), .sll_ifindex = device};
  if (port.resolves) {
    host::NetlinkRequest question(RTM_GETNEIGH, NLM_F_ACK, ndmsg{.ndm_family = AF_INET, .ndm_ifindex = device});
    question.put_address(NDA_DST, neighbour);
    netlink_.ask(question, [&](const nlmsghdr& entry) {
      const ByteView address = host::find_attribute(host::attributes_of<ndmsg>(entry), NDA_LLADDR);
      to.sll_halen = static_cast<std::uint8_t>(std::min(address.size(), sizeof to.sll_addr));
      std::copy_n(address.begin(), to.sll_halen, std::begin(to.sll_addr));
    });
  }
  if (port.resolves && to.sll_halen == 0) {
    host::NetlinkRequest resolve(RTM_NEWNEIGH, NLM_F_ACK | NLM_F_CREATE,
                                 ndmsg{.ndm_family = AF_INET, .ndm_ifindex = device, .ndm_flags = NTF_USE});
    resolve.put_address(NDA_DST, neighbour);
    netlink_.ask(resolve);
    return;
  }
  const Bytes bytes = encode(packet);
  sendto(socket_.get(), bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&to), sizeof to);
}

}  // namespace gmpls::kernel
