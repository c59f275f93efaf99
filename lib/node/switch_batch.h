// What a daemon and its switch say to each other about the switch's tables.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "lib/labels/label.h"
#include "lib/network/rate.h"
#include "lib/node/port_id.h"

namespace gmpls {

struct AddEntry {
  EntryKey key;
  Action action;
  /// The switch only keeps this, for a daemon that restarts.
  Sharing sharing = Sharing::shared;
};

struct RemoveEntry {
  EntryKey key;
};

/// What an ingress does with an LSP's traffic. It costs no correlator. Setting it again replaces it in one step.
struct IngressEntry {
  std::string name;
  std::vector<std::string> egresses;
  Rate bandwidth;
  Outputs out;
  /// The wavelength on which a bidirectional LSP comes back. The switch only keeps this, for a daemon that restarts.
  std::optional<Label> returning;
  bool operator==(const IngressEntry&) const = default;
};

struct RemoveIngress {
  std::string name;
};

using SwitchChange = std::variant<AddEntry, RemoveEntry, IngressEntry, RemoveIngress>;

struct SwitchBatch {
  /// Rises with each batch, so a late confirmation cannot vouch for a later change.
  std::uint64_t generation = 0;
  /// The batch is the whole table: whatever it does not mention must go.
  bool replace = false;
  std::vector<SwitchChange> changes;
};

/// Whether a switch sees light on a link. It is unknown only just after the switch has started.
enum class LinkState : std::uint8_t { unknown, up, down };

struct SwitchRefusal {
  /// An entry, or an ingress by name.
  std::variant<EntryKey, std::string> subject;
  std::string reason;
};

/// The batch is in force, but for what was refused.
struct SwitchConfirmation {
  std::uint64_t generation = 0;
  std::vector<SwitchRefusal> refusals;
};

}  // namespace gmpls
