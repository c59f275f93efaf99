#include "lib/node/bypasses.h"

namespace gmpls {

void Bypasses::set(const IngressEntry& entry) {
  if (entry.bypass && entry.out.size() == 1) {
    entries_[entry.name] = entry;
  } else {
    remove(entry.name);
  }
}

void Bypasses::remove(const std::string& name) { entries_.erase(name); }

const IngressEntry* Bypasses::find(const std::string& name) const {
  const auto found = entries_.find(name);
  return found == entries_.end() ? nullptr : &found->second;
}

bool Bypasses::takes(const IngressEntry& bypass, const Output& out) {
  if (is_wavelength(out.push)) {
    return false;
  }
  // An entry that only pops does not know the label beneath, which the next node would have read.
  return !bypass.bypass->skips_node || (!out.push.empty() && bypass.bypass->relabelled.contains(out.push.front()));
}

Output Bypasses::through(const IngressEntry& bypass, const Output& out) {
  Output backup = bypass.out.front();
  auto rest = out.push.begin();
  if (bypass.bypass->skips_node) {
    const LabelStack& instead = bypass.bypass->relabelled.at(*rest++);
    backup.push.insert(backup.push.end(), instead.begin(), instead.end());
  }
  backup.push.insert(backup.push.end(), rest, out.push.end());
  return backup;
}

}  // namespace gmpls
