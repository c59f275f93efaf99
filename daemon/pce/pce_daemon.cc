#include "daemon/pce/pce_daemon.h"

#include <fmt/core.h>

#include "daemon/pce/lsp_service.h"
#include "daemon/pce/views.h"
#include "lib/network/input_error.h"
#include "plugins/builtin.h"
#include "plugins/loader.h"

namespace gmpls {
namespace {

std::string method_of(const PceFile& file) { return file.method.empty() ? std::string(default_method()) : file.method; }

}  // namespace

Registry registry_of(const PceFile& file) {
  Registry registry = builtin_registry();
  for (const std::string& path : file.plugins) {
    load_plugin(registry, path);
  }
  registry.method(method_of(file));
  return registry;
}

PceDaemon::PceDaemon(Loop& loop, PceFile file)
    : file_(std::move(file)),
      transport_([&loop](Task task) { loop.post(std::move(task)); }),
      registry_(registry_of(file_)),
      database_(file_.service.store),
      controller_(registry_, {method_of(file_), file_.routers}, database_, database_.load(), clock_now()),
      flush_(loop, [this] { flush(); }),
      nodes_(controller_, service_, flush_),
      planning_(loop, controller_, service_, flush_) {
  log::configure(file_.service.log);
  serve_lsps(controller_, service_, flush_);
  service_.add<v1::ListEventsRequest>(rpc::control_method("ListEvents"), rpc::Service::Access::read,
                                      [this](const auto& request, const auto& call) {
                                        publish_events();
                                        call->send(events_since(controller_.state(), 0));
                                        request.watch() ? event_watchers_.push_back(call) : call->close({});
                                      });
  transport_.listen(file_.service.listen, file_.service.security, service_.methods(),
                    [this](const std::string& method, const auto& call) { service_.accept(method, call); });
  if (file_.http) {
    site_ = std::make_unique<web::Site>(loop, *file_.http, service_, controller_);
  }
  flush_.soon();
}

void PceDaemon::reload(const std::string& config_path) {
  PceFile next = read_pce_file(config_path);
  PceFile allowed = file_;
  allowed.service.log = next.service.log;
  allowed.method = next.method;
  if (allowed != next) {
    throw InputError("only the log and the method can change without a restart");
  }
  registry_.method(method_of(next));
  file_ = std::move(next);
  controller_.at(clock_now()).settings.method = method_of(file_);
  log::configure(file_.service.log);
}

void PceDaemon::publish_events() {
  const pce::State& state = controller_.state();
  const std::uint64_t seen = std::exchange(events_published_, state.events_logged);
  std::erase_if(event_watchers_, [](const rpc::StreamPtr& watcher) { return !watcher->is_open(); });
  if (seen == state.events_logged) {
    return;
  }
  for (const rpc::StreamPtr& watcher : event_watchers_) {
    watcher->write_or_cut_off(events_since(state, seen).SerializeAsString());
  }
  const auto fresh =
      static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(state.events_logged - seen, state.events.size()));
  for (auto event = state.events.end() - fresh; event != state.events.end(); ++event) {
    if (!event->of_lsp || file_.service.log.level == log::Level::debug) {
      log::write(event->of_lsp ? log::Level::debug : log::Level::info, event->of_lsp ? "lsp.event" : "network.event",
                 fmt::format("{}: {}", event->subject, event->text));
    }
  }
}

void PceDaemon::flush() {
  controller_.advance(clock_now());
  nodes_.flush();
  planning_.start_next();
  publish_events();
  flush_.no_later_than(controller_.next_deadline());
}

}  // namespace gmpls
