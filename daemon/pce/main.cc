#include "daemon/pce/pce_daemon.h"

int main(int argc, char** argv) {
  using namespace gmpls;
  return run_program(
      {"gmpls-pce", "The path computation element: it picks routes, merges and tunnels that spend few labels.",
       [](const std::string& path) { registry_of(read_pce_file(path)); },
       [](Loop& loop, const std::string& path) { return std::make_unique<PceDaemon>(loop, read_pce_file(path)); }},
      argc, argv);
}
