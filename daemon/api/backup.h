#pragma once

#include "daemon/rpc/service.h"

namespace gmpls::api {

inline constexpr const char* backup_method = "/gmpls.v1.Upkeep/Backup";

/// `snapshot` gives the bytes of the store. They are sent a page at a time, while the daemon works on.
void serve_backup(rpc::Service& service, std::function<std::string()> snapshot);

}  // namespace gmpls::api
