#include "lib/labels/label.h"

namespace gmpls {

std::string to_string(const LabelStack& stack) {
  std::string text;
  for (const Label label : stack) {
    text += (text.empty() ? "" : "/") + std::to_string(raw(label));
  }
  return text.empty() ? "-" : text;
}

std::size_t LabelHash::operator()(const EntryKey& key) const {
  return (std::size_t{key.in_link ? raw(*key.in_link) + 1 : 0} << 32U) | raw(key.label);
}

std::size_t LabelHash::operator()(const Action& action) const {
  constexpr std::size_t multiplier = 0x9e3779b97f4a7c15;
  std::size_t hash = action.deliver ? 1 : 0;
  for (const Output& output : action.out) {
    hash = (hash + raw(output.link) + 1) * multiplier;
    for (const Label label : output.push) {
      hash = (hash + raw(label)) * multiplier;
    }
  }
  return hash;
}

}  // namespace gmpls
