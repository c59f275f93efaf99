// What a restarted switch needs and the kernel cannot hold: which LSPs start here, which entries are shared, and which
// traffic is on its standby. Changes are appended to a file, which is rewritten when it has grown too long.
//
// The kernel's tables do not outlast a reboot, so the file need not either: it is never synced, and a file from an
// earlier boot is ignored.
#pragma once

#include "daemon/common/descriptor.h"
#include "lib/node/switch_batch.h"

namespace gmpls::kernel {

class Journal {
 public:
  /// Oldest first.
  struct Items {
    std::vector<SwitchChange> changes;
    std::vector<Selection> selections;
  };

  explicit Journal(std::string path) : path_(std::move(path)) {}

  /// Reads the items up to the first that is damaged or cut short.
  Items read() const;
  /// These two throw if the file cannot be written. After that, `wants_rewriting` is true.
  void rewrite(const Items& all);
  void append(const std::vector<SwitchChange>& changes, const std::vector<Selection>& selections);
  /// Whether it is broken, or has grown to much more than the `live` items that it describes.
  bool wants_rewriting(std::size_t live) const { return !file_ || items_ > 4 * live + 1000; }

 private:
  std::string path_;
  Descriptor file_;
  std::size_t items_ = 0;
};

}  // namespace gmpls::kernel
