#pragma once

#include <atomic>
#include <deque>
#include <thread>

#include "daemon/common/loop.h"
#include "daemon/rpc/service.h"
#include "gmpls/v1/control.pb.h"
#include "lib/pce/batch.h"
#include "lib/pce/controller.h"

namespace gmpls {

/// Apply and Reoptimise. Plans are made one at a time, on a thread of their own, so the PCE keeps answering. A client
/// that goes away while its plan is made stops the search, and nothing is installed.
class PlanningService {
 public:
  PlanningService(Loop& loop, pce::Controller& controller, rpc::Service& service, Alarm& changed);
  ~PlanningService();

  /// Starts the next search that waits, if it may start now. That includes the one that the timer asks for.
  void start_next();

 private:
  /// Runs on the planning thread, and returns what is then to be done on the main one.
  using Search = std::function<Task(const PlanOptions&)>;

  struct Job {
    rpc::StreamPtr call;
    v1::Search settings;
    /// Runs on the main thread when the job's turn comes. It returns nothing if there is no search to make.
    std::function<Search(pce::State&, const std::string& method)> prepare;
  };

  void receive_demands(const rpc::StreamPtr& call);
  Search prepare_apply(pce::State& state, const std::string& method, const v1::ApplyRequest& request);
  Search prepare_sync(pce::State& state, const std::string& method, v1::ApplyRequest request);
  /// `so_far` has the method, and what is known of the result so far.
  Search prepare_plan(pce::State& state, const v1::ApplyRequest& request, std::vector<Demand> demands,
                      std::uint64_t origin, const v1::Progress& so_far);
  void enqueue_reoptimise(const v1::ReoptimiseRequest& request, const rpc::StreamPtr& call);
  void reoptimise_if_due();
  Search prepare_reoptimise(pce::State& state, const std::string& method, const v1::ReoptimiseRequest& request);
  void enqueue(Job job);

  void start(const Job& job);
  const rpc::StreamPtr& current_call() const { return jobs_.front().call; }

  Loop& loop_;
  pce::Controller& controller_;
  Alarm& changed_;
  std::deque<Job> jobs_;
  TimePoint last_timed_run_ = clock_now();
  std::atomic<bool> interrupted_ = false;
  std::thread thread_;
};

}  // namespace gmpls
