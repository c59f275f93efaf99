// How a thread of the web server, or of a survey, reads what belongs to the loop.
#pragma once

#include <atomic>
#include <future>

#include "daemon/common/loop.h"
#include "daemon/rpc/service.h"
#include "daemon/survey/survey.h"
#include "lib/pce/controller.h"
#include "lib/pce/totals.h"

namespace gmpls::web {

class Reader {
 public:
  /// A call is given up after `patience`, if there is one.
  Reader(Loop& loop, rpc::Service& service, const pce::Controller& controller, std::optional<Duration> patience)
      : loop_(loop), service_(service), controller_(controller), patience_(patience) {}

  /// A reader that has answered or thrown by then, even if the loop is stuck.
  Reader until(TimePoint limit) const {
    Reader limited = *this;
    limited.limit_ = limit;
    return limited;
  }

  /// Runs `look` on the loop. It may outlive this call, so it must hold its arguments by value.
  template <typename Look>
  auto inspect(Look look) {
    using Result = std::invoke_result_t<Look, const pce::State&>;
    const auto task = std::make_shared<std::packaged_task<Result(const pce::State&)>>(std::move(look));
    std::future<Result> result = task->get_future();
    loop_.post([&controller = controller_, task] { (*task)(controller.state()); });
    while (!is_ready(result)) {
    }
    return result.get();
  }

  /// The pages of a call to the Control service, without those of nodes that take too long.
  template <typename Page, typename Request>
  std::vector<Page> ask(std::string_view method, const Request& request) {
    std::vector<Page> pages;
    for (const std::string& bytes : call(method, request.SerializeAsString())) {
      pages.push_back(rpc::parse<Page>(bytes));
    }
    return pages;
  }

  survey::AskNodes node_asker();
  /// A survey with the switches' tables.
  audit::Survey read_switches();

  pce::Totals totals() {
    return inspect([counter = counter_](const pce::State& state) { return counter->count(state); });
  }

  /// For when the loop has stopped: whoever waits for it gives up.
  void close() { *closed_ = true; }

 private:
  /// Waits a moment.
  template <typename Result>
  bool is_ready(const std::future<Result>& result) const {
    if (*closed_) {
      throw std::runtime_error("the PCE is stopping");
    }
    const bool ready = result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    if (!ready && clock_now() > limit_) {
      throw std::runtime_error("the PCE is too busy to answer");
    }
    return ready;
  }
  std::vector<std::string> call(std::string_view method, std::string request);

  Loop& loop_;
  rpc::Service& service_;
  const pce::Controller& controller_;
  std::optional<Duration> patience_;
  TimePoint limit_ = never;
  std::shared_ptr<pce::TotalsCounter> counter_ = std::make_shared<pce::TotalsCounter>();
  std::shared_ptr<std::atomic<bool>> closed_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace gmpls::web
