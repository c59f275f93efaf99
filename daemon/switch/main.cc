#include "daemon/config/checks.h"
#include "daemon/switch/switch_daemon.h"

int main(int argc, char** argv) {
  using namespace gmpls;
  const auto check = [](const std::string& path) {
    const NodeFile file = read_node_file(path);
    check_files({.listen = {file.switch_address}, .security = file.service.security});
  };
  return run_program(
      {"gmpls-switch",
       "A label switch for the gmplsd of its node: a simulated optical one, or the kernel's MPLS tables.", check,
       start_daemon<SwitchDaemon, read_node_file>},
      argc, argv);
}
