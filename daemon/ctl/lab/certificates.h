// A small certificate authority for mutual TLS, for labs and for first deployments.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "daemon/rpc/endpoint.h"

namespace gmpls::ctl {

inline constexpr int usual_certificate_days = 825;

struct CertificateTerms {
  int days = usual_certificate_days;
  /// Replaces the holder's files, which is otherwise refused.
  bool renew = false;
};

/// Writes STEM.pem and STEM.key, signed by the directory's ca.pem, which is made if there is none, as is revoked.pem.
/// `hosts` are the names and addresses at which the holder serves. Returns the path of a copy of the certificate that
/// the authority keeps, so that it can be revoked when its holder is lost.
std::filesystem::path issue_certificate(const std::filesystem::path& directory, const std::string& stem,
                                        const rpc::Identity& identity, const std::vector<std::string>& hosts,
                                        CertificateTerms terms = {});

/// Adds the certificate in `file` to the directory's revoked.pem. False if it was there already.
bool revoke_certificate(const std::filesystem::path& directory, const std::string& file);

std::string random_secret();

}  // namespace gmpls::ctl
