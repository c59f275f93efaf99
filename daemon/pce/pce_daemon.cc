#include "daemon/pce/pce_daemon.h"

#include <fmt/core.h>

#include "daemon/api/backup.h"
#include "daemon/api/reflection.h"
#include "daemon/config/checks.h"
#include "daemon/pce/lsp_service.h"
#include "daemon/pce/views.h"
#include "lib/pce/igp.h"
#include "plugins/builtin.h"
#include "plugins/loader.h"

namespace gmpls {
namespace {

std::string method_of(const PceFile& file) { return file.method.empty() ? std::string(default_method()) : file.method; }

pce::Settings settings_of(const PceFile& file) {
  // The seconds since 2026 began. Nodes of the first release keep only 32 bits of an id.
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(wall_time(clock_now())).count() - 1'767'225'600;
  return {.method = method_of(file),
          .routers = file.routers,
          .revert_after = file.revert_after,
          .node_timeout = file.node_timeout,
          .install_timeout = file.install_timeout,
          .first_instance = static_cast<InstanceId>(std::max<std::int64_t>(seconds, 1)),
          .limits = file.limits,
          .reoptimise_every = file.reoptimise_every};
}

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
      expiry_(loop, transport_),
      registry_(registry_of(file_)),
      database_(file_.service.store),
      controller_(registry_, settings_of(file_), database_, database_.load(), clock_now()),
      flush_(loop, [this] { flush(); }),
      nodes_(controller_, service_, flush_),
      planning_(loop, controller_, service_, flush_),
      surveys_(loop, service_, controller_) {
  transport_.use(rpc::load_credentials(file_.service.security));
  serve_lsps(controller_, service_, flush_);
  service_.add<v1::ListEventsRequest>(rpc::control_method("ListEvents"), rpc::Service::Access::read,
                                      std::bind_front(&PceDaemon::list_events, this));
  api::serve_backup(service_, [this] { return database_.snapshot(); });
  api::serve_reflection(service_);
  transport_.listen(file_.service.listen, file_.service.security,
                    [this](const std::string& method, const auto& call) { service_.accept(method, call); });
  if (file_.http) {
    site_ = std::make_unique<web::Site>(loop, *file_.http, service_, controller_, transport_);
  }
  if (file_.igp) {
    const auto follow = [this](const igp::Database& database) {
      pce::follow_igp(controller_.at(clock_now()), database);
      flush_.soon();
    };
    igp_.emplace(loop, *file_.igp,
                 frr::Feed::Handlers{follow, [this] { pce::igp_interrupted(controller_.at(clock_now())); }});
  }
  flush_.soon();
}

void PceDaemon::reload(const std::string& config_path) {
  PceFile next = read_pce_file(config_path);
  check_reloadable(file_, next);
  registry_.method(method_of(next));
  transport_.use(rpc::load_credentials(next.service.security));
  expiry_.look_soon();
  file_ = std::move(next);
  pce::State& state = controller_.at(clock_now());
  state.settings = settings_of(file_);
  state.te_changed = true;
  log::configure(file_.service.log);
  flush_.soon();
}

void PceDaemon::list_events(const v1::ListEventsRequest& request, const rpc::StreamPtr& call) {
  publish_events();
  const pce::State& state = controller_.state();
  v1::EventPage page =
      events_since(state, std::min(request.seen(), request.run() == run_ ? state.events_logged : events_at_start_));
  page.set_run(run_);
  call->send(page);
  if (request.watch()) {
    event_watchers_.push_back(call);
  } else {
    call->close({});
  }
}

void PceDaemon::publish_events() {
  const pce::State& state = controller_.state();
  const std::uint64_t seen = std::exchange(events_published_, state.events_logged);
  std::erase_if(event_watchers_, [](const rpc::StreamPtr& watcher) { return !watcher->is_open(); });
  if (seen == state.events_logged) {
    return;
  }
  for (const rpc::StreamPtr& watcher : event_watchers_) {
    v1::EventPage page = events_since(state, seen);
    page.set_run(run_);
    watcher->write_or_cut_off(page.SerializeAsString());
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
  controller_.finished(clock_now());
  flush_.no_later_than(controller_.next_deadline());
}

}  // namespace gmpls
