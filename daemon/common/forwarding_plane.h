// What gmpls-switch needs of whatever forwards the packets: the simulated optical switch, or the kernel.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "lib/aols/tracer.h"

namespace gmpls {

struct NodeFile;

/// For the node's daemon.
struct PlaneNews {
  std::vector<std::pair<PortId, LinkState>> links;
  std::vector<Selection> selections;
  std::vector<Tunnelled> signalling;
  /// All the values in the node's range that other software has, if that is news.
  std::optional<std::set<Label>> foreign;
};

/// What a plane holds at this moment.
struct PlaneReading {
  struct Port {
    LinkState state = LinkState::unknown;
    std::uint64_t packets_in = 0;
    std::uint64_t packets_out = 0;
  };

  /// In order of key and name.
  std::vector<SwitchChange> contents;
  /// For each of `contents`, if the plane counts by entry.
  std::vector<aols::Traffic> traffic;
  std::map<PortId, Port> ports;
  std::map<std::string, std::uint64_t> drops;
};

/// A plane is made with the node's file, which outlives it, and with a task that has `advance` called soon.
class ForwardingPlane {
 public:
  virtual ~ForwardingPlane() = default;

  /// What it has been told to hold.
  virtual const aols::Bank& bank() const = 0;
  virtual const aols::Selector& selector() const = 0;
  /// All that a daemon which has just connected must hear.
  virtual PlaneNews standing() const = 0;
  virtual PlaneReading read() = 0;
  /// With no `contents`, so it takes no longer for a large table.
  virtual PlaneReading read_ports() = 0;

  /// Returns when packets follow the batch. Appends to `made`, if that is given, the changes that took effect.
  virtual SwitchConfirmation apply(SwitchBatch batch, std::vector<SwitchChange>* made) = 0;
  virtual void send_signalling(const Tunnelled& message) = 0;
  virtual void trace(const std::string& lsp, bool each_hop, aols::Tracer::OnTrace done) = 0;
  virtual void set_cut(PortId link, bool cut) = 0;

  /// Gets ready for the file to change, and treats the links that it will lose as down. If it throws, the old one
  /// holds.
  virtual void prepare(const NodeFile& next) = 0;
  /// The file has changed.
  virtual void reconfigure() = 0;

  /// Does what is due, and sends what is waiting.
  virtual PlaneNews advance(TimePoint now) = 0;
  virtual TimePoint next_deadline() const = 0;
};

}  // namespace gmpls
