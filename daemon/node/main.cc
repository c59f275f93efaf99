#include "daemon/node/node_daemon.h"

int main(int argc, char** argv) {
  using namespace gmpls;
  return run_program(
      {"gmplsd", "The control plane of one node: it signals LSPs with RSVP-TE and programs its switch.", read_node_file,
       [](Loop& loop, const std::string& path) { return std::make_unique<NodeDaemon>(loop, read_node_file(path)); }},
      argc, argv);
}
