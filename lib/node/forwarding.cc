#include "lib/node/forwarding.h"

#include <algorithm>
#include <utility>

namespace gmpls {
namespace {

constexpr std::size_t most_reserved_changes = 1024;

}  // namespace

Forwarding::Forwarding(const NodeConfig& config) : config_(config), table_(config.table_limits(), this) {
  // Only a per-platform space has a range of its own.
  for (std::uint32_t value = raw(first_label); value < raw(config.labels.first); ++value) {
    table_.withhold({std::nullopt, Label{value}});
  }
  for (std::uint32_t value = raw(last_label); value > raw(config.labels.last); --value) {
    table_.withhold({std::nullopt, Label{value}});
  }
}

void Forwarding::entry_added(const Entry& entry) {
  highest_ = std::max(highest_, entry.key.label);
  open_.changes.emplace_back(AddEntry{entry.key, entry.action, entry.sharing});
}

void Forwarding::entry_removed(const Entry& entry) {
  open_.changes.emplace_back(RemoveEntry{entry.key});
  when_confirmed([this, key = entry.key](TimePoint now) {
    refused_.erase(key);
    held_back_.emplace_back(now + hold_back, key);
  });
}

void Forwarding::set_ingress(IngressEntry entry) {
  if (entry.bypass) {
    const IngressEntry* known = bypasses_.find(entry.name);
    bypasses_changed_ = bypasses_changed_ || known == nullptr || *known != entry;
    bypasses_.set(entry);
    if (const auto all = relabellings_.find(entry.name); all != relabellings_.end()) {
      entry.bypass->relabelled.insert(all->second.begin(), all->second.end());
    }
  }
  Ingress& ingress = ingresses_[entry.name];
  ingress.unclaimed = false;
  if (ingress.entry != entry) {
    ingress = {entry, open_.generation};
    open_.changes.emplace_back(std::move(entry));
  }
}

void Forwarding::remove_ingress(const std::string& name) {
  if (ingresses_.erase(name)) {
    open_.changes.emplace_back(RemoveIngress{name});
    forget_bypass(name);
  }
}

void Forwarding::forget_bypass(const std::string& name) {
  bypasses_changed_ = bypasses_changed_ || bypasses_.find(name) != nullptr;
  bypasses_.remove(name);
}

void Forwarding::relabel(const std::string& bypass, const Relabelling& relabelling) {
  relabellings_[bypass].insert(relabelling);
  stale_bypasses_.insert(bypass);
}

void Forwarding::forget_relabelling(const std::string& bypass, const Relabelling& relabelling) {
  auto& all = relabellings_.at(bypass);
  all.erase(all.find(relabelling));
  if (all.empty()) {
    relabellings_.erase(bypass);
  }
  stale_bypasses_.insert(bypass);
}

void Forwarding::quarantine(const EntryKey& key, TimePoint now) {
  const TimePoint until = now + config_.rsvp.lifetime();
  if (std::exchange(quarantined_[key].until, until) != until) {
    quarantine_ends_.emplace_back(until, key);
  }
}

void Forwarding::avoid(std::set<Label> foreign) {
  foreign_ = std::move(foreign);
  for (const Label label : std::exchange(avoided_, {})) {
    reclaim({std::nullopt, label});
  }
  for (const Label label : foreign_) {
    if (table_.withhold({std::nullopt, label})) {
      avoided_.insert(label);
    }
  }
}

void Forwarding::reclaim(const EntryKey& key) {
  if (foreign_.contains(key.label)) {
    avoided_.insert(key.label);
  } else {
    table_.reclaim(key);
  }
}

void Forwarding::inherit(const std::vector<SwitchChange>& contents) {
  for (const SwitchChange& item : contents) {
    cross_connects_.inherit(item);
    if (const auto* ingress = std::get_if<IngressEntry>(&item)) {
      ingresses_[ingress->name] = {.entry = *ingress, .unclaimed = true};
      if (IngressEntry bare = *ingress; bare.bypass) {
        bare.bypass->relabelled.clear();
        bypasses_.set(bare);
        stale_bypasses_.insert(bare.name);
      }
    } else if (const auto* added = std::get_if<AddEntry>(&item); added != nullptr && !is_wavelength(added->key.label)) {
      if (EntryRef entry = table_.inherit(added->key, added->action, added->sharing)) {
        highest_ = std::max(highest_, added->key.label);
        inherited_.push_back(std::move(entry));
      }
    }
  }
}

void Forwarding::claim_ingress(const std::string& name) {
  if (Ingress* found = ingresses_.find(name)) {
    found->unclaimed = false;
  }
}

void Forwarding::distrust_up_to(Label highest, TimePoint now) {
  highest_ = std::max(highest_, highest);
  for (const LinkConfig& link : config_.links) {
    for (std::uint32_t value = raw(config_.labels.first); value <= raw(highest); ++value) {
      const EntryKey key{table_.limits().space_of(link.id), Label{value}};
      // Quarantine even a value that is in use: upstream LSPs that shared it before the restart may not be back yet.
      quarantine(key, now);
      if (table_.withhold(key)) {
        quarantined_[key].freed = true;
      }
    }
  }
}

bool Forwarding::has_unclaimed() const {
  return !cross_connects_.unclaimed().empty() ||
         std::ranges::any_of(inherited_, [](const EntryRef& entry) { return entry->unclaimed; });
}

void Forwarding::sweep(TimePoint now) {
  cross_connects_.sweep();
  for (const EntryRef& entry : std::exchange(inherited_, {})) {
    if (entry->references == 1) {
      quarantine(entry->key, now);
    }
  }
  ingresses_.erase_if([&](const auto& item) {
    if (item.second.unclaimed) {
      open_.changes.emplace_back(RemoveIngress{item.first});
      forget_bypass(item.first);
    }
    return item.second.unclaimed;
  });
}

void Forwarding::when_confirmed(Waiter waiter) {
  waiters_.emplace_back(has_changes() ? open_.generation : open_.generation - 1, std::move(waiter));
}

std::optional<std::string> Forwarding::refusal(const EntryKey& key) const {
  const auto found = refused_.find(key);
  return found == refused_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string> Forwarding::refusal(const std::string& ingress) const {
  const Ingress* found = ingresses_.find(ingress);
  return found == nullptr ? std::nullopt : found->refusal.unboxed();
}

std::optional<SwitchBatch> Forwarding::take_batch() {
  // Changes gather while the switch works on the last batch, so a busy node sends few large ones.
  if (!has_changes() || (!open_.replace && confirmed_ + 1 < open_.generation)) {
    return std::nullopt;
  }
  if (open_.replace) {
    open_.changes.clear();
    refused_.clear();
    for (const auto& [key, entry] : table_.entries()) {
      entry_added(entry);
    }
    cross_connects_.resend();
    for (const auto& [name, ingress] : ingresses_) {
      open_.changes.emplace_back(ingress.entry);
    }
  }
  // A wavelength is used again at once, and its next cross-connect must not inherit a refusal.
  for (const SwitchChange& change : refused_.empty() ? std::span<SwitchChange>() : open_.changes) {
    if (const auto* added = std::get_if<AddEntry>(&change); added != nullptr && is_wavelength(added->key.label)) {
      refused_.erase(added->key);
    }
  }
  SwitchBatch batch = std::exchange(open_, {open_.generation + 1});
  // The next is likely to be as long, and its changes are dear to move.
  open_.changes.reserve(std::min(batch.changes.size(), most_reserved_changes));
  return batch;
}

void Forwarding::resend_all() { open_.replace = true; }

void Forwarding::confirm(const SwitchConfirmation& confirmation) {
  if (confirmation.generation <= confirmed_ || confirmation.generation >= open_.generation) {
    return;
  }
  confirmed_ = confirmation.generation;
  for (const SwitchRefusal& refusal : confirmation.refusals) {
    if (const auto* key = std::get_if<EntryKey>(&refusal.subject)) {
      refused_[*key] = refusal.reason;
      continue;
    }
    Ingress* ingress = ingresses_.find(std::get<std::string>(refusal.subject));
    if (ingress != nullptr && ingress->generation <= confirmed_) {
      ingress->refusal = refusal.reason;
    }
  }
}

void Forwarding::advance(TimePoint now) {
  while (!stale_bypasses_.empty()) {
    if (const IngressEntry* bypass = bypasses_.find(stale_bypasses_.extract(stale_bypasses_.begin()).value())) {
      set_ingress(*bypass);
    }
  }
  while (has_due_waiter()) {
    const Waiter waiter = std::move(waiters_.front().second);
    waiters_.pop_front();
    waiter(now);
  }
  for (; !held_back_.empty() && held_back_.front().first <= now; held_back_.pop_front()) {
    const EntryKey& key = held_back_.front().second;
    if (const auto found = quarantined_.find(key); found != quarantined_.end()) {
      found->second.freed = true;
    } else {
      reclaim(key);
    }
  }
  if (!quarantine_ends_.empty()) {
    end_quarantines(now);
  }
}

void Forwarding::end_quarantines(TimePoint now) {
  for (; !quarantine_ends_.empty() && quarantine_ends_.front().first <= now; quarantine_ends_.pop_front()) {
    const auto found = quarantined_.find(quarantine_ends_.front().second);
    if (found != quarantined_.end() && found->second.until <= now) {
      if (found->second.freed) {
        reclaim(found->first);
      }
      quarantined_.erase(found);
    }
  }
  if (quarantine_ends_.empty()) {
    highest_ = {};
    for (const auto& [key, entry] : table_.entries()) {
      highest_ = std::max(highest_, key.label);
    }
  }
}

TimePoint Forwarding::next_deadline() const {
  return std::min(held_back_.empty() ? never : held_back_.front().first,
                  quarantine_ends_.empty() ? never : quarantine_ends_.front().first);
}

}  // namespace gmpls
