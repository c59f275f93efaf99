#include "daemon/pce/planning_service.h"

#include <fmt/core.h>

#include "daemon/api/requests.h"
#include "daemon/pce/plan_messages.h"
#include "daemon/pce/progress.h"
#include "lib/network/input_error.h"

namespace gmpls {

PlanningService::PlanningService(Loop& loop, pce::Controller& controller, rpc::Service& service, Alarm& changed)
    : loop_(loop), controller_(controller), changed_(changed) {
  using Access = rpc::Service::Access;
  service.add_stream(rpc::control_method("Apply"), Access::change, [this](const auto& call) { receive_demands(call); });
  service.add<v1::ReoptimiseRequest>(rpc::control_method("Reoptimise"), Access::change,
                                     std::bind_front(&PlanningService::enqueue_reoptimise, this));
}

void PlanningService::enqueue_reoptimise(const v1::ReoptimiseRequest& request, const rpc::StreamPtr& call) {
  enqueue({call, request.search(), [this, request](pce::State& state, const std::string& method) {
             return prepare_reoptimise(state, method, request);
           }});
}

void PlanningService::reoptimise_if_due() {
  const auto every = controller_.state().settings.reoptimise_every;
  if (!every || !jobs_.empty()) {
    last_timed_run_ = every ? last_timed_run_ : clock_now();
    return;
  }
  if (clock_now() < last_timed_run_ + *every) {
    return;
  }
  last_timed_run_ = clock_now();
  v1::ReoptimiseRequest request;
  // The search leaves most of each period to users' plans.
  request.mutable_search()->set_time_limit(std::min(Seconds(10), Seconds(*every) / 4).count());
  enqueue_reoptimise(request, call_of_the_timer([this](std::string text) {
                       controller_.at(clock_now()).log("reoptimise", std::move(text));
                     }));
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
                   if (request->dry_run() && !request->sync()) {
                     throw InputError("a dry run shows what a sync would do, so it needs one");
                   }
                   Search search =
                       request->sync() ? prepare_sync(state, method, *request) : prepare_apply(state, method, *request);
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
  start.set_method(method);
  const pce::Repeats repeats = pce::drop_repeats(state, demands, origin);
  start.set_repeated(repeats.carried);
  for (const auto& [name, failure] : repeats.down) {
    api::put(start.add_failures(), name, failure);
  }
  start.set_doubled(pce::count_doubled(state, demands, origin));
  return prepare_plan(state, request, std::move(demands), origin, start);
}

PlanningService::Search PlanningService::prepare_sync(pce::State& state, const std::string& method,
                                                      v1::ApplyRequest request) {
  const std::vector<Demand> demands = demands_of(state.network(), request);
  const std::uint64_t origin = pce::digest(state.network(), demands);
  pce::Difference difference = pce::difference_from(state, demands);
  const rpc::StreamPtr call = current_call();
  send_difference(*call, state, difference);
  v1::Progress start = sync_summary(state, difference);
  start.set_method(method);
  if (request.dry_run()) {
    finish_progress(*call, std::move(start));
    return {};
  }
  // Ids may change once LSPs are deleted, so the additions wait by name.
  request.clear_demands();
  for (const Demand& demand : difference.added) {
    api::put(request.add_demands(), state.network(), demand);
  }
  pce::reconcile(state, difference, origin,
                 [this, call, request, origin, start](const pce::BatchResult& result) mutable {
                   for (const auto& [name, failure] : result.failures) {
                     api::put(start.add_failures(), name, failure);
                   }
                   jobs_.push_front(
                       {call, request.search(), [this, request, origin, start](pce::State& later, const std::string&) {
                          std::vector<Demand> added = demands_of(later.network(), request);
                          // Its deletion has failed, and the user is told of that.
                          std::erase_if(added, [&](const Demand& it) { return later.records.contains(it.name); });
                          return prepare_plan(later, request, std::move(added), origin, start);
                        }});
                 });
  return {};
}

PlanningService::Search PlanningService::prepare_plan(pce::State& state, const v1::ApplyRequest& request,
                                                      std::vector<Demand> demands, std::uint64_t origin,
                                                      const v1::Progress& so_far) {
  v1::Progress start = so_far;
  start.set_stage("installing");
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
          snapshot = std::make_shared<pce::Snapshot>(pce::take_snapshot_for_moves(
              state, limits_of(request.search()), {request.names().begin(), request.names().end()}))](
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
  reoptimise_if_due();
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
  PlanOptions options = options_of(job.settings);
  limits_of(job.settings);
  Search search = job.prepare(state, state.registry.method(asked.empty() ? state.settings.method : asked).name);
  if (!search) {
    return;
  }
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
