#pragma once

#include <deque>
#include <thread>

#include "daemon/web/reader.h"

namespace gmpls {

/// Audit, Export, ListTunnels and WhatIf. Each reads the whole network, so they run one at a time, on a thread of their
/// own.
class SurveyService {
 public:
  SurveyService(Loop& loop, rpc::Service& service, const pce::Controller& controller);
  ~SurveyService();

 private:
  struct Job {
    rpc::StreamPtr call;
    /// Returns the pages of the answer.
    std::function<std::vector<std::string>()> work;
  };

  void start_next();

  Loop& loop_;
  web::Reader reader_;
  std::deque<Job> jobs_;
  std::thread thread_;
};

}  // namespace gmpls
