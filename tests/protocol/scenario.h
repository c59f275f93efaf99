// A small network in virtual time, with words for what protocol tests do to it. Nodes are named A, B, C and so on.
#pragma once

#include <gmock/gmock.h>

#include "lib/pce/requests.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/sim/cluster.h"

namespace gmpls::test {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

inline constexpr std::uint32_t enterprise = RsvpConfig().enterprise;

/// From links such as "AB BC", each of 1 Gbit/s.
Network network_of(std::string_view links);

class Scenario : public sim::Cluster {
 public:
  using Tweak = std::function<void(NodeConfig&)>;
  /// Every neighbour is spoken to as in RFC 2205 and 3209 alone.
  static void plain_rsvp(NodeConfig& config);

  struct Sent {
    char from = 0;
    rsvp::MessageType type{};
    Bytes bytes;
    TimePoint time;
  };

  explicit Scenario(const Network& network, const Tweak& tweak = {});
  explicit Scenario(std::string_view links, const Tweak& tweak = {}) : Scenario(network_of(links), tweak) {}

  static NodeId id(char node) { return NodeId{static_cast<std::uint32_t>(node - 'A')}; }
  const LinkConfig& link(char from, char to) const;
  /// `route` is such as "ABC".
  LspSpec spec(const std::string& name, std::string_view route, Rate bandwidth = mbps(100),
               const std::vector<Depth>& depths = {}) const;

  /// Each runs until it is answered, and returns the cause of a failure, or nothing.
  std::string signal(const LspSpec& spec);
  std::string remove(char ingress, const std::string& name);
  std::string request(const std::function<void(pce::State&, pce::Completion)>& ask);
  std::string add(const std::string& name, std::string_view route_or_ends, Rate bandwidth = mbps(100),
                  const std::function<void(control::Addition&)>& adjust = {});
  std::string del(const std::string& name);
  /// Waits until every running node has registered.
  void run_pce(std::vector<NodeConfig> routers = {});

  /// As if it came from a neighbour.
  void inject(char from, char to, const rsvp::Message& message);
  void inject(char from, char to, const Bytes& bytes);
  void cut(char one, char other, bool is_cut = true) { set_cut(id(one), link(one, other).id, is_cut); }

  /// The nodes at which a packet comes out, such as "C".
  std::string delivers(char ingress, const std::string& name);
  std::size_t labels(char node) const { return optical_switch(id(node))->bank().correlators().size(); }
  std::size_t labels() const;
  std::size_t sessions(char node) const { return agent(id(node))->engine().session_count(); }
  Rate reserved(char from, char to) const { return agent(id(from))->resources().bandwidth.reserved(link(from, to).id); }
  const rsvp::Counters& counters(char node) const { return agent(id(node))->engine().counters(); }
  /// Every switch's entries, as text.
  std::string tables() const;
  /// What is still held anywhere. Empty if nothing is.
  std::string leftovers();

  template <typename Body>
  std::vector<Body> sent_by(char node) const {
    std::vector<Body> bodies;
    for (const Sent& item : sent) {
      const auto message =
          item.from == node ? rsvp::decode(item.bytes, enterprise) : tl::unexpected(rsvp::DecodeError());
      if (const auto* body = message ? std::get_if<Body>(&message->body) : nullptr) {
        bodies.push_back(*body);
      }
    }
    return bodies;
  }
  std::size_t count_sent(char node, rsvp::MessageType type) const;

  /// Every message so far, out of its bundle.
  std::vector<Sent> sent;
  /// A datagram is lost if this is true of any message in it.
  std::function<bool(const Sent&)> drop;
};

/// What is still held anywhere. Empty if nothing is.
std::string leftovers_in(sim::Cluster& cluster);
const Registry& methods();

}  // namespace gmpls::test
