// Every LSP's state at a node. A look-up touches few cache lines, and a walk follows no chain of pointers.
#pragma once

#include <memory>
#include <vector>

#include <boost/container/small_vector.hpp>
#include <boost/iterator/indirect_iterator.hpp>

#include "lib/labels/hash_index.h"
#include "lib/rsvp/engine/lsp_state.h"

namespace gmpls::rsvp {

class LspTable {
 public:
  using Senders = boost::container::small_vector<LspState*, 2>;

  /// `seed` varies which sessions collide from one run to the next.
  explicit LspTable(std::uint64_t seed) : seed_(seed) {}

  LspState* find(const LspKey& key) const;
  /// In order of sender.
  Senders senders_of(const Session& session) const;
  /// The key must be new. The state stays where it is until it is erased, and its Path must keep that key.
  LspState& add(const LspKey& key);
  void erase(const LspState& lsp);

  std::size_t size() const { return states_.size(); }
  /// Nothing may be added or erased during a walk.
  auto begin() const { return boost::make_indirect_iterator(states_.begin()); }
  auto end() const { return boost::make_indirect_iterator(states_.end()); }

 private:
  struct Place {
    LspState* lsp = nullptr;
    /// In `states_`.
    std::uint32_t position = 0;
  };

  std::uint64_t hash_of(const Session& session) const;

  std::uint64_t seed_;
  std::vector<std::unique_ptr<LspState>> states_;
  /// By session.
  HashIndex<Place> index_;
};

}  // namespace gmpls::rsvp
