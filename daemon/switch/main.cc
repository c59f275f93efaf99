#include "daemon/switch/switch_daemon.h"

int main(int argc, char** argv) {
  using namespace gmpls;
  return run_program(
      {"gmpls-switch", "A simulated all-optical label switch, programmed by the gmplsd of its node.", read_node_file,
       [](Loop& loop, const std::string& path) { return std::make_unique<SwitchDaemon>(loop, read_node_file(path)); }},
      argc, argv);
}
