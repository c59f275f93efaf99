#include "daemon/host/kernel_routes.h"

#include <algorithm>
#include <system_error>
#include <utility>

namespace gmpls::host {
namespace {

/// RFC 2205 section 3.6 has a node wait for routing to settle before it acts on a change.
constexpr std::chrono::milliseconds settling_time{250};
/// Bounds the cache, since a neighbour's Paths can name any address.
constexpr std::size_t max_answers = 65'536;

}  // namespace

KernelRoutes::KernelRoutes(Loop& loop, const NodeConfig& config, Task changed)
    : loop_(loop), config_(config), changed_(std::move(changed)), review_(loop, [this] { review(); }) {}

std::vector<PortId> KernelRoutes::links_towards(Ipv4 address) {
  if (answers_.size() == max_answers && !answers_.contains(address)) {
    answers_.clear();
    outdated_ = true;
  }
  Answer& answer = answers_[address];
  update(address, answer);
  std::vector<PortId> links;
  for (const LinkConfig& link : config_.links) {
    if (std::ranges::any_of(answer.next_hops, [&](Ipv4 next_hop) { return link.leads_to(next_hop); })) {
      links.push_back(link.id);
    }
  }
  return links;
}

void KernelRoutes::links_changed() {
  outdated_ = true;
  table_changed();
}

void KernelRoutes::table_changed() {
  ++version_;
  review_.no_later_than(clock_now() + settling_time);
}

void KernelRoutes::update(Ipv4 address, Answer& answer) {
  if (answer.version == version_) {
    return;
  }
  try {
    if (!watch_) {
      const Task on_change = [this] { table_changed(); };
      watch_.emplace(loop_, TableWatch::Handlers{.anything_changed = on_change, .route_changed = on_change});
    }
    std::vector<Ipv4> next_hops = next_hops_to(address);
    outdated_ = outdated_ || (answer.version != 0 && next_hops != answer.next_hops);
    answer = {std::move(next_hops), version_};
  } catch (const std::system_error& error) {
    log_.warn("route.unknown", error.what());
  }
}

void KernelRoutes::review() {
  for (auto& [address, answer] : answers_) {
    update(address, answer);
  }
  if (std::exchange(outdated_, false)) {
    changed_();
  }
}

}  // namespace gmpls::host
