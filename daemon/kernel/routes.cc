#include "daemon/kernel/routes.h"

#include <arpa/inet.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/rtnetlink.h>

namespace gmpls::kernel {
namespace {

using host::find_attribute;
using host::find_value;
using host::NetlinkRequest;

constexpr std::uint8_t label_bits = 20;

/// As on the wire, with no TTL.
void put_stack(NetlinkRequest& request, std::uint16_t type, const LabelStack& stack) {
  constexpr std::uint32_t bottom = 0x100;
  boost::container::small_vector<std::uint32_t, 8> words;
  for (const Label& label : stack) {
    words.push_back(htonl(raw(label) << 12U | (&label == &stack.back() ? bottom : 0)));
  }
  mnl_attr_put(request.message(), type, 4 * words.size(), words.data());
}

LabelStack stack_in(ByteView value) {
  LabelStack stack;
  for (Reader in(value); in.remaining() > 0;) {
    stack.push_back(Label{in.u32() >> 12U});
  }
  return stack;
}

NetlinkRequest start_route(Verb verb, rtmsg header) {
  header.rtm_table = RT_TABLE_MAIN;
  header.rtm_protocol = route_protocol;
  header.rtm_type = RTN_UNICAST;
  if (verb == Verb::remove) {
    return {RTM_DELROUTE, 0, header};
  }
  return {RTM_NEWROUTE, verb == Verb::create ? unsigned{NLM_F_CREATE | NLM_F_EXCL} : unsigned{NLM_F_REPLACE}, header};
}

/// `struct rtvia`, with room for its address.
struct [[gnu::packed]] Via {
  std::uint16_t family = 0;
  std::uint32_t address = 0;
};

/// An IPv6 route names an IPv4 neighbour by its mapped address (RFC 4798).
void put_gateway(NetlinkRequest& request, bool ipv6, Ipv4 gateway) {
  Writer address;
  if (ipv6) {
    address.zeros(10);
    address.u16(0xffff);
  }
  address.ipv4(gateway);
  request.put(RTA_GATEWAY, address.view());
}

}  // namespace

NetlinkRequest route_request(Verb verb, Label label, const Hop& hop) {
  NetlinkRequest request = start_route(verb, {.rtm_family = AF_MPLS, .rtm_dst_len = label_bits});
  put_stack(request, RTA_DST, {label});
  if (verb == Verb::remove) {
    return request;
  }
  request.put_number(RTA_OIF, hop.device);
  if (hop.gateway != Ipv4{}) {
    const Via via{AF_INET, htonl(hop.gateway.value)};
    mnl_attr_put(request.message(), RTA_VIA, sizeof via, &via);
  }
  if (!hop.push.empty()) {
    put_stack(request, RTA_NEWDST, hop.push);
  }
  return request;
}

NetlinkRequest route_request(Verb verb, const BoundPrefix& prefix, const PrefixRoute& route) {
  NetlinkRequest request = start_route(verb, {.rtm_family = static_cast<std::uint8_t>(prefix.ipv6 ? AF_INET6 : AF_INET),
                                              .rtm_dst_len = prefix.length,
                                              .rtm_flags = verb == Verb::remove ? 0U : unsigned{RTNH_F_ONLINK}});
  request.put(RTA_DST, ByteView(prefix.bytes).first(prefix.address_size()));
  request.put_number(RTA_PRIORITY, prefix_metric);
  if (verb == Verb::remove) {
    return request;
  }
  request.put_number(RTA_OIF, route.hop.device);
  put_gateway(request, prefix.ipv6, route.hop.gateway);
  if (route.source != Ipv4{}) {
    request.put_address(RTA_PREFSRC, route.source);
  }
  nlattr* metrics = mnl_attr_nest_start(request.message(), RTA_METRICS);
  request.put_number(RTAX_MTU, route.mtu);
  mnl_attr_nest_end(request.message(), metrics);
  if (!route.hop.push.empty()) {
    mnl_attr_put_u16(request.message(), RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
    nlattr* encapsulation = mnl_attr_nest_start(request.message(), RTA_ENCAP);
    put_stack(request, MPLS_IPTUNNEL_DST, route.hop.push);
    mnl_attr_nest_end(request.message(), encapsulation);
  }
  return request;
}

std::optional<std::pair<Label, LabelRoute>> label_route_in(const nlmsghdr& message) {
  const auto& header = host::header_of<rtmsg>(message);
  const ByteView attributes = host::attributes_of<rtmsg>(message);
  const LabelStack label = stack_in(find_attribute(attributes, RTA_DST));
  if (header.rtm_family != AF_MPLS || label.size() != 1) {
    return std::nullopt;
  }
  const auto via = find_value<Via>(attributes, RTA_VIA);
  return std::pair(label.front(), LabelRoute{{find_value<std::uint32_t>(attributes, RTA_OIF),
                                              {via.family == AF_INET ? ntohl(via.address) : 0},
                                              stack_in(find_attribute(attributes, RTA_NEWDST))},
                                             header.rtm_protocol == route_protocol});
}

bool has_place_of_binding(const nlmsghdr& message) {
  const auto& header = host::header_of<rtmsg>(message);
  return (header.rtm_family == AF_INET || header.rtm_family == AF_INET6) && header.rtm_table == RT_TABLE_MAIN &&
         find_value<std::uint32_t>(host::attributes_of<rtmsg>(message), RTA_PRIORITY) == prefix_metric;
}

std::optional<std::pair<BoundPrefix, PrefixRoute>> prefix_route_in(const nlmsghdr& message) {
  const auto& header = host::header_of<rtmsg>(message);
  if (header.rtm_protocol != route_protocol || !has_place_of_binding(message)) {
    return std::nullopt;
  }
  const ByteView attributes = host::attributes_of<rtmsg>(message);
  BoundPrefix prefix{.ipv6 = header.rtm_family == AF_INET6, .length = header.rtm_dst_len};
  std::ranges::copy(find_attribute(attributes, RTA_DST), prefix.bytes.begin());
  const ByteView gateway = find_attribute(attributes, RTA_GATEWAY);
  const Hop hop{find_value<std::uint32_t>(attributes, RTA_OIF),
                gateway.empty() ? Ipv4{} : Reader(gateway.last(4)).ipv4(),
                stack_in(find_attribute(find_attribute(attributes, RTA_ENCAP), MPLS_IPTUNNEL_DST))};
  return std::pair(prefix,
                   PrefixRoute{hop, find_value<std::uint32_t>(find_attribute(attributes, RTA_METRICS), RTAX_MTU),
                               host::find_address(attributes, RTA_PREFSRC).value_or(Ipv4{})});
}

}  // namespace gmpls::kernel
