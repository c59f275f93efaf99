// The container driver. A node's container has no network but its links, and its daemons are started one by one, so
// that each can be killed by itself. The PCE stays on the host.
#pragma once

#include "daemon/ctl/command.h"
#include "daemon/ctl/lab/processes.h"

namespace gmpls::ctl {

inline constexpr std::string_view image_name = "localhost/gmplsd:latest";

Option engine_option();
std::string choose_engine(const Arguments& arguments);

/// Builds the image from the programs beside this one, unless the engine has it. Returns its id.
std::string build_image(const std::string& engine);

/// Starts a container for each node that has none yet.
void make_containers(Lab& lab);
void launch_in_container(const Lab& lab, const Launch& item);
void remove_containers(const Lab& lab);

}  // namespace gmpls::ctl
