// Converts requests and failures between the libraries' types and the API's messages. A `put` writes a message, and a
// `get` reads one. A `get` throws InputError for a value that is out of range.
#pragma once

#include "daemon/api/values.h"
#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"
#include "lib/control/failure.h"
#include "lib/control/request.h"
#include "lib/network/demand.h"

namespace gmpls::api {

void put(v1::RouteLimits* out, const control::RouteLimits& limits);
control::RouteLimits get(const v1::RouteLimits& limits);
/// In ms.
std::optional<double> get_max_delay(bool is_set, double delay);

control::Addition get(const v1::AddLspRequest& request);
control::Change get(const v1::SetLspRequest& request);

/// Fills in what the user asked for. The caller adds the LSP's state and hops.
void put(v1::Lsp* out, const control::Request& request);
void put(v1::Demand* out, const Network& network, const Demand& demand);
bool matches(const v1::ListLspsRequest& filter, const v1::Lsp& lsp);
void put(v1::Failure* out, const std::string& lsp, const control::Failure& failure);
inline rpc::Status status_of(const control::Failure& failure) {
  return {rpc::Code::failed_precondition, to_string(failure)};
}

}  // namespace gmpls::api
