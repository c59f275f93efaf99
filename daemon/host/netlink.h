// The kernel's routing socket, through libmnl. What cannot be sent or received throws std::system_error.
#pragma once

#include <array>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <libmnl/libmnl.h>

#include "daemon/common/loop.h"
#include "lib/base/bytes.h"

namespace gmpls::host {

using OnMessage = std::function<void(const nlmsghdr&)>;

/// One message to the kernel. It has room for a route with the deepest label stack.
class NetlinkRequest {
 public:
  template <typename Header>
  NetlinkRequest(std::uint16_t type, unsigned flags, const Header& header) {
    nlmsghdr* start = mnl_nlmsg_put_header(bytes_.data());
    start->nlmsg_type = type;
    start->nlmsg_flags = static_cast<std::uint16_t>(flags | unsigned{NLM_F_REQUEST});
    std::memcpy(mnl_nlmsg_put_extra_header(start, sizeof header), &header, sizeof header);
  }

  nlmsghdr* message() { return reinterpret_cast<nlmsghdr*>(bytes_.data()); }
  void put(std::uint16_t type, ByteView value) { mnl_attr_put(message(), type, value.size(), value.data()); }
  void put_number(std::uint16_t type, std::uint32_t value) { mnl_attr_put_u32(message(), type, value); }
  void put_address(std::uint16_t type, Ipv4 address);

 private:
  alignas(nlmsghdr) std::array<char, 320> bytes_{};
};

class Netlink {
 public:
  struct Refusal {
    /// The position of the refused request in its batch.
    std::size_t index = 0;
    int error = 0;
    /// In the kernel's own words, if it gave any.
    std::string reason;
  };

  Netlink();

  /// For a dump, or a request with NLM_F_ACK. False, with errno set, if the kernel answers with an error.
  bool ask(NetlinkRequest request, const OnMessage& visit = {});
  /// Throws if the kernel answers with an error.
  void dump(const NetlinkRequest& request, const OnMessage& visit);
  /// Sends many requests with few system calls. When it returns, the kernel has carried out all but those that it
  /// returns.
  std::vector<Refusal> change(std::size_t count, const std::function<NetlinkRequest(std::size_t)>& request_at);
  /// Asks the kernel to filter dumps by the request's header.
  void filter_dumps();
  /// This socket's netlink port id, which appears in the notifications of the changes that it makes.
  std::uint32_t port() const { return mnl_socket_get_portid(socket_.get()); }

 private:
  void send(const void* bytes, std::size_t size);
  /// Reads the answers up to that of the request with the sequence number `last`.
  void collect_refusals(std::uint32_t last, std::vector<Refusal>& refusals);

  std::shared_ptr<mnl_socket> socket_;
};

/// Receives the kernel's netlink notifications.
class NetlinkWatch {
 public:
  /// `groups` are RTNLGRP values. `lost` runs when notifications came faster than they were read.
  NetlinkWatch(Loop& loop, const std::vector<int>& groups, OnMessage heard, Task lost);

  /// Has the kernel drop the notifications of changes that `cause` makes.
  void ignore(const Netlink& cause);
  /// Reads what is waiting. The loop calls this too.
  void receive();

 private:
  OnMessage heard_;
  Task lost_;
  std::shared_ptr<mnl_socket> socket_;
  ReadWatch watch_;
};

template <typename Header>
const Header& header_of(const nlmsghdr& message) {
  return *static_cast<const Header*>(mnl_nlmsg_get_payload(&message));
}

template <typename Header>
ByteView attributes_of(const nlmsghdr& message) {
  return {static_cast<const std::uint8_t*>(mnl_nlmsg_get_payload_offset(&message, sizeof(Header))),
          static_cast<const std::uint8_t*>(mnl_nlmsg_get_payload_tail(&message))};
}

/// Its value, which is empty if there is no such attribute.
ByteView find_attribute(ByteView attributes, std::uint16_t type);
std::optional<Ipv4> find_address(ByteView attributes, std::uint16_t type);

/// An attribute that is a number or a struct in the host's own layout. It is zero if there is none.
template <typename Value>
Value find_value(ByteView attributes, std::uint16_t type) {
  Value value{};
  if (const ByteView bytes = find_attribute(attributes, type); bytes.size() >= sizeof value) {
    std::memcpy(&value, bytes.data(), sizeof value);
  }
  return value;
}

}  // namespace gmpls::host
