// Owning pointers to OpenSSL's objects, and reading them from PEM files.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

namespace gmpls::openssl {

template <auto Free>
struct Freed {
  void operator()(auto* pointer) const { Free(pointer); }
};
using Key = std::unique_ptr<EVP_PKEY, Freed<EVP_PKEY_free>>;
using Certificate = std::unique_ptr<X509, Freed<X509_free>>;
using RevocationList = std::unique_ptr<X509_CRL, Freed<X509_CRL_free>>;
using Bio = std::unique_ptr<BIO, Freed<BIO_free>>;

/// All that `read` finds in the text.
template <typename Pointer, typename Read>
std::vector<Pointer> objects_in(std::string_view pem, Read read) {
  const Bio text(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())));
  // OpenSSL would otherwise ask the terminal for the password of an encrypted key.
  pem_password_cb* no_password = [](char*, int, int, void*) { return -1; };
  std::vector<Pointer> objects;
  while (Pointer object{text ? read(text.get(), nullptr, no_password, nullptr) : nullptr}) {
    objects.push_back(std::move(object));
  }
  ERR_clear_error();
  return objects;
}

inline std::vector<Certificate> certificates_in(std::string_view pem) {
  return objects_in<Certificate>(pem, PEM_read_bio_X509);
}
inline std::vector<Key> keys_in(std::string_view pem) { return objects_in<Key>(pem, PEM_read_bio_PrivateKey); }
inline std::vector<RevocationList> revocation_lists_in(std::string_view pem) {
  return objects_in<RevocationList>(pem, PEM_read_bio_X509_CRL);
}

inline bool is_listed(X509_CRL* list, X509* certificate) {
  X509_REVOKED* entry = nullptr;
  return X509_CRL_get0_by_cert(list, &entry, certificate) == 1;
}

}  // namespace gmpls::openssl
