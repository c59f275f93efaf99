#include "daemon/ctl/client/client.h"

#include <atomic>
#include <csignal>

#include <fmt/core.h>

#include "daemon/api/views.h"
#include "daemon/common/descriptor.h"

namespace gmpls::ctl {
namespace {

// A global, because a signal handler can reach nothing else.
std::atomic<bool> interrupted = false;

bool is_for_switch(std::string_view method) {
  return method == "ReadTables" || method == "Trace" || method == "SetFibre";
}

bool is_silence(const rpc::Status& status) {
  return status.code == rpc::Code::unavailable || status.code == rpc::Code::cancelled ||
         status.code == rpc::Code::deadline_exceeded;
}

}  // namespace

Options connection_options() {
  return {{"--pce", "ADDRESS", "The PCE, as unix:PATH or HOST:PORT. The default is that of the lab in $GMPLS_LAB"},
          {"--node", "ADDRESS", "Ask one gmplsd instead, by its address or by its name in the lab"},
          {"--ca", "FILE", "Use TLS, and trust this authority"},
          {"--certificate", "FILE", "This client's certificate"},
          {"--key", "FILE", "Its private key"},
          {"--revoked", "FILE", "The authority's revocation list, to hold the server's certificate against"},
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

Client::Client(Lab lab) : lab_(std::move(lab)), address_(lab_->pce_address()) { raise_descriptor_limit(); }

Client::Client(const Arguments& arguments) : at_node_(arguments.has("--node")) {
  // A watch has a call open at every node.
  raise_descriptor_limit();
  if (arguments.has("--revoked") && !arguments.has("--ca")) {
    throw InputError("--revoked needs --ca");
  }
  if (at_node_ && arguments.has("--pce")) {
    throw InputError("give --pce or --node, not both");
  }
  if (arguments.has("--certificate") != arguments.has("--key") || (arguments.has("--key") && !arguments.has("--ca"))) {
    throw InputError("--certificate and --key go together, and need --ca");
  }
  security_.insecure = arguments.has("--insecure");
  if (const auto ca = arguments.text("--ca")) {
    security_.tls = {*ca, arguments.text("--certificate").value_or(""), arguments.text("--key").value_or(""),
                     arguments.text("--revoked").value_or("")};
    transport_.use(rpc::load_credentials(security_));
    // Check our own certificates first, since a failed handshake does not say that one has expired.
    for (const rpc::Expiry& expiry : transport_.expiries()) {
      if (expiry.has_passed()) {
        throw InputError(expiry.warning());
      }
    }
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
  const rpc::StreamPtr stream =
      channel->open_watched(method.starts_with('/') ? std::string(method) : rpc::control_method(method));
  streams_.insert(stream);
  stream->on_message = [this, on_page](std::string_view bytes) {
    try {
      if (!error_ && !stopped_) {
        on_page(bytes);
      }
    } catch (...) {
      error_ = std::current_exception();
    }
  };
  stream->on_closed = [this, stream, address, on_end](const rpc::Status& status) {
    streams_.erase(stream);
    if (is_silence(status)) {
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
  for (stopped_ = false; !streams_.empty(); transport_.pump(std::chrono::milliseconds(50))) {
    if (!stopped_ && (error_ || (stop && stop()))) {
      stopped_ = true;
      for (const rpc::StreamPtr& stream : streams_) {
        stream->abort({rpc::Code::cancelled});
      }
    }
  }
  if (error_) {
    std::rethrow_exception(std::exchange(error_, {}));
  }
}

std::string Client::silence(const rpc::Status& status) const {
  const std::string daemon = fmt::format("{} at {}", at_node_ ? "the node" : "the PCE", address_);
  if (status.code == rpc::Code::deadline_exceeded) {
    return daemon + " does not answer; it may be frozen";
  }
  const std::string_view remedy = !lab_      ? "check that it runs, the address and any certificates"
                                  : at_node_ ? "see `gmplsctl lab status`"
                                             : "start it with `gmplsctl lab start pce`";
  return fmt::format("{} {}; {}", daemon,
                     status.unsent ? "is not running or cannot be reached" : "went away (" + status.message + ")",
                     remedy);
}

void Client::fail(const rpc::Status& status) const {
  if (status.code == rpc::Code::invalid_argument) {
    throw InputError(status.message);
  }
  if (!is_silence(status)) {
    throw std::runtime_error(status.message);
  }
  if (status.unsent && status.code == rpc::Code::unavailable) {
    throw Unreachable(silence(status));
  }
  throw NoAnswer(silence(status));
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

std::string Client::address_for(std::string_view method, const std::string& node) const {
  if (!lab_ || node.empty()) {
    return address_;
  }
  const LabNode& found = lab_->node_named(node);
  return is_for_switch(method) ? lab_->switch_address(found) : lab_->daemon_address(found);
}

std::string Client::cause_at_node(std::string_view method, const rpc::Status& status) const {
  if (!is_silence(status)) {
    return status.message;
  }
  if (!lab_) {
    return silence(status);
  }
  return fmt::format("its {} {}", is_for_switch(method) ? "switch" : "daemon",
                     status.code == rpc::Code::deadline_exceeded ? "does not answer" : "is not running");
}

std::vector<v1::NodePage> Client::call_nodes(std::string_view method, const std::string& request, const OnPage& on_page,
                                             const Stop& stop) {
  std::vector<v1::NodePage> errors;
  const OnPage sort_page = [&](std::string_view bytes) {
    if (auto head = rpc::parse<v1::NodePage>(bytes); head.error().empty()) {
      on_page(bytes);
    } else {
      errors.push_back(std::move(head));
    }
  };
  if (!lab_) {
    call(method, {request}, sort_page, stop);
    return errors;
  }
  std::vector<std::string> nodes = api::get(rpc::parse<v1::NodesRequest>(request).nodes());
  if (nodes.empty()) {
    std::ranges::transform(lab_->nodes, std::back_inserter(nodes), &LabNode::name);
  }
  for (const std::string& name : std::exchange(nodes, {})) {
    if (lab_->removed_nodes.contains(name)) {
      errors.push_back(api::node_error(name, "it has been removed from the lab"));
    } else {
      lab_->node_named(name);
      nodes.push_back(name);
    }
  }
  // Each call takes several descriptors, so only some nodes of a large lab are asked at once. A capture never ends, so
  // it must ask them all.
  const std::size_t most_at_once = method == "Capture" ? nodes.size() : 48;
  std::size_t started = 0;
  const std::function<void()> start_next = [&] {
    if (started == nodes.size() || stopped_) {
      return;
    }
    const std::string& node = nodes[started++];
    const std::string address = address_for(method, node);
    start(address, method, {request}, sort_page, [&, address](const rpc::Status& status) {
      if (!status.ok()) {
        errors.push_back(api::node_error(node, cause_at_node(method, status)));
      }
      if (nodes.size() > most_at_once) {
        channels_.erase(address);
      }
      start_next();
    });
  };
  stopped_ = false;
  for (std::size_t count = 0; count < most_at_once; ++count) {
    start_next();
  }
  wait(stop);
  std::ranges::sort(errors, {}, [](const v1::NodePage& page) { return page.node(); });
  return errors;
}

void Client::watch(std::string_view method, const std::vector<Watch>& watches, Console& console) {
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds retry_time{200};
  struct Try {
    Clock::time_point due;
    bool broken = false;
  };
  std::vector<Try> tries(watches.size());
  const auto begin = [&](const Watch& watch, Try& state) {
    const std::string of = watch.node.empty() ? "" : " of " + watch.node;
    const auto broke = [&console, &state, of](const std::string& cause) {
      if (!std::exchange(state.broken, true)) {
        console.warn(fmt::format("the watch{} has broken off, and will reconnect: {}", of, cause));
      }
    };
    const OnPage on_page = [&console, &watch, &state, of, broke](std::string_view bytes) {
      if (const auto head = watch.node.empty() ? v1::NodePage() : rpc::parse<v1::NodePage>(bytes);
          !head.error().empty()) {
        broke(head.error());
        return;
      }
      if (std::exchange(state.broken, false)) {
        console.warn(fmt::format("the watch{} has reconnected", of));
        watch.on_restart();
      }
      watch.on_page(bytes);
    };
    state.due = Clock::time_point::max();
    start(address_for(method, watch.node), method, {watch.request()}, on_page,
          [this, method, &watch, &state, broke](const rpc::Status& status) {
            state.due = Clock::now() + retry_time;
            if (!status.ok()) {
              broke(watch.node.empty() && is_silence(status) ? silence(status) : cause_at_node(method, status));
            }
          });
  };
  for (stopped_ = false; !Interrupt::raised() && !error_; transport_.pump(std::chrono::milliseconds(50))) {
    for (std::size_t index = 0; index < watches.size(); ++index) {
      if (tries[index].due <= Clock::now()) {
        begin(watches[index], tries[index]);
      }
    }
  }
  wait([] { return true; });
}

std::vector<std::string> causes_of(const std::vector<v1::NodePage>& failed) {
  std::vector<std::string> causes;
  causes.reserve(failed.size());
  for (const v1::NodePage& page : failed) {
    causes.push_back(page.node() + ": " + page.error());
  }
  return causes;
}

std::string unanswered(const std::vector<std::string>& errors) {
  if (errors.empty()) {
    return "";
  }
  return "no answer from " + errors.front() +
         (errors.size() > 1 ? fmt::format(", nor from {} more", errors.size() - 1) : "");
}

}  // namespace gmpls::ctl
