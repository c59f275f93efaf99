// One real node, B, between neighbours whose every message the test writes: A upstream, and C downstream.
#pragma once

#include "lib/rsvp/wire/neighbour_messages.h"
#include "tests/protocol/scenario.h"

namespace gmpls::test {

class Scripted : public Scenario {
 public:
  static constexpr NodeId node{1};

  /// The neighbours are another make of GMPLS router, and have said nothing yet. `tweak` is for B alone.
  explicit Scripted(const Tweak& tweak = {}, std::string_view links = "AB BC");

  const rsvp::Engine& engine() const { return agent(node)->engine(); }
  Ipv4 router_id(char name) const { return config(id(name)).router_id; }

  /// From A, with a route that ends at `egress`.
  rsvp::Path path(char egress = 'C', std::uint16_t lsp_id = 1, Rate rate = mbps(1)) const;
  /// The same, with a generalized request.
  rsvp::Path gmpls_path(char egress = 'C') const;
  rsvp::Path lambda_path(char egress = 'C') const;
  /// From C, for a Path that B sent.
  rsvp::Resv resv_for(const rsvp::Path& asked, Label label = Label{100}) const;
  /// Sets an LSP up through B.
  void transit(const rsvp::Path& asked, Label label = Label{100});
  /// Sets the LSP "x" up from B to C, and returns its Path.
  rsvp::Path start_lsp();

  /// With the flag of refresh reduction, and an id that asks for an acknowledgement.
  void inject_numbered(char from, const rsvp::Message& message, std::uint32_t number);
  void inject_addressed(char from, const Bytes& bytes, rsvp::IpEnds ends);
  void hello(char from, const rsvp::Hello& message) { inject(from, 'B', rsvp::encode_hello(message, 0)); }
  /// Between the two router ids.
  void node_hello(char from, const rsvp::Hello& message);

  template <typename Body>
  std::vector<Body> all() const {
    return sent_by<Body>('B');
  }
  /// Throws if B has sent none.
  template <typename Body>
  Body last() const {
    const std::vector<Body> bodies = all<Body>();
    return bodies.at(bodies.size() - 1);
  }
  /// The last that B sent to a neighbour, of a type. Throws if there is none.
  rsvp::Datagram last_datagram(char to, rsvp::MessageType type) const;
  rsvp::Hello last_hello(char to) const;
  /// The last refusal of a Path, such as "24/1".
  std::string refusal() const;
  void forget_sent();

  /// All that B has sent.
  std::vector<rsvp::Datagram> datagrams;
};

rsvp::RouteObject route_of(std::initializer_list<rsvp::RouteItem> items);
rsvp::RouteItem label_item(Label label, std::uint8_t flags = 0);

}  // namespace gmpls::test
