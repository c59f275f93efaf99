#include "daemon/host/netlink.h"

#include <arpa/inet.h>
#include <linux/filter.h>
#include <sys/socket.h>

#include "daemon/common/descriptor.h"

namespace gmpls::host {
namespace {

/// Even if the kernel refuses every one of them, its answers fit in a socket's usual buffer.
constexpr std::size_t requests_at_once = 128;

/// The kernel sends no more at once.
struct alignas(nlmsghdr) Buffer {
  std::array<char, 32'768> bytes;
};

std::shared_ptr<mnl_socket> open_netlink(int flags) {
  mnl_socket* opened = mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | flags);
  if (opened == nullptr) {
    throw_errno("cannot open a netlink socket");
  }
  std::shared_ptr<mnl_socket> socket(opened, mnl_socket_close);
  if (mnl_socket_bind(opened, 0, MNL_SOCKET_AUTOPID) != 0) {
    throw_errno("cannot bind a netlink socket");
  }
  return socket;
}

bool set_netlink_option(mnl_socket* socket, int option, int value) {
  return mnl_socket_setsockopt(socket, option, &value, sizeof value) == 0;
}

void visit_messages(const Buffer& buffer, ssize_t size, const OnMessage& visit) {
  int left = static_cast<int>(size);
  for (const auto* message = reinterpret_cast<const nlmsghdr*>(buffer.bytes.data()); mnl_nlmsg_ok(message, left);
       message = mnl_nlmsg_next(message, &left)) {
    visit(*message);
  }
}

void receive_answers(mnl_socket* socket, const OnMessage& visit) {
  Buffer buffer;
  const ssize_t size = mnl_socket_recvfrom(socket, buffer.bytes.data(), buffer.bytes.size());
  if (size < 0 && errno != EINTR) {
    throw_errno("cannot receive from netlink");
  }
  visit_messages(buffer, size, visit);
}

std::string reason_in(const nlmsghdr& answer) {
  const ByteView words = find_attribute(attributes_of<nlmsgerr>(answer), NLMSGERR_ATTR_MSG);
  return words.size() > 1 ? std::string(as_text(words.first(words.size() - 1)))
                          : std::strerror(-header_of<nlmsgerr>(answer).error);
}

}  // namespace

void NetlinkRequest::put_address(std::uint16_t type, Ipv4 address) { put_number(type, htonl(address.value)); }

Netlink::Netlink() : socket_(open_netlink(0)) {
  // A refusal then has the kernel's reason in place of a copy of the request.
  set_netlink_option(socket_.get(), NETLINK_CAP_ACK, 1);
  set_netlink_option(socket_.get(), NETLINK_EXT_ACK, 1);
}

void Netlink::filter_dumps() { set_netlink_option(socket_.get(), NETLINK_GET_STRICT_CHK, 1); }

void Netlink::send(const void* bytes, std::size_t size) {
  if (mnl_socket_sendto(socket_.get(), bytes, size) < 0) {
    throw_errno("cannot send to netlink");
  }
}

bool Netlink::ask(NetlinkRequest request, const OnMessage& visit) {
  send(request.message(), request.message()->nlmsg_len);
  std::optional<int> error;
  while (!error) {
    receive_answers(socket_.get(), [&](const nlmsghdr& message) {
      if (message.nlmsg_type == NLMSG_DONE || message.nlmsg_type == NLMSG_ERROR) {
        error = -header_of<int>(message);
      } else if (visit) {
        visit(message);
      }
    });
  }
  errno = *error;
  return *error == 0;
}

void Netlink::dump(const NetlinkRequest& request, const OnMessage& visit) {
  // A filtered dump of a table that has never had a route ends with ENOENT.
  if (!ask(request, visit) && errno != ENOENT) {
    throw_errno("cannot read the kernel's tables");
  }
}

