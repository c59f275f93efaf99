// Which of the host's network devices each link is on. Devices and addresses come and go while a daemon runs.
#pragma once

#include <map>
#include <optional>

#include "daemon/common/descriptor.h"
#include "daemon/common/loop.h"
#include "lib/node/config.h"

namespace gmpls {

class LinkDevices {
 public:
  /// `config` must outlive it. `changed` runs after each new scan of the devices.
  LinkDevices(Loop& loop, const NodeConfig& config, Task changed = {});

  /// For when the config's links have changed.
  void refresh();
  /// The kernel's index of the device. Zero while the link's address is on no device that is up and has a carrier.
  unsigned device_of(PortId link) const;

 private:
  /// False if the kernel could not be asked.
  bool scan();
  bool subscribe();

  Loop& loop_;
  const NodeConfig& config_;
  Task changed_;
  std::map<PortId, unsigned> devices_;
  Descriptor netlink_;
  std::optional<ReadWatch> watch_;
  Alarm rescan_;
};

}  // namespace gmpls
