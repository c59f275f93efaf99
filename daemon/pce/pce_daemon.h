// gmpls-pce: the controller, wired to its store, the nodes and the API.
#pragma once

#include <list>

#include "daemon/common/program.h"
#include "daemon/config/config.h"
#include "daemon/frr/feed.h"
#include "daemon/pce/node_streams.h"
#include "daemon/pce/pce_database.h"
#include "daemon/pce/planning_service.h"
#include "daemon/pce/survey_service.h"
#include "daemon/rpc/expiry_watch.h"
#include "daemon/web/site.h"

namespace gmpls {

/// The built-in methods and those of the config's plug-ins. Throws InputError if its default is not among them.
Registry registry_of(const PceFile& file);

class PceDaemon : public Daemon {
 public:
  PceDaemon(Loop& loop, PceFile file);
  void reload(const std::string& config_path) override;

 private:
  void list_events(const v1::ListEventsRequest& request, const rpc::StreamPtr& call);
  void publish_events();
  void flush();

  PceFile file_;
  rpc::Transport transport_;
  rpc::ExpiryWatch expiry_;
  Registry registry_;
  PceDatabase database_;
  pce::Controller controller_;
  Alarm flush_;
  rpc::Service service_;
  NodeStreams nodes_;
  PlanningService planning_;
  SurveyService surveys_;
  std::list<rpc::StreamPtr> event_watchers_;
  /// Those that earlier runs left in the store.
  std::uint64_t events_at_start_ = controller_.state().events_logged;
  std::uint64_t events_published_ = events_at_start_;
  /// Differs for each run of the PCE, so that a client which watches events can tell that it has restarted.
  std::uint64_t run_ = static_cast<std::uint64_t>(wall_time(clock_now()).count());
  std::unique_ptr<web::Site> site_;
  std::optional<frr::Feed> igp_;
};

}  // namespace gmpls