std::vector<Netlink::Refusal> Netlink::change(std::size_t count,
                                              const std::function<NetlinkRequest(std::size_t)>& request_at) {
  std::vector<Refusal> refusals;
  std::string batch;
  for (std::uint32_t index = 0; index < count; ++index) {
    NetlinkRequest request = request_at(index);
    nlmsghdr* message = request.message();
    message->nlmsg_seq = index;
    // The kernel works in order and reports every failure, so one acknowledgement vouches for all before it.
    const bool ends_batch = index + 1 == count || (index + 1) % requests_at_once == 0;
    if (ends_batch) {
      message->nlmsg_flags |= NLM_F_ACK;
    }
    batch.append(reinterpret_cast<const char*>(message), message->nlmsg_len);
    if (ends_batch) {
      send(batch.data(), batch.size());
      batch.clear();
      collect_refusals(index, refusals);
    }
  }
  return refusals;
}

void Netlink::collect_refusals(std::uint32_t last, std::vector<Refusal>& refusals) {
  for (bool answered = false; !answered;) {
    receive_answers(socket_.get(), [&](const nlmsghdr& answer) {
      if (answer.nlmsg_type != NLMSG_ERROR) {
        return;
      }
      answered = answer.nlmsg_seq == last;
      if (const int error = -header_of<nlmsgerr>(answer).error; error != 0) {
        refusals.push_back({answer.nlmsg_seq, error, reason_in(answer)});
      }
    });
  }
}

NetlinkWatch::NetlinkWatch(Loop& loop, const std::vector<int>& groups, OnMessage heard, Task lost)
    : heard_(std::move(heard)),
      lost_(std::move(lost)),
      socket_(open_netlink(SOCK_NONBLOCK)),
      watch_(loop, mnl_socket_get_fd(socket_.get()), [this] { receive(); }) {
  for (const int group : groups) {
    if (!set_netlink_option(socket_.get(), NETLINK_ADD_MEMBERSHIP, group)) {
      throw_errno("cannot listen to the kernel's news");
    }
  }
}

void NetlinkWatch::ignore(const Netlink& cause) {
  // A filter loads a word as if it were in network order.
  std::array<sock_filter, 4> code{{{BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(nlmsghdr, nlmsg_pid)},
                                   {BPF_JMP | BPF_JEQ, 0, 1, ntohl(cause.port())},
                                   {BPF_RET, 0, 0, 0},
                                   {BPF_RET, 0, 0, UINT32_MAX}}};
  const sock_fprog filter{code.size(), code.data()};
  if (setsockopt(mnl_socket_get_fd(socket_.get()), SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter) != 0) {
    throw_errno("cannot filter the kernel's news");
  }
}

void NetlinkWatch::receive() {
  // After this many reads, other sockets and the timers get their turn, even while a full routing table is being
  // loaded.
  constexpr int reads_per_turn = 512;
  Buffer buffer;
  for (int turn = 0; turn < reads_per_turn; ++turn) {
    const ssize_t size = mnl_socket_recvfrom(socket_.get(), buffer.bytes.data(), buffer.bytes.size());
    if (size >= 0) {
      visit_messages(buffer, size, heard_);
    } else if (errno == ENOBUFS || errno == ENOSPC) {
      lost_();
    } else {
      return;
    }
  }
}

ByteView find_attribute(ByteView attributes, std::uint16_t type) {
  const auto left = [&](const nlattr* at) {
    return static_cast<int>(attributes.data() + attributes.size() - reinterpret_cast<const std::uint8_t*>(at));
  };
  for (const auto* at = reinterpret_cast<const nlattr*>(attributes.data()); mnl_attr_ok(at, left(at));
       at = mnl_attr_next(at)) {
    if (mnl_attr_get_type(at) == type) {
      return {static_cast<const std::uint8_t*>(mnl_attr_get_payload(at)), mnl_attr_get_payload_len(at)};
    }
  }
  return {};
}

std::optional<Ipv4> find_address(ByteView attributes, std::uint16_t type) {
  const ByteView value = find_attribute(attributes, type);
  return value.size() == 4 ? std::optional(Reader(value).ipv4()) : std::nullopt;
}

}  // namespace gmpls::host
