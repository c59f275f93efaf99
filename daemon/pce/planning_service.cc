#include "daemon/pce/planning_service.h"

#include <cmath>

#include <fmt/core.h>

#include "daemon/api/requests.h"
#include "daemon/pce/progress.h"
#include "lib/network/input_error.h"
#include "lib/plan/detour.h"
#include "plugins/system_runtime.h"

namespace gmpls {
namespace {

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

/// Every LSP that a plan sees, once its moves are made.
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

}  // namespace

PlanningService::PlanningService(Loop& loop, pce::Controller& controller, rpc::Service& service, Alarm& changed)
    : loop_(loop), controller_(controller), changed_(changed) {
  using Access = rpc::Service::Access;
  service.add_stream(rpc::control_method("Apply"), Access::change, [this](const auto& call) { receive_demands(call); });
  service.add<v1::ReoptimiseRequest>(
      rpc::control_method("Reoptimise"), Access::change, [this](const auto& request, const auto& call) {
        enqueue({call, request.search(), [this, request](pce::State& state, const auto& method) {
                   return prepare_reoptimise(state, method, request);
                 }});
      });
}

PlanningService::~PlanningService() {
  interrupted_ = true;
  if (thread_.joinable()) {
    thread_.join();
  }
}

void PlanningService::receive_demands(const rpc::StreamPtr& call) {
  const auto request = std::make_shared<v1::ApplyRequest>();
  request->set_more(true);
  call->on_message = [this, call, request](std::string_view bytes) {
    rpc::guarded(*call, [&] {
      const auto part = rpc::parse<v1::ApplyRequest>(bytes);
      if (!request->more() || std::cmp_greater(request->demands_size() + part.demands_size(), max_demands)) {
        throw InputError(fmt::format("there are more than {} demands, or some after the last message", max_demands));
      }
      request->MergeFrom(part);
      request->set_more(part.more());
      if (!part.more()) {
        enqueue({call, request->search(), [this, request](pce::State& state, const std::string& method) {
                   Search search = prepare_apply(state, method, *request);
                   v1::ApplyRequest().Swap(request.get());
                   return search;
                 }});
      }
    });
  };
  call->on_half_close = [call, request] {
    if (request->more()) {
      call->close({rpc::Code::invalid_argument, "the demands were cut short, so none was applied"});
    }
  };
}

PlanningService::Search PlanningService::prepare_apply(pce::State& state, const std::string& method,
                                                       const v1::ApplyRequest& request) {
  std::vector<Demand> demands = demands_of(state.network(), request);
  const std::uint64_t origin = pce::digest(state.network(), demands);
  v1::Progress start;
  start.set_stage("installing");
  start.set_method(method);
  start.set_repeated(pce::drop_repeats(state, demands, origin));
  const control::Request pattern{.install = api::get(request.install()),
                                 .method = request.search().method(),
                                 .limits = limits_of(request.search())};
  return [this, start, origin, pattern, &registry = state.registry, demands = std::move(demands),
          wait = !request.no_wait(),
          snapshot = std::make_shared<pce::Snapshot>(pce::take_snapshot(state, pattern.limits))](
             const PlanOptions& options) mutable -> Task {
    auto plan =
        std::make_shared<Plan>(pce::plan_beside(*snapshot, registry, start.method(), std::move(demands), options));
    for (const Blocked& blocked : plan->blocked) {
      put_blocked(start.add_failures(), snapshot->te->network(), blocked);
    }
    put_worst_detour(start, *snapshot, plan->lsps);
    return [this, start, origin, pattern, wait, snapshot, plan] {
      pce::State& now = controller_.at(clock_now());
      pce::install_plan(now, *snapshot, std::move(*plan), pattern, origin, wait,
                        report_progress(now, current_call(), start));
    };
  };
}

PlanningService::Search PlanningService::prepare_reoptimise(pce::State& state, const std::string& method,
                                                            const v1::ReoptimiseRequest& request) {
  return [this, method, request, &registry = state.registry,
          snapshot = std::make_shared<pce::Snapshot>(pce::take_snapshot_for_moves(state, limits_of(request.search())))](
             const PlanOptions& options) -> Task {
    auto better = std::make_shared<Reoptimisation>(
        plan_reoptimisation(registry, method, snapshot->te->network(), snapshot->running, options));
    v1::Progress start;
    start.set_stage("moving");
    start.set_method(method);
    put_figures(start.mutable_before(), better->before);
    put_figures(start.mutable_after(), better->after);
    start.set_labels(better->before.labels);
    for (const Reoptimisation::Stuck& stuck : better->stuck) {
      v1::Failure* failure = start.add_stuck();
      failure->set_name(stuck.name);
      failure->set_reason(stuck.reason);
    }
    for (const std::vector<Lsp>& round : better->rounds) {
      start.set_total(start.total() + round.size());
    }
    put_worst_detour(start, *snapshot, lsps_after(snapshot->running, *better));
    return [this, start, request, snapshot, better, objective = options.minimise] {
      if (request.dry_run()) {
        finish_progress(*current_call(), start);
        return;
      }
      pce::State& now = controller_.at(clock_now());
      pce::make_moves(now, *snapshot, std::move(better->rounds), request.search().method(), objective,
                      report_progress(now, current_call(), start));
    };
  };
}

void PlanningService::enqueue(Job job) {
  job.call->on_closed = [this, call = job.call](const rpc::Status&) {
    if (!jobs_.empty() && current_call() == call) {
      interrupted_ = true;
    }
  };
  jobs_.push_back(std::move(job));
  start_next();
}

void PlanningService::start_next() {
  // A plan must see all of the one before.
  while (!jobs_.empty() && !thread_.joinable() && controller_.state().plans_under_way == 0) {
    if (const Job& job = jobs_.front(); job.call->is_open()) {
      rpc::guarded(*job.call, [&] { start(job); });
    }
    if (!thread_.joinable()) {
      jobs_.pop_front();
    }
  }
}

void PlanningService::start(const Job& job) {
  pce::State& state = controller_.at(clock_now());
  const std::string& asked = job.settings.method();
  Search search = job.prepare(state, state.registry.method(asked.empty() ? state.settings.method : asked).name);
  PlanOptions options = options_of(job.settings);
  jobs_.front().prepare = {};
  interrupted_ = false;
  options.runtime.interrupted = [this] { return interrupted_.load(); };
  options.runtime.progress = [this, next = clock_now()](const Progress& best) mutable {
    if (clock_now() >= next) {
      next = clock_now() + std::chrono::milliseconds(200);
      loop_.post([this, labels = best.labels] {
        v1::Progress message;
        message.set_stage("planning");
        message.set_labels(labels);
        current_call()->write_or_cut_off(message.SerializeAsString());
      });
    }
  };
  thread_ = std::thread([this, search = std::move(search), options = std::move(options)] {
    Task finish;
    try {
      finish = search(options);
    } catch (...) {
      finish = [error = std::current_exception()] { std::rethrow_exception(error); };
    }
    loop_.post([this, finish = std::move(finish)] {
      thread_.join();
      if (current_call()->is_open()) {
        rpc::guarded(*current_call(), finish);
      }
      jobs_.pop_front();
      changed_.soon();
      start_next();
    });
  });
}

}  // namespace gmpls
