// gmpls-switch: the switch model, with sockets for its fibres and a gRPC service for its daemon and for readers.
#pragma once

#include <list>

#include "daemon/common/link_devices.h"
#include "daemon/common/program.h"
#include "daemon/common/udp_links.h"
#include "daemon/config/config.h"
#include "daemon/host/found_links.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"
#include "daemon/switch/traffic_port.h"
#include "lib/aols/tracer.h"

namespace gmpls {

class SwitchDaemon : public Daemon {
 public:
  SwitchDaemon(Loop& loop, NodeFile file);
  void reload(const std::string& config_path) override;

 private:
  void adopt_links(std::vector<LinkConfig> links);
  void attach(const rpc::StreamPtr& call);
  void apply(const SwitchBatch& batch);
  void set_fibres(std::string_view request, const rpc::StreamPtr& call);
  void follow_devices();
  void flush();

  NodeFile file_;
  host::FoundLinks found_;
  TableLimits first_limits_ = file_.node.table_limits();
  rpc::Transport transport_;
  aols::Switch switch_;
  aols::Tracer tracer_;
  UdpLinks fibres_;
  rpc::Service service_;
  rpc::StreamPtr daemon_;
  std::list<rpc::StreamPtr> watchers_;
  Alarm flush_;
  TrafficPort traffic_;
  LinkDevices devices_;
};

}  // namespace gmpls
