#include "daemon/ctl/client/client.h"

#include <atomic>
#include <csignal>

#include <fmt/core.h>

#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {
namespace {

// A signal handler can reach nothing else.
std::atomic<bool> interrupted = false;

bool is_for_switch(std::string_view method) {
  return method == "ReadTables" || method == "Trace" || method == "SetFibre";
}

}  // namespace

Options connection_options() {
  return {{"--pce", "ADDRESS", "The PCE, as unix:PATH or HOST:PORT. The default is that of the lab in $GMPLS_LAB"},
          {"--node", "ADDRESS", "Ask one gmplsd instead, by its address or by its name in the lab"},
          {"--ca", "FILE", "Use TLS, and trust this authority"},
          {"--certificate", "FILE", "This client's certificate"},
          {"--key", "FILE", "Its private key"},
          {"--insecure", "", "Allow plain text beyond loopback"}};
}

Interrupt::Interrupt() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int) { interrupted = true; });
  }
}

Interrupt::~Interrupt() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, SIG_DFL);
  }
}

bool Interrupt::raised() { return interrupted; }

Client::Client(Lab lab) : lab_(std::move(lab)), address_(lab_->pce_address()) {}

Client::Client(const Arguments& arguments) : at_node_(arguments.has("--node")) {
  if (at_node_ && arguments.has("--pce")) {
    throw InputError("give --pce or --node, not both");
  }
  if (arguments.has("--certificate") != arguments.has("--key") || (arguments.has("--key") && !arguments.has("--ca"))) {
    throw InputError("--certificate and --key go together, and need --ca");
  }
  security_.insecure = arguments.has("--insecure");
  if (const auto ca = arguments.text("--ca")) {
    security_.tls = {*ca, arguments.text("--certificate").value_or(""), arguments.text("--key").value_or("")};
  }
  address_ = arguments.text(at_node_ ? "--node" : "--pce").value_or("");
  if (at_node_ && address_.find_first_of(":/") == std::string::npos) {
    const Lab lab = require_lab();
    address_ = lab.daemon_address(lab.node_named(address_));
  } else if (address_.empty()) {
    lab_ = require_lab();
    address_ = lab_->pce_address();
  } else if (address_.find(':') == std::string::npos && address_.find('/') != std::string::npos) {
    address_ = "unix:" + address_;
  }
  rpc::check_address(address_, security_);
}

void Client::turn_to(const LabNode& node) {
  address_ = lab_->daemon_address(node);
  at_node_ = true;
}

void Client::start(const std::string& address, std::string_view method, const std::vector<std::string>& requests,
                   const OnPage& on_page, const std::function<void(const rpc::Status&)>& on_end) {
  std::shared_ptr<rpc::Channel>& channel = channels_[address];
  if (!channel) {
    channel = transport_.connect(address, security_);
  }
  const rpc::StreamPtr stream = streams_.emplace_back(channel->open(rpc::control_method(method)));
  ++open_;
  stream->on_message = [this, on_page](std::string_view bytes) {
    try {
      if (!error_ && !stopped_) {
        on_page(bytes);
      }
    } catch (...) {
      error_ = std::current_exception();
    }
  };
  stream->on_closed = [this, address, on_end](const rpc::Status& status) {
    --open_;
    if (status.code == rpc::Code::unavailable) {
      channels_.erase(address);
    }
    on_end(stopped_ ? rpc::Status() : status);
  };
  for (const std::string& request : requests) {
    stream->write(request);
  }
  stream->close({});
}

void Client::wait(const Stop& stop) {
  for (stopped_ = false; open_ > 0; transport_.pump(std::chrono::milliseconds(open_ > 0 ? 50 : 0))) {
    if (!stopped_ && (error_ || (stop && stop()))) {
      stopped_ = true;
      for (const rpc::StreamPtr& stream : streams_) {
        stream->abort({rpc::Code::cancelled});
      }
    }
  }
  streams_.clear();
  if (error_) {
    std::rethrow_exception(std::exchange(error_, {}));
  }
}

void Client::fail(const rpc::Status& status) const {
  if (status.code == rpc::Code::invalid_argument) {
    throw InputError(status.message);
  }
  if (status.code != rpc::Code::unavailable && status.code != rpc::Code::cancelled) {
    throw std::runtime_error(status.message);
  }
  const std::string_view remedy = !lab_      ? "check that it runs, the address and any certificates"
                                  : at_node_ ? "see `gmplsctl lab status`"
                                             : "start it with `gmplsctl lab start pce`";
  const bool refused = status.message.starts_with("failed to connect");
  const std::string text =
      fmt::format("{} at {} {}; {}", at_node_ ? "the node" : "the PCE", address_,
                  refused ? "is not running or cannot be reached" : "went away (" + status.message + ")", remedy);
  if (refused) {
    throw Unreachable(text);
  }
  throw std::runtime_error(text);
}

void Client::call(std::string_view method, const std::vector<std::string>& requests, const OnPage& on_page,
                  const Stop& stop) {
  rpc::Status result;
  start(address_, method, requests, on_page, [&](const rpc::Status& status) { result = status; });
  wait(stop);
  if (!result.ok()) {
    fail(result);
  }
}

std::vector<std::string> Client::call_nodes(std::string_view method, const std::string& request, const OnPage& on_page,
                                            const Stop& stop) {
  std::vector<std::string> errors;
  const OnPage sort_page = [&](std::string_view bytes) {
    const auto head = rpc::parse<v1::NodePage>(bytes);
    head.error().empty() ? on_page(bytes) : errors.push_back(head.node() + ": " + head.error());
  };
  if (!lab_) {
    call(method, {request}, sort_page, stop);
    return errors;
  }
  std::vector<const LabNode*> nodes;
  const auto asked = rpc::parse<v1::NodesRequest>(request);
  for (const std::string& name : asked.nodes()) {
    nodes.push_back(&lab_->node_named(name));
  }
  for (std::size_t index = 0; asked.nodes().empty() && index < lab_->nodes.size(); ++index) {
    nodes.push_back(&lab_->nodes[index]);
  }
  const bool at_switch = is_for_switch(method);
  for (const LabNode* node : nodes) {
    start(at_switch ? lab_->switch_address(*node) : lab_->daemon_address(*node), method, {request}, sort_page,
          [&errors, node, at_switch](const rpc::Status& status) {
            const std::string gone = fmt::format("its {} is not running", at_switch ? "switch" : "daemon");
            if (!status.ok()) {
              errors.push_back(node->name + ": " + (status.code == rpc::Code::unavailable ? gone : status.message));
            }
          });
  }
  wait(stop);
  std::ranges::sort(errors);
  return errors;
}

std::string unanswered(const std::vector<std::string>& errors) {
  if (errors.empty()) {
    return "";
  }
  return "no answer from " + errors.front() +
         (errors.size() > 1 ? fmt::format(", nor from {} more", errors.size() - 1) : "");
}

}  // namespace gmpls::ctl
