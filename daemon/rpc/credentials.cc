#include "daemon/rpc/credentials.h"

#include <algorithm>

#include <fmt/chrono.h>

#include "daemon/files/files.h"
#include "daemon/rpc/openssl.h"
#include "lib/network/input_error.h"

namespace gmpls::rpc {
namespace {

std::chrono::sys_seconds end_of(const openssl::Certificate& certificate) {
  std::tm time{};
  ASN1_TIME_to_tm(X509_get0_notAfter(certificate.get()), &time);
  return std::chrono::sys_seconds(std::chrono::seconds(timegm(&time)));
}

template <typename Object>
std::vector<Object> at_least_one(std::vector<Object> objects, const std::string& path, std::string_view what) {
  if (objects.empty()) {
    throw InputError(fmt::format("{} cannot be read as a PEM file with {}", path, what));
  }
  return objects;
}

void free_stack(STACK_OF(X509) * stack) { sk_X509_free(stack); }

}  // namespace

struct Credentials::Trust {
  std::unique_ptr<X509_STORE, openssl::Freed<X509_STORE_free>> authorities{X509_STORE_new()};
  std::vector<openssl::RevocationList> revoked;
};

std::string Expiry::warning() const {
  if (time > std::chrono::system_clock::now() + std::chrono::days(30)) {
    return "";
  }
  return fmt::format("the certificate {} {} {} on {:%F at %R} UTC", kind == "node" ? "of the node" : "in", name,
                     has_passed() ? "expired" : "expires", fmt::gmtime(time.time_since_epoch().count()));
}

Credentials::Credentials(const Tls& files) : authority_(read_file(files.ca)), trust_(std::make_unique<Trust>()) {
  const auto authorities = at_least_one(openssl::certificates_in(authority_), files.ca, "a certificate");
  for (const openssl::Certificate& authority : authorities) {
    X509_STORE_add_cert(trust_->authorities.get(), authority.get());
  }
  // During a change of authority the file has both certificates, so warn only of the one that expires last.
  expiries_.push_back({"authority", files.ca, end_of(*std::ranges::max_element(authorities, {}, end_of))});
  if (!files.revoked.empty()) {
    trust_->revoked =
        at_least_one(openssl::revocation_lists_in(read_file(files.revoked)), files.revoked, "a revocation list");
  }
  if (files.certificate.empty()) {
    return;
  }
  certificate_ = read_file(files.certificate);
  key_ = read_file(files.key);
  const auto chain = at_least_one(openssl::certificates_in(certificate_), files.certificate, "a certificate");
  const auto keys = at_least_one(openssl::keys_in(key_), files.key, "a private key that has no password");
  if (X509_check_private_key(chain.front().get(), keys.front().get()) != 1) {
    ERR_clear_error();
    throw InputError(fmt::format("{} is not the key of {}", files.key, files.certificate));
  }
  expiries_.push_back({"own", files.certificate, end_of(chain.front())});
}

Credentials::~Credentials() = default;

std::optional<std::string> Credentials::distrust(std::string_view chain) const {
  const auto certificates = openssl::certificates_in(chain);
  const std::unique_ptr<STACK_OF(X509), openssl::Freed<free_stack>> offered(sk_X509_new_null());
  for (const openssl::Certificate& certificate : certificates) {
    if (std::ranges::any_of(trust_->revoked,
                            [&](const auto& list) { return openssl::is_listed(list.get(), certificate.get()); })) {
      return "has been revoked";
    }
    sk_X509_push(offered.get(), certificate.get());
  }
  const std::unique_ptr<X509_STORE_CTX, openssl::Freed<X509_STORE_CTX_free>> check(X509_STORE_CTX_new());
  if (certificates.empty() || !check ||
      X509_STORE_CTX_init(check.get(), trust_->authorities.get(), certificates.front().get(), offered.get()) != 1) {
    return "cannot be read";
  }
  X509_STORE_CTX_set_flags(check.get(), X509_V_FLAG_NO_CHECK_TIME | X509_V_FLAG_PARTIAL_CHAIN);
  const bool verified = X509_verify_cert(check.get()) == 1;
  ERR_clear_error();
  return verified ? std::nullopt : std::optional<std::string>("is not from a trusted authority");
}

std::shared_ptr<const Credentials> load_credentials(const Security& security) {
  return security.tls ? std::make_shared<Credentials>(*security.tls) : nullptr;
}

std::chrono::sys_seconds expiry_of(std::string_view chain) { return end_of(openssl::certificates_in(chain).at(0)); }

}  // namespace gmpls::rpc
