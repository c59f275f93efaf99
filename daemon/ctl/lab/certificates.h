// A small certificate authority for mutual TLS, for labs and for first deployments.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "daemon/rpc/endpoint.h"

namespace gmpls::ctl {

/// Writes STEM.pem and STEM.key, signed by the directory's ca.pem, which is made if there is none.
/// `hosts` are the names and addresses at which the holder serves.
void issue_certificate(const std::filesystem::path& directory, const std::string& stem, const rpc::Identity& identity,
                       const std::vector<std::string>& hosts);

std::string random_secret();

}  // namespace gmpls::ctl
