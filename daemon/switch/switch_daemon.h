// gmpls-switch: a forwarding plane, with a gRPC service for its daemon and for readers.
#pragma once

#include "daemon/common/forwarding_plane.h"
#include "daemon/common/program.h"
#include "daemon/config/config.h"
#include "daemon/host/found_links.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"
#include "daemon/switch/table_readers.h"
#include "gmpls/v1/internal.pb.h"

namespace gmpls {

class SwitchDaemon : public Daemon {
 public:
  SwitchDaemon(Loop& loop, NodeFile file);
  void reload(const std::string& config_path) override;

 private:
  void adopt(NodeFile next);
  void adopt_links(std::vector<LinkConfig> links);
  void attach(const rpc::StreamPtr& call);
  /// Adds what it refuses to `confirmation`.
  void apply(SwitchBatch batch, v1::FromSwitch& confirmation);
  void set_fibres(std::string_view request, const rpc::StreamPtr& call);
  void flush();

  NodeFile file_;
  host::FoundLinks found_;
  TableLimits first_limits_ = file_.node.table_limits();
  rpc::Transport transport_;
  Alarm flush_;
  std::unique_ptr<ForwardingPlane> plane_;
  rpc::Service service_;
  rpc::StreamPtr daemon_;
  TableReaders readers_{file_.node, *plane_};
};

}  // namespace gmpls
