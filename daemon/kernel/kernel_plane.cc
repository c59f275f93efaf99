// What the daemon and readers ask of the plane. reconcile.cc keeps the kernel in step.
#include "daemon/kernel/kernel_plane.h"

#include <deque>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "daemon/kernel/settings.h"

namespace gmpls::kernel {
namespace {

EntryKey key_of(Label label) { return {std::nullopt, label}; }

std::span<const TrafficConfig::Binding> bindings_in(const NodeFile& file) {
  return file.traffic ? std::span(file.traffic->bindings) : std::span<const TrafficConfig::Binding>();
}

std::optional<std::string> entry_fault(const NodeConfig& config, const AddEntry& add) {
  const bool branches = add.action.out.size() + (add.action.deliver ? 1 : 0) > 1;
  if (auto fault = kind_fault(config.plane, branches, is_wavelength(add.key.label))) {
    return fault;
  }
  if (add.key.label < config.labels.first || add.key.label > config.labels.last) {
    return fmt::format("the label {} is outside the switch's range, {}-{}", raw(add.key.label),
                       raw(config.labels.first), raw(config.labels.last));
  }
  return std::nullopt;
}

class CopiedTables : public TableCursor {
 public:
  explicit CopiedTables(std::deque<SwitchChange> contents) : contents_(std::move(contents)) {}

  std::optional<Row> next() override {
    if (contents_.empty()) {
      return std::nullopt;
    }
    Row row{std::move(contents_.front())};
    contents_.pop_front();
    return row;
  }

