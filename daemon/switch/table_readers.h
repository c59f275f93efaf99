// A switch's answers to ReadTables. A long table is sent a page at a time, with packets forwarded in between.
#pragma once

#include <list>

#include "daemon/common/forwarding_plane.h"
#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls {

class TableReaders {
 public:
  /// Both must outlive it.
  TableReaders(const NodeConfig& config, ForwardingPlane& plane) : config_(config), plane_(plane) {}

  void read(const v1::ReadTablesRequest& request, const rpc::StreamPtr& call);
  bool has_watchers();
  void send_changes(const std::vector<SwitchChange>& changes);

 private:
  struct Reader {
    void tell(const std::string& changes);

    rpc::StreamPtr call;
    bool watches = false;
    /// Null once the table is sent.
    std::unique_ptr<TableCursor> cursor;
    /// Pages of changes, which must follow the table.
    std::vector<std::string> held;
    std::size_t held_size = 0;
  };

  void forget_closed();
  void send_page(Reader& reader);
  void put_counters(v1::TablePage& page);
  void name_switch(v1::TablePage& page) const;

  const NodeConfig& config_;
  ForwardingPlane& plane_;
  std::list<std::shared_ptr<Reader>> watchers_;
};

}  // namespace gmpls
