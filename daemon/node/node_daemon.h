// gmplsd: a node's agent, wired to its sockets, its store, its switch and the PCE.
#pragma once

#include <list>

#include "daemon/common/program.h"
#include "daemon/frr/advertiser.h"
#include "daemon/host/found_links.h"
#include "daemon/host/kernel_routes.h"
#include "daemon/node/node_database.h"
#include "daemon/node/pce_link.h"
#include "daemon/node/rsvp_sockets.h"
#include "daemon/node/switch_link.h"
#include "daemon/rpc/expiry_watch.h"
#include "plugins/preferences/preferences.h"

namespace gmpls {

class NodeDaemon : public Daemon {
 public:
  NodeDaemon(Loop& loop, NodeFile file);
  void reload(const std::string& config_path) override;

 private:
  void adopt(NodeFile next);
  void adopt_links(std::vector<LinkConfig> links);
  void follow_routes();
  std::vector<frr::Advertiser::Link> links_to_advertise() const;
  void serve_lsps();
  void serve_queries();
  /// Registers the handler of a call that lists the nodes to ask. The call fails if it lists only other nodes.
  void serve_query(std::string_view method, rpc::Service::Access access, rpc::Service::RawHandler handler);
  /// Passes the call on if there is a PCE, and says whether there was.
  bool ask_pce(std::string_view method, std::string request, const rpc::StreamPtr& call);
  void capture(const rpc::StreamPtr& call);
  void flush();

  NodeFile file_;
  host::FoundLinks found_;
  host::KernelRoutes routes_;
  PreferenceRegistry preferences_ = load_preferences(file_.plugins);
  TableLimits first_limits_ = file_.node.table_limits();
  rpc::Transport transport_;
  rpc::ExpiryWatch expiry_;
  NodeDatabase database_;
  control::Agent agent_;
  Alarm flush_;
  RsvpSockets sockets_;
  rpc::Service service_;
  std::optional<SwitchLink> switch_;
  std::optional<PceLink> pce_;
  std::optional<frr::Advertiser> advertiser_;
  std::list<rpc::StreamPtr> captures_;
  log::Throttle complaints_;
  bool store_failing_ = false;
};

}  // namespace gmpls
