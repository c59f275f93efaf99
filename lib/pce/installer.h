// What depends on how an instance gets into the network: by signalling, or by pushing each node its entry. An
// installer belongs to one instance, and holds how far that has got.
#pragma once

#include <memory>
#include <span>

#include "lib/control/protocol.h"
#include "lib/pce/machine.h"

namespace gmpls::pce {

struct Instance;
struct State;

/// Where it returns an input, that is for the instance's state machine. It sets the instance's trouble if it fails.
class Installer {
 public:
  virtual ~Installer() = default;

  /// Sends each command that is due and has no answer yet, so it can be repeated.
  virtual std::optional<Input> install(State& state, Instance& instance) = 0;
  virtual std::optional<Input> cancel(State& state, Instance& instance) = 0;
  /// `part` is what its command was sent with.
  virtual std::optional<Input> answered(State& state, Instance& instance, std::uint64_t part, control::Reply reply) = 0;

  /// The ingress reports that the instance has the traffic.
  virtual void reported(const std::optional<rsvp::LspKey>& key) = 0;
  /// The ingress has torn these down, and they may be this instance's.
  virtual void torn(std::span<const rsvp::LspKey> keys) = 0;
  /// A node of its route has registered, with or without a pushed entry for it.
  virtual void node_registered(const std::string& node, bool has_entry) = 0;
  /// The nodes that have lost their part of it, and cannot get that back by themselves.
  virtual std::span<const std::string> lost_at() const = 0;

  /// Makes a node after the ingress drop its part. With `withhold`, the ingress has not been stopped.
  virtual control::Command::Body removal(const LspSpec& spec, bool withhold) const = 0;
  /// Whether the ingress must be sent that too, or drops its part by itself when the traffic moves.
  virtual bool lingers_at_ingress() const = 0;
  /// Whether an ingress that returns may send on its old labels, without asking for them again.
  virtual bool needs_labels_withheld() const = 0;
  /// How long it must stay after its successor is reported to have the traffic.
  virtual Duration drain_time() const = 0;
};

std::unique_ptr<Installer> make_signaller();
std::unique_ptr<Installer> make_pusher();

inline std::unique_ptr<Installer> make_installer(Install install) {
  return install == Install::push ? make_pusher() : make_signaller();
}

}  // namespace gmpls::pce
