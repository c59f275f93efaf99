#include "daemon/config/checks.h"
#include "daemon/pce/pce_daemon.h"

int main(int argc, char** argv) {
  using namespace gmpls;
  const auto check = [](const std::string& path) {
    const PceFile file = read_pce_file(path);
    registry_of(file);
    check_files(file.service);
  };
  return run_program(
      {"gmpls-pce", "The path computation element: it picks routes, merges and tunnels that spend few labels.", check,
       start_daemon<PceDaemon, read_pce_file>},
      argc, argv);
}
