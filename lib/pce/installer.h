// The two ways in which an instance gets into the network: the ingress signals it by RSVP (signaller.cc), or the PCE
// pushes each node its entry (pusher.cc). Each instance owns one Installer, which holds the progress of that work.
#pragma once

#include <memory>
#include <span>

#include "lib/control/protocol.h"
#include "lib/pce/machine.h"

namespace gmpls::pce {

struct Instance;
struct State;

/// An Input that a method returns is to be fed to the instance's state machine. On a failure, the method also sets
/// Instance::trouble.
class Installer {
 public:
  virtual ~Installer() = default;

  /// Sends each command that is due and has no answer yet. It is safe to call again.
  virtual std::optional<Input> install(State& state, Instance& instance) = 0;
  virtual std::optional<Input> cancel(State& state, Instance& instance) = 0;
  /// Takes a node's reply. `part` is the number that the installer gave the command when it sent it.
  virtual std::optional<Input> answered(State& state, Instance& instance, std::uint64_t part, control::Reply reply) = 0;

  /// The ingress reports that the instance has the traffic.
  virtual void reported(const std::optional<rsvp::LspKey>& key) = 0;
  /// The ingress has torn down the RSVP LSPs with these keys, which may include this instance's.
  virtual void torn(std::span<const rsvp::LspKey> keys) = 0;
  /// A node of its route has registered, with or without a pushed entry for it.
  virtual void node_registered(const std::string& node, bool has_entry) = 0;
  /// The nodes that have lost their entries for the instance, and cannot recover them without the PCE.
  virtual std::span<const std::string> lost_at() const = 0;

  /// The command that makes a transit or egress node remove its part. `withhold` means that the ingress may still be
  /// sending, so the node must not reuse the label yet.
  virtual control::Command::Body removal(const LspSpec& spec, bool withhold) const = 0;
  /// True if the ingress needs that command too. False if it removes the old instance itself when the traffic moves.
  virtual bool lingers_at_ingress() const = 0;
  /// True if an ingress that comes back may send on its old labels without asking for them again.
  virtual bool needs_labels_withheld() const = 0;
  /// How long to keep the instance after its successor has the traffic, for packets in flight.
  virtual Duration drain_time() const = 0;
};

std::unique_ptr<Installer> make_signaller();
std::unique_ptr<Installer> make_pusher();

inline std::unique_ptr<Installer> make_installer(Install install) {
  return install == Install::push ? make_pusher() : make_signaller();
}

}  // namespace gmpls::pce