 private:
  std::deque<SwitchChange> contents_;
};

}  // namespace

KernelPlane::KernelPlane(Loop& loop, const NodeFile& file, Task wake)
    : file_(file),
      wake_(std::move(wake)),
      ports_(loop, config_, wake_),
      tables_(loop, wake_),
      messenger_(loop, file, ports_, tables_, wake_),
      journal_(file.service.store + ".switch") {
  make_room_for_labels(config_.labels.last);
  require_right_to_route();
  // The label beneath an explicit null is looked up as if it had arrived there.
  accept_labels_on("lo");
  warn_unless_forwarding();
  warn_if_filtering("lo");
  bank_.on_ingress_changed = std::bind_front(&KernelPlane::ingress_changed, this);
  follow_ports();
  for (const auto& [link, port] : ports_.all()) {
    if (port.device != 0) {
      accept_labels_on(port.name);
    }
  }
  follow_tables();
  adopt();
  wake_();
}

void KernelPlane::adopt() {
  Journal::Items stored = journal_.read();
  bank_.apply({.changes = std::move(stored.changes)});
  std::map<std::string, bool> on_standby;
  for (const Selection& selection : stored.selections) {
    on_standby[selection.traffic] = selection.on_standby;
  }
  for (const auto& [traffic, standby] : on_standby) {
    if (standby) {
      selector_.resume_on_standby(traffic);
    }
  }
  // The journal may be lost, or lack the last batch.
  SwitchBatch unrecorded;
  std::size_t found = 0;
  for (const auto& [label, route] : tables_.labels()) {
    found += route.is_ours ? 1 : 0;
    const auto action =
        route.is_ours && !bank_.correlators().contains(key_of(label)) ? action_of(route.hop) : std::nullopt;
    if (action) {
      unrecorded.changes.emplace_back(AddEntry{key_of(label), *action});
    }
  }
  screen(unrecorded);
  bank_.apply(unrecorded);
  for (const auto& [key, correlator] : bank_.correlators()) {
    stale_labels_.push_back(key.label);
  }
  journal_.rewrite({bank_.contents(), selector_.on_standby()});
  log::info("kernel.adopted",
            fmt::format("the kernel holds {} labels and {} prefixes of ours", found, tables_.prefixes().size()));
}

void KernelPlane::ingress_changed(const IngressEntry* before, const IngressEntry* after) {
  selector_.entry_changed(before, after);
  if (after != nullptr) {
    bypasses_.set(*after);
  } else {
    bypasses_.remove(before->name);
  }
  for (const IngressEntry* entry : {before, after}) {
    if (entry != nullptr && entry->bypass && !ports_.is_lit(entry->bypass->port)) {
      stale_links_.insert(entry->bypass->port);
    }
  }
  if (before == nullptr) {
    new_ingresses_.insert(after->name);
  }
  stale_prefixes_ = true;
}

PlaneNews KernelPlane::standing() const {
  PlaneNews news{.selections = selector_.on_standby(), .foreign = foreign_};
  for (const auto& [link, port] : ports_.all()) {
    news.links.emplace_back(link, port.lit ? LinkState::up : LinkState::down);
  }
  return news;
}

std::unique_ptr<TableCursor> KernelPlane::read_tables() {
  tables_.doubt();
  follow_tables();
  wake_();
  std::deque<SwitchChange> contents;
  std::vector<Label> ours;
  for (const auto& [label, route] : tables_.labels()) {
    if (route.is_ours) {
      ours.push_back(label);
    }
  }
  std::ranges::sort(ours);
  for (const Label label : ours) {
    const Hop& hop = tables_.labels().at(label).hop;
    // An entry that is on its backup is still shown with its usual output, as a simulated switch shows it.
    if (wanted_for(label) == hop) {
      const aols::Bank::Correlator& asked = bank_.correlators().at(key_of(label));
      contents.emplace_back(AddEntry{key_of(label), asked.action, asked.sharing});
    } else if (const auto action = action_of(hop)) {
      contents.emplace_back(AddEntry{key_of(label), *action});
    }
  }
  // The kernel knows of an ingress only by its prefixes. One that lacks any of them is not there.
  std::unordered_set<const IngressEntry*> lacking;
  const auto wanted = wanted_prefixes();
  for (const auto& [prefix, lsp] : bindings_in(file_)) {
    const auto held = tables_.prefixes().find(prefix);
    if (wanted.contains(prefix) && (held == tables_.prefixes().end() || held->second != wanted.at(prefix))) {
      lacking.insert(entry_for(lsp));
    }
  }
  for (const auto& [name, ingress] : bank_.ingresses()) {
    if (!lacking.contains(&ingress.entry)) {
      contents.emplace_back(ingress.entry);
    }
  }
  return std::make_unique<CopiedTables>(std::move(contents));
}

PlaneReading KernelPlane::read_ports() {
  PlaneReading reading;
  ports_.count(reading);
  return reading;
}

std::vector<SwitchRefusal> KernelPlane::screen(SwitchBatch& batch) const {
  std::vector<SwitchRefusal> refusals;
  std::erase_if(batch.changes, [&](const SwitchChange& change) {
    std::optional<std::string> fault;
    if (const auto* add = std::get_if<AddEntry>(&change)) {
      fault = entry_fault(config_, *add);
      if (fault) {
        refusals.push_back({add->key, *fault});
      }
    } else if (const auto* ingress = std::get_if<IngressEntry>(&change)) {
      fault = kind_fault(config_.plane, ingress->out.size() > 1, cross_connect_of(*ingress).has_value());
      if (fault) {
        refusals.push_back({ingress->name, *fault});
      }
    }
    return fault.has_value();
  });
  return refusals;
}

SwitchConfirmation KernelPlane::apply(SwitchBatch batch, std::vector<SwitchChange>* made) {
  const std::vector<SwitchRefusal> impossible = screen(batch);
  std::vector<SwitchChange> changes;
  changes.reserve(batch.changes.size());
  new_ingresses_.clear();
  SwitchConfirmation confirmation = bank_.apply(batch, &changes);
  confirmation.refusals.insert(confirmation.refusals.end(), impossible.begin(), impossible.end());
  for (const SwitchChange& change : changes) {
    if (const auto* add = std::get_if<AddEntry>(&change)) {
      stale_labels_.push_back(add->key.label);
    } else if (const auto* remove = std::get_if<RemoveEntry>(&change)) {
      stale_labels_.push_back(remove->key.label);
    }
  }
  if (std::exchange(keeps_strays_, false)) {
    for (const auto& [label, route] : tables_.labels()) {
      stale_labels_.push_back(label);
    }
    stale_prefixes_ = true;
  }
  withdraw(reconcile(), changes, confirmation.refusals);
  record(changes, {});
  if (made != nullptr) {
    made->insert(made->end(), changes.begin(), changes.end());
  }
  return confirmation;
}

void KernelPlane::withdraw(const Refused& refused, std::vector<SwitchChange>& made,
                           std::vector<SwitchRefusal>& refusals) {
  if (refused.labels.empty() && refused.prefixes.empty()) {
    return;
  }
  const std::map<Label, std::string> labels(refused.labels.begin(), refused.labels.end());
  const std::map<BoundPrefix, std::string> prefixes(refused.prefixes.begin(), refused.prefixes.end());
  std::map<std::string, std::string> ingresses;
  for (const auto& [prefix, lsp] : bindings_in(file_)) {
    if (const IngressEntry* entry = entry_for(lsp);
        entry != nullptr && prefixes.contains(prefix) && new_ingresses_.contains(entry->name)) {
      ingresses[entry->name] = prefixes.at(prefix);
    }
  }
  SwitchBatch undoing;
  std::erase_if(made, [&](const SwitchChange& change) {
    if (const auto* add = std::get_if<AddEntry>(&change); add != nullptr && labels.contains(add->key.label)) {
      refusals.push_back({add->key, labels.at(add->key.label)});
      undoing.changes.emplace_back(RemoveEntry{add->key});
      stale_labels_.push_back(add->key.label);
      return true;
    }
    if (const auto* entry = std::get_if<IngressEntry>(&change); entry != nullptr && ingresses.contains(entry->name)) {
      refusals.push_back({entry->name, ingresses.at(entry->name)});
      undoing.changes.emplace_back(RemoveIngress{entry->name});
      return true;
    }
    return false;
  });
  bank_.apply(undoing);
}

void KernelPlane::record(const std::vector<SwitchChange>& changes, const std::vector<Selection>& selections) {
  if (changes.empty() && selections.empty()) {
    return;
  }
  try {
    if (journal_.wants_rewriting(bank_.correlators().size() + bank_.ingresses().size())) {
      journal_.rewrite({bank_.contents(), selector_.on_standby()});
    } else {
      journal_.append(changes, selections);
    }
  } catch (const std::exception& error) {
    // A full disk must not stop forwarding. The daemon sends the whole table to a switch that has restarted.
    log_.warn("kernel.journal", error.what());
  }
}

void KernelPlane::send_signalling(const Tunnelled& message) {
  if (message.bypass.empty()) {
    messenger_.send_answer(message.packet);
  } else if (const IngressEntry* bypass = bypasses_.find(message.bypass)) {
    messenger_.send_through(bypass->out.front(), message.packet);
  }
}

void KernelPlane::trace(const std::string& lsp, bool each_hop, aols::Tracer::OnTrace done) {
  const IngressEntry* entry = entry_for(lsp);
  if (entry == nullptr) {
    done({lsp, {}, "the ingress switch has no entry for it"});
  } else if (const Output out = in_force(entry->out.front()); ports_.is_lit(out.link)) {
    messenger_.pinger().start(lsp, *entry, out, each_hop, std::move(done));
  } else {
    const aols::Probe dropped{.hops = {{config_.name}}, .fate = aols::Fate::link_down};
    done({lsp, {dropped}, fmt::format("the probe was dropped at {}: {}", config_.name, to_string(dropped.fate))});
  }
}

void KernelPlane::prepare(const NodeFile& next) {
  messenger_.links().open(next.node);
  ports_.prepare(next.node);
}

void KernelPlane::reconfigure() {
  messenger_.links().close_unused();
  ports_.doubt();
  stale_prefixes_ = true;
  // A reload returns when its bindings are in force.
  reconcile();
  wake_();
}

PlaneNews KernelPlane::advance(TimePoint now) {
  // Alarms go out before the tables are rewritten, which may take longer.
  follow_ports();
  news_.signalling = messenger_.advance(now);
  if (messenger_.side_channel().alarms().take_change()) {
    selector_.alarms_changed();
  }
  selector_.advance(now);
  if (now >= next_retry_) {
    next_retry_ = never;
    stale_labels_.insert(stale_labels_.end(), refused_labels_.begin(), refused_labels_.end());
    refused_labels_.clear();
    stale_prefixes_ = true;
    ports_.doubt();
  }
  stale_prefixes_ = stale_prefixes_ || !news_.selections.empty();
  reconcile();
  record({}, news_.selections);
  return std::exchange(news_, {});
}

TimePoint KernelPlane::next_deadline() const {
  return std::min({messenger_.next_deadline(), selector_.next_deadline(), next_retry_});
}

}  // namespace gmpls::kernel
