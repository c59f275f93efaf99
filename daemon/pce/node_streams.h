#pragma once

#include <map>

#include "daemon/common/loop.h"
#include "daemon/rpc/service.h"
#include "lib/pce/controller.h"

namespace gmpls {

namespace v1 {
class Answer;
}

/// The streams that nodes open to the PCE. They carry commands and reports, and the calls that nodes answer.
class NodeStreams {
 public:
  /// Adds its methods to `service`. `changed` is fired after each input to the controller.
  NodeStreams(pce::Controller& controller, rpc::Service& service, Alarm& changed);

  void flush();

 private:
  struct Query {
    std::string node;
    rpc::StreamPtr call;
    /// The call's queries that have not ended.
    std::shared_ptr<std::size_t> open;
    /// When the node must have sent the first page of its answer.
    TimePoint deadline;
  };

  void attach(const rpc::StreamPtr& stream);
  void receive(const rpc::StreamPtr& stream, std::string& node, std::string_view bytes);
  /// Binds the stream to the node that registers on it. False if the caller may not speak for that node.
  bool claim(const rpc::StreamPtr& stream, const NodeConfig& config);
  void detach(const std::string& node);
  void ask_nodes(const std::string& method, std::string_view request, const rpc::StreamPtr& call);
  void answered(const std::string& node, const v1::Answer& answer);
  void cancel_query(std::uint64_t id);
  void end_queries_of_silent_nodes();
  void end_query(std::uint64_t id, const std::string& error);

  pce::Controller& controller_;
  rpc::Service& service_;
  Alarm& changed_;
  std::map<std::string, rpc::StreamPtr> streams_;
  std::map<std::uint64_t, Query> queries_;
  std::uint64_t last_query_ = 0;
};

}  // namespace gmpls
