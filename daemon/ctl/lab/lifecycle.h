// Starting and stopping a lab and its processes.
#pragma once

#include <functional>

#include "daemon/common/descriptor.h"
#include "daemon/ctl/lab/layout.h"

namespace gmpls::ctl {

/// Keeps other commands from changing the lab until it is destroyed. Makes the directory if there is none.
Descriptor lock_lab();

/// Returns when every node has registered and every link is lit. If it fails, nothing but the logs is left.
/// `engine` is for the container driver. With no `settings.http`, the live page is on the lab's own loopback address.
Lab bring_up(const Network& network, const std::string& driver, const std::string& engine, LabSettings settings);
/// Leaves only the logs.
void take_down(const Lab& lab);

/// Starts those of the node's processes that are not running, or the PCE if `node` is null, and waits for them.
void revive(Lab& lab, LabNode* node);

/// Stops the node and removes it from the lab, with all its files but the logs. Its links must have been removed.
void discard_node(Lab& lab, std::size_t position);
/// Polls `missing`, which says what is not ready yet, until it returns an empty string. Throws if that takes minutes.
void await_lab(const std::function<std::string()>& missing);

std::vector<ProcessId> processes_of(const Lab& lab);

}  // namespace gmpls::ctl
