// What gmpls-switch needs of whatever forwards the packets: the simulated optical switch, or the kernel.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>

#include "lib/aols/tracer.h"

namespace gmpls {

struct NodeFile;

/// What has happened in the plane that the node's daemon must be told.
struct PlaneNews {
  std::vector<std::pair<PortId, LinkState>> links;
  std::vector<Selection> selections;
  std::vector<Tunnelled> signalling;
  /// If they have changed: all the labels in the node's range that other software uses.
  std::optional<std::set<Label>> foreign;
};

/// A plane's entries, in order of key and then of name, a few at a time so that it can forward in between. What changes
/// meanwhile may or may not be seen.
class TableCursor {
 public:
  struct Row {
    SwitchChange item;
    /// Zero unless the plane counts by entry.
    aols::Traffic traffic;
  };

  virtual ~TableCursor() = default;
  /// Nothing after the last.
  virtual std::optional<Row> next() = 0;
};

/// The counters of a plane as a whole, at this moment.
struct PlaneReading {
  struct Port {
    LinkState state = LinkState::unknown;
    std::uint64_t packets_in = 0;
    std::uint64_t packets_out = 0;
  };

  std::map<PortId, Port> ports;
  std::map<std::string, std::uint64_t> drops;
};

/// A plane is constructed with the node's config, which must outlive it, and with a task that it runs to have `advance`
/// called soon.
class ForwardingPlane {
 public:
  virtual ~ForwardingPlane() = default;

  /// The entries that the daemon has asked for.
  virtual const aols::Bank& bank() const = 0;
  virtual const aols::Selector& selector() const = 0;
  /// The present state, as news for a daemon that has just connected.
  virtual PlaneNews standing() const = 0;
  /// The plane must outlive it.
  virtual std::unique_ptr<TableCursor> read_tables() = 0;
  virtual PlaneReading read_ports() = 0;

  /// Returns once packets are forwarded by the new entries. If `made` is given, the changes that took effect are
  /// appended to it.
  virtual SwitchConfirmation apply(SwitchBatch batch, std::vector<SwitchChange>* made) = 0;
  virtual void send_signalling(const Tunnelled& message) = 0;
  virtual void trace(const std::string& lsp, bool each_hop, aols::Tracer::OnTrace done) = 0;
  virtual void set_cut(PortId link, bool cut) = 0;

  /// The first half of a reload: opens what `next` needs, and treats the links that it drops as down. If it throws, the
  /// old config stays in force.
  virtual void prepare(const NodeFile& next) = 0;
  /// The second half of a reload, called once the config has been replaced.
  virtual void reconfigure() = 0;

  /// Does what is due, and sends what is waiting.
  virtual PlaneNews advance(TimePoint now) = 0;
  virtual TimePoint next_deadline() const = 0;
};

}  // namespace gmpls
