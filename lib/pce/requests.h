// What users ask of the PCE. A request that is wrong in itself throws InputError and changes nothing; one that
// cannot be met is told through its Done, and leaves no label or bandwidth behind.
#pragma once

#include "lib/pce/state.h"

namespace gmpls::pce {

struct Completion {
  Done done;
  /// Whether `done` waits for the switches, or only for the store.
  bool wait = true;
};

struct LspRequest {
  /// Of which the name, ends, bandwidth, way of installing and options count.
  LspSpec spec;
  /// Node names or interface addresses. Empty leaves the choice to the PCE.
  std::vector<std::string> route;
  /// One for each hop of `route`, or empty.
  std::vector<Depth> depths;
  std::string method;
};

struct LspChange {
  std::string name;
  SpecChange spec;
  std::vector<std::string> route;
  std::vector<Depth> depths;
};

/// Asking again for an LSP that is there just waits for it.
void add_lsp(State& state, const LspRequest& request, Completion completion);
void change_lsp(State& state, const LspChange& change, Completion completion);
void delete_lsp(State& state, const std::string& name, Completion completion);

/// For an LSP that was planned on a copy of the network. `spec` gives what an Lsp does not say.
void add_planned(State& state, const Lsp& lsp, const LspSpec& spec, std::uint64_t origin, Completion completion);
/// Moves an LSP to a version that was planned on a copy, unless it has changed since it had `version`.
void move_planned(State& state, const Lsp& lsp, std::uint32_t version, Done done);

/// Throws InputError, with the nearest name.
const Record& record_named(const State& state, const std::string& name);

}  // namespace gmpls::pce
