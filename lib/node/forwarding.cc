#include "lib/node/forwarding.h"

#include <algorithm>
#include <utility>

namespace gmpls {

Forwarding::Forwarding(const NodeConfig& config) : table_(config.table_limits(), this) {}

void Forwarding::entry_added(const Entry& entry) { open_.changes.emplace_back(AddEntry{entry.key, entry.action}); }

void Forwarding::entry_removed(const Entry& entry) {
  open_.changes.emplace_back(RemoveEntry{entry.key});
  when_confirmed([this, key = entry.key](TimePoint now) {
    refused_.erase(key);
    held_back_.emplace_back(now + hold_back, key);
  });
}

void Forwarding::set_ingress(IngressEntry entry) {
  Ingress& ingress = ingresses_[entry.name];
  if (ingress.entry != entry) {
    ingress = {entry, open_.generation};
    open_.changes.emplace_back(std::move(entry));
  }
}

void Forwarding::remove_ingress(const std::string& name) {
  if (ingresses_.erase(name) > 0) {
    open_.changes.emplace_back(RemoveIngress{name});
  }
}

void Forwarding::when_confirmed(Waiter waiter) {
  waiters_.emplace_back(has_changes() ? open_.generation : open_.generation - 1, std::move(waiter));
}

std::optional<std::string> Forwarding::refusal(const EntryKey& key) const {
  const auto found = refused_.find(key);
  return found == refused_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string> Forwarding::refusal(const std::string& ingress) const {
  const auto found = ingresses_.find(ingress);
  return found == ingresses_.end() ? std::nullopt : found->second.refusal;
}

std::optional<SwitchBatch> Forwarding::take_batch() {
  if (!has_changes()) {
    return std::nullopt;
  }
  if (open_.replace) {
    open_.changes.clear();
    refused_.clear();
    for (const auto& [key, entry] : table_.entries()) {
      entry_added(entry);
    }
    for (const auto& [name, ingress] : ingresses_) {
      open_.changes.emplace_back(ingress.entry);
    }
  }
  return std::exchange(open_, {open_.generation + 1});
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
    const auto ingress = ingresses_.find(std::get<std::string>(refusal.subject));
    if (ingress != ingresses_.end() && ingress->second.generation <= confirmed_) {
      ingress->second.refusal = refusal.reason;
    }
  }
}

void Forwarding::advance(TimePoint now) {
  while (!waiters_.empty() && waiters_.front().first <= confirmed_) {
    const Waiter waiter = std::move(waiters_.front().second);
    waiters_.pop_front();
    waiter(now);
  }
  for (; next_deadline() <= now; held_back_.pop_front()) {
    table_.reclaim(held_back_.front().second);
  }
}

}  // namespace gmpls
