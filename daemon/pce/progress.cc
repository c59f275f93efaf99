#include "daemon/pce/progress.h"

#include "daemon/api/requests.h"
#include "daemon/common/loop.h"

namespace gmpls {

pce::BatchProgress report_progress(const pce::State& state, const rpc::StreamPtr& call, v1::Progress start) {
  static constexpr std::chrono::milliseconds interval{200};
  return
      [&state, call, message = std::move(start), next = state.now + interval](const pce::BatchResult& result) mutable {
        if (!result.complete() && state.now < next) {
          return;
        }
        next = state.now + interval;
        message.set_total(result.total);
        message.set_done(result.succeeded);
        message.set_labels(state.books->packets.labels());
        if (!result.complete()) {
          api::Repeated<v1::Failure> failures;
          failures.Swap(message.mutable_failures());
          call->write_or_cut_off(message.SerializeAsString());
          failures.Swap(message.mutable_failures());
          return;
        }
        for (const auto& [name, failure] : result.failures) {
          api::put(message.add_failures(), name, failure);
        }
        finish_progress(*call, std::move(message));
      };
}

void finish_progress(rpc::Stream& call, v1::Progress result) {
  api::Repeated<v1::Failure> failures;
  failures.Swap(result.mutable_failures());
  for (v1::Failure& failure : failures) {
    if (result.failures_size() == api::page_size) {
      call.send(result);
      result.clear_failures();
    }
    *result.add_failures() = std::move(failure);
  }
  result.set_stage("done");
  call.send(result);
  call.close({});
}

}  // namespace gmpls
