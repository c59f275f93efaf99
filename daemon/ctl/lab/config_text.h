// Changes a node's config as a lab wrote it, and leaves the rest of its text alone, with whatever a user has added.
#pragma once

#include "daemon/ctl/client/lab_state.h"

namespace gmpls::ctl {

/// A key of the top level with all that is indented below it. Empty if there is no such key.
std::string section_of(const std::string& config, std::string_view key);
/// Replaces the key's section with `section`, or appends that if the key is absent.
std::string with_section(const std::string& config, std::string_view key, const std::string& section);

enum class NodePart : std::uint8_t { daemon, optical_switch };

/// Reloads the process's config, if it is running. Returns its error, or an empty string.
std::string reload_part(const Lab& lab, const LabNode& node, NodePart part);

}  // namespace gmpls::ctl
