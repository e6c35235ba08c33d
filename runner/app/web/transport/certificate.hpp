// A certificate that signs itself, for a server that has none.
#pragma once

#include <openssl/evp.h>
#include <openssl/x509.h>

#include <memory>
#include <string>

namespace fenceline::app {

struct Certificate {
  std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> key{nullptr, EVP_PKEY_free};
  std::unique_ptr<X509, void (*)(X509*)> x509{nullptr, X509_free};
  std::string fingerprint;
  std::string pem;  // of both
};

// For a numeric address or a host name. It is the last one if that is for this host and lasts another day, so that
// phones need not accept a new one.
Certificate certificate_for(const std::string& host, bool is_numeric, const std::string& last_pem);

}  // namespace fenceline::app
