#include "lib/aols/bank.h"

#include <algorithm>
#include <unordered_set>

#include <fmt/core.h>

namespace gmpls::aols {

Bank::Bank(const NodeConfig& config) : config_(config), limits_(config.table_limits()) {}

SwitchConfirmation Bank::apply(const SwitchBatch& batch, std::vector<SwitchChange>* made) {
  SwitchConfirmation confirmation{batch.generation};
  const auto make = [&](const std::vector<SwitchChange>& changes) {
    for (const SwitchChange& item : changes) {
      const Result result = std::visit([&](const auto& body) { return change(body); }, item);
      if (!result) {
        confirmation.refusals.push_back(result.error());
      } else if (*result && made != nullptr) {
        made->push_back(item);
      }
    }
  };
  if (batch.replace) {
    make(removals_for(batch));
  }
  make(batch.changes);
  return confirmation;
}

std::vector<SwitchChange> Bank::removals_for(const SwitchBatch& replacement) const {
  std::unordered_set<EntryKey, LabelHash> keys;
  std::unordered_set<std::string_view> names;
  for (const SwitchChange& item : replacement.changes) {
    if (const auto* add = std::get_if<AddEntry>(&item)) {
      keys.insert(add->key);
    } else if (const auto* ingress = std::get_if<IngressEntry>(&item)) {
      names.insert(ingress->name);
    }
  }
  std::vector<SwitchChange> removals;
  for (const auto& [key, correlator] : correlators_) {
    if (!keys.contains(key)) {
      removals.emplace_back(RemoveEntry{key});
    }
  }
  for (const auto& [name, ingress] : ingresses_) {
    if (!names.contains(name)) {
      removals.emplace_back(RemoveIngress{name});
    }
  }
  return removals;
}

std::vector<EntryKey> Bank::keys() const {
  std::vector<EntryKey> all;
  all.reserve(correlators_.size());
  for (const auto& [key, correlator] : correlators_) {
    all.push_back(key);
  }
  std::ranges::sort(all);
  return all;
}

std::vector<SwitchChange> Bank::contents() const {
  std::vector<SwitchChange> all;
  all.reserve(correlators_.size() + ingresses_.size());
  for (const EntryKey& key : keys()) {
    const Correlator& correlator = correlators_.at(key);
    all.emplace_back(AddEntry{key, correlator.action, correlator.sharing});
  }
  for (const auto& [name, ingress] : ingresses_) {
    all.emplace_back(ingress.entry);
  }
  return all;
}

Bank::Correlator* Bank::find(PortId in_link, Label label) {
  const auto found = correlators_.find({is_wavelength(label) ? in_link : limits_.space_of(in_link), label});
  return found == correlators_.end() ? nullptr : &found->second;
}

Bank::Ingress* Bank::find(const std::string& name) {
  const auto found = ingresses_.find(name);
  return found == ingresses_.end() ? nullptr : &found->second;
}

std::optional<std::string> Bank::outputs_fault(const Outputs& outputs) const {
  for (const Output& output : outputs) {
    if (config_.find_link(output.link) == nullptr) {
      return fmt::format("the switch has no link {}", raw(output.link));
    }
    if (output.push.size() > config_.rules.stack_limit()) {
      return fmt::format("the header has room for {} labels, not {}", config_.rules.stack_limit(), output.push.size());
    }
    if (std::ranges::any_of(output.push, [](Label label) { return label > last_label; })) {
      return "a label has more than 20 bits";
    }
  }
  return std::nullopt;
}

std::optional<std::string> Bank::lack_of_room(const EntryKey& key) const {
  if (key.in_link.has_value() != (limits_.space == LabelSpace::per_fibre) ||
      (key.in_link && config_.find_link(*key.in_link) == nullptr) || key.label < first_label ||
      key.label > last_label) {
    return fmt::format("the entry does not fit the switch's {} label space", to_string(limits_.space));
  }
  if (limits_.max_labels && correlators_.size() - cross_connects_ >= *limits_.max_labels) {
    return fmt::format("all {} correlators of the switch are in use", *limits_.max_labels);
  }
  const auto limit = key.in_link ? limits_.max_link_labels.find(*key.in_link) : limits_.max_link_labels.end();
  const auto used = used_.find(key.in_link);
  if (limit != limits_.max_link_labels.end() && (used == used_.end() ? 0 : used->second) >= limit->second) {
    return fmt::format("all {} correlators of the fibre are in use", limit->second);
  }
  return std::nullopt;
}

std::optional<std::string> Bank::relight(const std::optional<CrossConnect>& old,
                                         const std::optional<CrossConnect>& wanted) {
  spectrum_.give_back(old.value_or(CrossConnect()));
  if (!wanted || spectrum_.take(*wanted)) {
    return std::nullopt;
  }
  std::string refusal = spectrum_.refusal(*wanted);
  spectrum_.take(old.value_or(CrossConnect()));
  return refusal;
}

Bank::Result Bank::cross_connect(const AddEntry& add) {
  const auto found = correlators_.find(add.key);
  const auto old = found == correlators_.end() ? std::nullopt : cross_connect_of(add.key, found->second.action);
  const auto wanted = cross_connect_of(add.key, add.action);
  if (auto fault = wanted ? relight(old, wanted) : "a wavelength must be dropped, or go on as one wavelength") {
    return tl::unexpected(SwitchRefusal{add.key, std::move(*fault)});
  }
  cross_connects_ += old ? 0 : 1;
  correlators_[add.key] = {add.action, add.sharing};
  return true;
}

Bank::Result Bank::change(const AddEntry& add) {
  const auto old = correlators_.find(add.key);
  const bool fresh = old == correlators_.end();
  if (!fresh && old->second.action == add.action && old->second.sharing == add.sharing) {
    return false;
  }
  if (is_wavelength(add.key.label)) {
    return cross_connect(add);
  }
  auto fault = outputs_fault(add.action.out);
  if (!fault && fresh) {
    fault = lack_of_room(add.key);
  }
  if (fault) {
    return tl::unexpected(SwitchRefusal{add.key, std::move(*fault)});
  }
  used_[add.key.in_link] += fresh ? 1 : 0;
  correlators_[add.key] = {add.action, add.sharing};
  return true;
}

Bank::Result Bank::change(const RemoveEntry& remove) {
  if (const auto old =
          is_wavelength(remove.key.label) ? correlators_.extract(remove.key) : decltype(correlators_)::node_type()) {
    spectrum_.give_back(*cross_connect_of(old.key(), old.mapped().action));
    --cross_connects_;
    return true;
  }
  const std::size_t erased = correlators_.erase(remove.key);
  used_[remove.key.in_link] -= erased;
  return erased > 0;
}

Bank::Result Bank::change(const IngressEntry& entry) {
  const auto wanted = cross_connect_of(entry);
  auto fault = wanted ? std::nullopt : outputs_fault(entry.out);
  if (const Ingress* old = find(entry.name); !fault) {
    fault = relight(old != nullptr ? cross_connect_of(old->entry) : std::nullopt, wanted);
  }
  if (fault) {
    return tl::unexpected(SwitchRefusal{entry.name, std::move(*fault)});
  }
  const auto [place, added] = ingresses_.try_emplace(entry.name);
  if (!added && place->second.entry == entry) {
    return false;
  }
  const IngressEntry before = std::exchange(place->second.entry, entry);
  if (on_ingress_changed) {
    on_ingress_changed(added ? nullptr : &before, &entry);
  }
  return true;
}

Bank::Result Bank::change(const RemoveIngress& remove) {
  const auto old = ingresses_.extract(remove.name);
  if (old) {
    relight(cross_connect_of(old.mapped().entry), std::nullopt);
    if (on_ingress_changed) {
      on_ingress_changed(&old.mapped().entry, nullptr);
    }
  }
  return !old.empty();
}

}  // namespace gmpls::aols
