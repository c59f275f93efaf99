// How commands reach the daemons: through the lab's directory, or at the address that --pce or --node gives.
#pragma once

#include <stdexcept>

#include "daemon/ctl/client/lab_state.h"
#include "daemon/ctl/command.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"

namespace gmpls::ctl {

/// --pce, --node, and what TLS needs.
Options connection_options();

/// No daemon is listening.
class Unreachable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// While one exists, SIGINT and SIGTERM only set `raised`.
class Interrupt {
 public:
  Interrupt();
  ~Interrupt();
  Interrupt(const Interrupt&) = delete;
  Interrupt& operator=(const Interrupt&) = delete;
  static bool raised();
};

/// A call that fails throws InputError for a bad request, Unreachable, or another exception.
class Client {
 public:
  using OnPage = std::function<void(std::string_view)>;
  /// Asked a few times a second. Once it is true, the call is cancelled and counts as done.
  using Stop = std::function<bool()>;

  explicit Client(const Arguments& arguments);
  explicit Client(Lab lab);

  /// Absent if an address was given.
  const std::optional<Lab>& lab() const { return lab_; }
  /// Whether calls go to a node, not to the PCE.
  bool at_node() const { return at_node_; }
  /// Sends later calls to one node of the lab.
  void turn_to(const LabNode& node);

  void call(std::string_view method, const std::vector<std::string>& requests, const OnPage& on_page,
            const Stop& stop = {});
  template <typename Reply, typename Request>
  Reply ask(std::string_view method, const Request& request) {
    Reply reply;
    call(method, {request.SerializeAsString()}, [&](std::string_view bytes) { reply = rpc::parse<Reply>(bytes); });
    return reply;
  }
  template <typename Page, typename Request>
  void stream(std::string_view method, const Request& request, const std::function<void(const Page&)>& on_page,
              const Stop& stop = {}) {
    call(
        method, {request.SerializeAsString()}, [&](std::string_view bytes) { on_page(rpc::parse<Page>(bytes)); }, stop);
  }
  /// For the calls that nodes answer. Returns "NODE: CAUSE" for each node that could not. In a lab each node, or its
  /// switch, is asked directly, so this works while other daemons are dead.
  template <typename Page, typename Request>
  std::vector<std::string> ask_nodes(std::string_view method, const Request& request,
                                     const std::function<void(const Page&)>& on_page, const Stop& stop = {}) {
    return call_nodes(
        method, request.SerializeAsString(), [&](std::string_view bytes) { on_page(rpc::parse<Page>(bytes)); }, stop);
  }

 private:
  std::vector<std::string> call_nodes(std::string_view method, const std::string& request, const OnPage& on_page,
                                      const Stop& stop);
  void start(const std::string& address, std::string_view method, const std::vector<std::string>& requests,
             const OnPage& on_page, const std::function<void(const rpc::Status&)>& on_end);
  void wait(const Stop& stop);
  [[noreturn]] void fail(const rpc::Status& status) const;

  rpc::Transport transport_;
  std::optional<Lab> lab_;
  std::string address_;
  bool at_node_ = false;
  rpc::Security security_;
  std::map<std::string, std::shared_ptr<rpc::Channel>> channels_;
  std::vector<rpc::StreamPtr> streams_;
  std::size_t open_ = 0;
  bool stopped_ = false;
  std::exception_ptr error_;
};

/// The `failure` of a command that needed every node's answer: empty if there were no errors.
std::string unanswered(const std::vector<std::string>& errors);

}  // namespace gmpls::ctl
