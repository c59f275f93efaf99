// How commands reach the daemons: through the lab's directory, or at the address that --pce or --node gives.
#pragma once

#include <set>
#include <stdexcept>

#include "daemon/ctl/client/lab_state.h"
#include "daemon/ctl/command.h"
#include "daemon/rpc/scratch.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {

/// --pce, --node, and what TLS needs.
Options connection_options();

/// The daemon hangs or went away, so nobody knows what became of the call.
class NoAnswer : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// No daemon is listening, so the call did nothing.
class Unreachable : public NoAnswer {
 public:
  using NoAnswer::NoAnswer;
};

/// A call that has no end, and is made again whenever it breaks off.
struct Watch {
  /// The node that answers it, or empty for the daemon that the client talks to.
  std::string node;
  /// Builds the request. It is called again for each reconnection.
  std::function<std::string()> request;
  std::function<void(std::string_view)> on_page;
  /// Called after a reconnection: the pages that follow belong to a new call.
  std::function<void()> on_restart;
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

/// "NODE: CAUSE" for each.
std::vector<std::string> causes_of(const std::vector<v1::NodePage>& failed);

/// A call that fails throws InputError for a bad request, NoAnswer, or another exception. None waits for a
/// daemon that hangs.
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

  /// `method` is one of the Control service, or a whole name such as "/gmpls.v1.Upkeep/Backup".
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
        method, {request.SerializeAsString()}, [&](std::string_view bytes) { on_page(*rpc::Scratch<Page>(bytes)); },
        stop);
  }
  /// For the calls that nodes answer. Returns "NODE: CAUSE" for each node that could not. In a lab each node, or its
  /// switch, is asked directly, so this works while other daemons are dead.
  template <typename Page, typename Request>
  std::vector<std::string> ask_nodes(std::string_view method, const Request& request,
                                     const std::function<void(const Page&)>& on_page, const Stop& stop = {}) {
    const OnPage parse_page = [&](std::string_view bytes) { on_page(*rpc::Scratch<Page>(bytes)); };
    return causes_of(call_nodes(method, request.SerializeAsString(), parse_page, stop));
  }
  /// The same, with a page for each node that could not answer.
  std::vector<v1::NodePage> call_nodes(std::string_view method, const std::string& request, const OnPage& on_page,
                                       const Stop& stop = {});
  /// Runs until Ctrl-C, and tells the user when a watch breaks off and when it is back.
  void watch(std::string_view method, const std::vector<Watch>& watches, Console& console);

 private:
  std::string address_for(std::string_view method, const std::string& node) const;
  /// Why a node's call ended.
  std::string cause_at_node(std::string_view method, const rpc::Status& status) const;
  void start(const std::string& address, std::string_view method, const std::vector<std::string>& requests,
             const OnPage& on_page, const std::function<void(const rpc::Status&)>& on_end);
  void wait(const Stop& stop);
  /// Names the daemon, what became of it, and the remedy.
  std::string silence(const rpc::Status& status) const;
  [[noreturn]] void fail(const rpc::Status& status) const;

  rpc::Transport transport_;
  std::optional<Lab> lab_;
  std::string address_;
  bool at_node_ = false;
  rpc::Security security_;
  std::map<std::string, std::shared_ptr<rpc::Channel>> channels_;
  std::set<rpc::StreamPtr> streams_;
  bool stopped_ = false;
  std::exception_ptr error_;
};

/// The `failure` of a command that needed every node's answer: empty if there were no errors.
std::string unanswered(const std::vector<std::string>& errors);

}  // namespace gmpls::ctl
