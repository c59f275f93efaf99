#include "plugins/system_runtime.h"

#include <algorithm>
#include <atomic>
#include <future>

#include <sched.h>

namespace gmpls {
namespace {

std::size_t usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? std::max(CPU_COUNT(&cores), 1) : 1;
}

}  // namespace

Runtime system_runtime(Runtime runtime) {
  runtime.workers = usable_cores();
  runtime.elapsed = [start = std::chrono::steady_clock::now()] { return std::chrono::steady_clock::now() - start; };
  runtime.parallel_for = [workers = runtime.workers](std::size_t count, const std::function<void(std::size_t)>& task) {
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
      for (std::size_t number = next++; number < count; number = next++) {
        task(number);
      }
    };
    std::vector<std::future<void>> others;
    for (std::size_t worker = 1; worker < std::min(workers, count); ++worker) {
      others.push_back(std::async(std::launch::async, work));
    }
    work();
    for (auto& other : others) {
      other.get();
    }
  };
  return runtime;
}

}  // namespace gmpls
