#include "daemon/pce/plan_messages.h"

#include <cmath>

#include <fmt/core.h>

#include "daemon/api/requests.h"
#include "daemon/rpc/service.h"
#include "lib/network/input_error.h"
#include "lib/plan/detour.h"
#include "plugins/system_runtime.h"

namespace gmpls {
namespace {

class TimerCall : public rpc::Stream {
 public:
  explicit TimerCall(std::function<void(std::string)> log) : log_(std::move(log)) {}

  void write(std::string bytes) override { last_ = rpc::parse<v1::Progress>(bytes); }
  void close(rpc::Status status) override {
    if (!std::exchange(open_, false)) {
      return;
    }
    if (!status.ok()) {
      log_("failed: " + status.message);
    } else if (last_.total() > 0) {
      log_(fmt::format("made {} of {} moves, from {} labels to {}", last_.done(), last_.total(),
                       last_.before().labels(), last_.labels()));
    }
    drop_handlers();
  }
  void abort(rpc::Status status) override { close(std::move(status)); }
  std::size_t backlog() const override { return 0; }
  bool is_open() const override { return open_; }

 private:
  std::function<void(std::string)> log_;
  v1::Progress last_;
  bool open_ = true;
};

}  // namespace

rpc::StreamPtr call_of_the_timer(std::function<void(std::string)> log) {
  return std::make_shared<TimerCall>(std::move(log));
}

PlanOptions options_of(const v1::Search& search) {
  return {.minimise = search.minimise().empty() ? Objective::labels : parse_objective(search.minimise()),
          .seed = search.has_seed() ? search.seed() : 1,
          .time_limit = api::if_set(search.has_time_limit(), Seconds(search.time_limit())),
          .iterations = api::if_set(search.has_iterations(), search.iterations()),
          .runtime = system_runtime()};
}

control::RouteLimits limits_of(const v1::Search& search) {
  v1::RouteLimits limits = search.limits();
  if (search.has_max_stretch()) {
    limits.set_max_stretch(search.max_stretch());
  }
  return api::get(limits);
}

void put_worst_detour(v1::Progress& progress, const pce::Snapshot& snapshot, std::span<const Lsp> lsps) {
  const Network& network = snapshot.te->network();
  RouteBounds bounds(network, snapshot.running.unusable);
  const auto worst = worst_detour(bounds, lsps);
  if (!worst) {
    return;
  }
  v1::Detour* out = progress.mutable_worst_detour();
  out->set_lsp(worst->lsp);
  out->set_from(network.node(worst->from).name);
  out->set_to(network.node(worst->to).name);
  out->set_hops(static_cast<std::uint32_t>(worst->taken.hops));
  out->set_least_hops(static_cast<std::uint32_t>(worst->least.hops));
  out->set_metric(worst->taken.metric);
  out->set_least_metric(worst->least.metric);
  if (std::isfinite(worst->taken.delay)) {
    out->set_delay(worst->taken.delay);
    out->set_least_delay(worst->least.delay);
  }
  if (!worst->pinned) {
    out->set_option(worst->option());
  }
  out->set_text(describe(network, *worst));
}

std::vector<Lsp> lsps_after(const RunningNetwork& running, const Reoptimisation& better) {
  std::map<std::string_view, const Lsp*> latest;
  std::vector<const std::vector<Lsp>*> lists{&running.fixed, &running.movable};
  for (const std::vector<Lsp>& round : better.rounds) {
    lists.push_back(&round);
  }
  for (const std::vector<Lsp>* list : lists) {
    for (const Lsp& lsp : *list) {
      latest[lsp.name] = &lsp;
    }
  }
  std::vector<Lsp> lsps;
  lsps.reserve(latest.size());
  for (const auto& [name, lsp] : latest) {
    lsps.push_back(*lsp);
  }
  return lsps;
}

std::vector<Demand> demands_of(const Network& network, const v1::ApplyRequest& request) {
  const auto nodes = [&](const api::Repeated<std::string>& names) {
    std::vector<NodeId> ids;
    for (const std::string& name : names) {
      ids.push_back(network.node_named(name));
    }
    return ids;
  };
  std::vector<Demand> demands;
  demands.reserve(request.demands_size());
  for (const v1::Demand& item : request.demands()) {
    if (item.bandwidth() < 0 || item.bandwidth() > max_rate.bps) {
      throw InputError(fmt::format("a bandwidth must be from 0 to {}", to_string(max_rate)));
    }
    demands.push_back({item.name(),
                       network.node_named(item.from()),
                       nodes(item.to()),
                       {item.bandwidth()},
                       nodes(item.route()),
                       api::get_max_delay(item.has_max_delay(), item.max_delay())});
    if (item.has_protection()) {
      const Protection protection = api::get(item.protection());
      demands.back().protect = protection.kind;
      demands.back().disjoint = protection.disjoint;
    }
  }
  total_bandwidth(demands);
  return demands;
}

void put_blocked(v1::Failure* out, const Network& network, const Blocked& blocked) {
  out->set_name(blocked.demand.name);
  out->set_from(network.node(blocked.demand.from).name);
  for (const NodeId node : blocked.demand.to) {
    out->add_to(network.node(node).name);
  }
  out->set_bandwidth(blocked.demand.bandwidth.bps);
  out->set_reason(blocked.reason);
  out->set_cause(std::string(to_string(control::Cause::no_room)));
}

void put_figures(v1::Figures* out, const Reoptimisation::Figures& figures) {
  out->set_labels(figures.labels);
  out->set_max_stack(figures.max_stack);
  out->set_max_node_labels(figures.max_node_labels);
  out->set_down(figures.down);
}

void send_difference(rpc::Stream& call, const pce::State& state, const pce::Difference& difference) {
  v1::Progress page;
  page.set_stage("comparing");
  const auto add = [&](const char* action, const control::Request& request, const std::string& what = "") {
    v1::Difference* item = page.add_differences();
    item->set_action(action);
    item->set_name(request.name);
    item->set_from(request.ingress);
    api::put(item->mutable_to(), request.egresses);
    item->set_bandwidth(request.bandwidth.bps);
    item->set_what(what);
    if (page.differences_size() == api::page_size) {
      call.send(page);
      page.clear_differences();
    }
  };
  for (const std::string& name : difference.deleted) {
    add("delete", state.records.at(name).request);
  }
  for (const auto& [change, what] : difference.changed) {
    control::Request request = state.records.at(change.name).request;
    request.bandwidth = change.bandwidth.value_or(request.bandwidth);
    add("change", request, what);
  }
  const Network& network = state.network();
  for (const Demand& demand : difference.added) {
    add("add", {demand.name, network.node(demand.from).name, pce::names_of(network, demand.to), demand.bandwidth});
  }
  call.send(page);
}

v1::Progress sync_summary(const pce::State& state, const pce::Difference& difference) {
  v1::Progress summary;
  summary.set_labels(state.books->packets.labels());
  for (const std::string& name : difference.unchanged) {
    if (const auto shortfall = pce::shortfall_of(state, state.records.at(name))) {
      api::put(summary.add_failures(), name, *shortfall);
    } else {
      summary.set_repeated(summary.repeated() + 1);
    }
  }
  return summary;
}

}  // namespace gmpls
