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
};

// For a numeric address or a host name. The key never leaves memory.
Certificate make_certificate(const std::string& host, bool is_numeric);

}  // namespace fenceline::app
