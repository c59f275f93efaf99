#pragma once

#include "daemon/ctl/command.h"
#include "daemon/ctl/lab/layout.h"

namespace gmpls::ctl {

Command backup_command();
Command capture_command();
Command certificate_command();
Command revoke_command();
Command export_command();
Command image_command();
Command bind_command();
Command unbind_command();
Command exec_command();
std::vector<Command> fault_commands();
std::vector<Command> topology_commands();

/// What `lab up` and `lab export` have in common.
Options lab_options();
LabSettings lab_settings(const Arguments& arguments);

/// An Output whose JSON is `data`, and whose text is one sentence.
Output said(Json data, std::string sentence);
std::vector<Command> lab_commands();

}  // namespace gmpls::ctl
