// The checks of a config that go beyond parsing it. Each throws InputError.
#pragma once

#include "daemon/config/config.h"

namespace gmpls {

/// Opens the certificates and the store, and looks for the directories of the store and of the sockets that are
/// served. It warns of a certificate that is near its end. This is for --check-config, and not for a running daemon.
void check_files(const ServiceConfig& service);

/// Throws unless a running daemon can change from `running` to `next` without a restart. `limits` are the label limits
/// that it started with.
void check_reloadable(const NodeFile& running, const NodeFile& next, const TableLimits& limits);
void check_reloadable(const PceFile& running, const PceFile& next);

}  // namespace gmpls
