// backup: a copy of a running daemon's store.
#include "daemon/api/backup.h"

#include <fmt/core.h>

#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/commands.h"
#include "daemon/files/files.h"
#include "gmpls/v1/upkeep.pb.h"

namespace gmpls::ctl {
namespace {

Output backup(const Arguments& arguments, Console& /*console*/) {
  const std::string& path = arguments["FILE"];
  check_writable(path);
  if (std::filesystem::exists(path + "-wal")) {
    throw InputError(path + " is a store that is in use, or whose daemon was killed; name another file");
  }
  Client client(arguments);
  std::string bytes;
  std::uint64_t size = 0;
  client.stream<v1::BackupPage>(api::backup_method, v1::BackupRequest(), [&](const v1::BackupPage& page) {
    size = page.size();
    bytes += page.data();
  });
  if (bytes.empty() || bytes.size() != size) {
    throw std::runtime_error(fmt::format("only {} of {} bytes came, so nothing was written", bytes.size(), size));
  }
  write_private_file(path, bytes);
  return said({{"file", path}, {"bytes", size}},
              fmt::format("Wrote the {} store to {}: {} bytes.", client.at_node() ? "node's" : "PCE's", path, size));
}

}  // namespace

Command backup_command() {
  return {{"backup"},
          "Write a consistent copy of the PCE's store, or of a node's, while it runs",
          "gmplsctl backup pce-monday.db\ngmplsctl backup denver.db --node Denver",
          {{"FILE", "Replaced only once the copy is whole"}},
          connection_options(),
          backup};
}

}  // namespace gmpls::ctl
