#include "daemon/config/checks.h"
#include "daemon/node/node_daemon.h"

int main(int argc, char** argv) {
  using namespace gmpls;
  const auto check = [](const std::string& path) {
    const NodeFile file = read_node_file(path);
    load_preferences(file.plugins);
    check_files(file.service);
  };
  return run_program({"gmplsd", "The control plane of one node: it signals LSPs with RSVP-TE and programs its switch.",
                      check, start_daemon<NodeDaemon, read_node_file>},
                     argc, argv);
}
