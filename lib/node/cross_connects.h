// The daemon's wavelength cross-connects. Each belongs to one LSP, and is in the switch for as long as it is held.
#pragma once

#include <functional>
#include <utility>

#include "lib/node/spectrum.h"

namespace gmpls {

class CrossConnects {
 public:
  /// Owns a cross-connect's wavelengths and converter. It must not outlive its table.
  class Hold {
   public:
    Hold() = default;
    Hold(Hold&& other) noexcept : table_(std::exchange(other.table_, nullptr)), made_(other.made_) {}
    Hold& operator=(Hold other) noexcept {
      std::swap(table_, other.table_);
      std::swap(made_, other.made_);
      return *this;
    }
    ~Hold() {
      if (table_ != nullptr) {
        table_->disconnect(made_);
      }
    }

    explicit operator bool() const { return table_ != nullptr; }
    const CrossConnect* operator->() const { return &made_; }

   private:
    friend class CrossConnects;
    Hold(CrossConnects& table, const CrossConnect& made) : table_(&table), made_(made) {}

    CrossConnects* table_ = nullptr;
    CrossConnect made_;
  };

  /// A cross-connect that was in the switch when the daemon restarted, and that no LSP has asked for since.
  struct Unclaimed {
    CrossConnect made;
    /// The name of its ingress entry, if the signal starts at this node.
    std::string ingress;
    std::optional<Label> returning;
  };

  /// Changes for the switch are appended to `changes`. Signals that start here are left out: they are ingress entries.
  CrossConnects(const NodeConfig& config, std::vector<SwitchChange>& changes) : spectrum_(config), changes_(changes) {}

  const Spectrum& spectrum() const { return spectrum_; }
  /// Makes the cross-connect, or claims an equal Unclaimed one. Empty if a wavelength or a converter is not free.
  Hold connect(const CrossConnect& wanted);

  /// For an item found in the switch after a restart: keeps its wavelengths reserved until `connect` or `sweep`.
  void inherit(const SwitchChange& item);
  const std::vector<Unclaimed>& unclaimed() const { return unclaimed_; }
  void sweep();
  /// Appends every cross-connect to the changes.
  void resend();

 private:
  bool take(const CrossConnect& wanted);
  void send(const CrossConnect& made);
  void disconnect(const CrossConnect& made);

  CrossConnect& slot(Beam in);

  Spectrum spectrum_;
  std::vector<SwitchChange>& changes_;
  /// For each link, by the low bits of the incoming wavelength, which differ within any one grid.
  std::map<PortId, std::array<CrossConnect, max_channels>> made_;
  std::vector<Unclaimed> unclaimed_;
};

}  // namespace gmpls
