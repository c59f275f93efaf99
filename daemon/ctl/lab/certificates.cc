#include "daemon/ctl/lab/certificates.h"

#include <array>
#include <memory>

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>

#include "daemon/common/descriptor.h"
#include "lib/base/ipv4.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

template <auto Free>
struct Freed {
  void operator()(auto* pointer) const { Free(pointer); }
};
using Key = std::unique_ptr<EVP_PKEY, Freed<EVP_PKEY_free>>;
using Certificate = std::unique_ptr<X509, Freed<X509_free>>;
using Bio = std::unique_ptr<BIO, Freed<BIO_free>>;

constexpr long day = 86'400;

struct Credentials {
  Key key;
  Certificate certificate;
};

void need(bool done, std::string_view what) {
  if (!done) {
    throw std::runtime_error(fmt::format("cannot {}", what));
  }
}

/// Signed by itself if there is no `issuer`.
Credentials make_credentials(const std::string& name, const Credentials* issuer,
                             const std::vector<std::pair<int, std::string>>& extensions) {
  Credentials made{Key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")), Certificate(X509_new())};
  std::uint64_t serial = 0;
  need(made.key && made.certificate && RAND_bytes(reinterpret_cast<unsigned char*>(&serial), sizeof serial) == 1,
       "make a key");
  X509* certificate = made.certificate.get();
  const Credentials& signer = issuer != nullptr ? *issuer : made;
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial >> 1U);
  X509_gmtime_adj(X509_getm_notBefore(certificate), -day);
  X509_gmtime_adj(X509_getm_notAfter(certificate), (issuer != nullptr ? 825 : 3650) * day);
  X509_set_pubkey(certificate, made.key.get());
  X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_ASC,
                             reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0);
  X509_set_issuer_name(certificate, X509_get_subject_name(signer.certificate.get()));
  for (const auto& [id, value] : extensions) {
    const std::unique_ptr<X509_EXTENSION, Freed<X509_EXTENSION_free>> extension(
        X509V3_EXT_conf_nid(nullptr, nullptr, id, value.c_str()));
    need(extension && X509_add_ext(certificate, extension.get(), -1) == 1, "put " + value + " in a certificate");
  }
  need(X509_sign(certificate, signer.key.get(), EVP_sha256()) > 0, "sign a certificate");
  return made;
}

void write_credentials(const std::string& stem, const Credentials& credentials) {
  for (const bool is_key : {true, false}) {
    const std::string path = stem + (is_key ? ".key" : ".pem");
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, is_key ? 0600 : 0644));
    if (!file) {
      throw_errno("cannot write " + path);
    }
    const Bio out(BIO_new_fd(file.get(), BIO_NOCLOSE));
    need((is_key ? PEM_write_bio_PrivateKey(out.get(), credentials.key.get(), nullptr, nullptr, 0, nullptr, nullptr)
                 : PEM_write_bio_X509(out.get(), credentials.certificate.get())) == 1,
         "write " + path);
  }
}

Credentials authority_in(const std::filesystem::path& directory) {
  const std::string stem = directory / "ca";
  if (!std::filesystem::exists(stem + ".pem")) {
    std::filesystem::create_directories(directory);
    write_credentials(
        stem, make_credentials("gmplsd authority " + random_secret().substr(0, 8), nullptr,
                               {{NID_basic_constraints, "critical,CA:TRUE"}, {NID_key_usage, "critical,keyCertSign"}}));
  }
  const Bio key(BIO_new_file((stem + ".key").c_str(), "r"));
  const Bio certificate(BIO_new_file((stem + ".pem").c_str(), "r"));
  Credentials authority{
      Key(key ? PEM_read_bio_PrivateKey(key.get(), nullptr, nullptr, nullptr) : nullptr),
      Certificate(certificate ? PEM_read_bio_X509(certificate.get(), nullptr, nullptr, nullptr) : nullptr)};
  need(authority.key && authority.certificate, fmt::format("read {0}.pem and {0}.key", stem));
  return authority;
}

}  // namespace

void issue_certificate(const std::filesystem::path& directory, const std::string& stem, const rpc::Identity& identity,
                       const std::vector<std::string>& hosts) {
  std::string names = "URI:" + to_uri(identity);
  for (const std::string& host : hosts) {
    names += (parse_ipv4(host) || host.find(':') != std::string::npos ? ",IP:" : ",DNS:") + host;
  }
  const Credentials authority = authority_in(directory);
  write_credentials(directory / stem,
                    make_credentials("gmplsd", &authority,
                                     {{NID_basic_constraints, "CA:FALSE"},
                                      {NID_ext_key_usage, hosts.empty() ? "clientAuth" : "clientAuth,serverAuth"},
                                      {NID_subject_alt_name, names}}));
}

std::string random_secret() {
  std::array<unsigned char, 24> bytes{};
  need(RAND_bytes(bytes.data(), bytes.size()) == 1, "get random bytes");
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

}  // namespace gmpls::ctl
