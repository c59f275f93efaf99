// What a config must meet beyond its own text. Each throws InputError.
#pragma once

#include "daemon/config/config.h"

namespace gmpls {

/// Opens the certificates and the store, and looks for the directories of the store and of the sockets that are
/// served. It warns of a certificate that is near its end. This is for --check-config, and not for a running daemon.
void check_files(const ServiceConfig& service);

/// Whether a running daemon can go from one to the other. `limits` are those that it started with.
void check_reloadable(const NodeFile& running, const NodeFile& next, const TableLimits& limits);
void check_reloadable(const PceFile& running, const PceFile& next);

}  // namespace gmpls
