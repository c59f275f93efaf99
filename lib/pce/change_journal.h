// Lets a reader that keeps something for every LSP, such as the totals of the metrics, look again only at those that
// may have changed since it last did.
#pragma once

#include <cstdint>
#include <deque>
#include <string>

namespace gmpls::pce {

class ChangeJournal {
 public:
  /// A reader that has missed more than this must start afresh.
  static constexpr std::size_t capacity = 4096;

  void note(const std::string& lsp) {
    if (names_.size() == capacity) {
      names_.pop_front();
    }
    names_.push_back(lsp);
    ++position_;
  }
  /// For a change of the network, which may bear on any LSP.
  void note_everything() {
    names_.clear();
    ++position_;
  }

  std::uint64_t position() const { return position_; }
  /// Visits the names that were noted since the journal was at `seen`, or returns false if it cannot tell them.
  template <typename Visit>
  bool replay(std::uint64_t seen, Visit visit) const {
    if (position_ - seen > names_.size()) {
      return false;
    }
    for (std::size_t index = names_.size() - (position_ - seen); index < names_.size(); ++index) {
      visit(names_[index]);
    }
    return true;
  }

 private:
  std::deque<std::string> names_;
  /// A reader starts at zero, and so afresh.
  std::uint64_t position_ = 1;
};

}  // namespace gmpls::pce
