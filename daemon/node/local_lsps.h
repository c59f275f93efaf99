// The calls about LSPs, as a node answers them from what it knows itself. Each throws InputError for a bad request.
#pragma once

#include "daemon/rpc/session.h"
#include "gmpls/v1/control.pb.h"
#include "lib/control/agent.h"

namespace gmpls {

void add_local_lsp(control::Agent& agent, const v1::AddLspRequest& request, const rpc::StreamPtr& call);
void set_local_lsp(control::Agent& agent, const v1::SetLspRequest& request, const rpc::StreamPtr& call);
void delete_local_lsps(control::Agent& agent, const v1::DeleteLspsRequest& request, bool tell_pce,
                       const rpc::StreamPtr& call);

/// Nothing tells an ingress when a pushed LSP breaks further on, so these have the switch probe such LSPs first.
void get_local_lsp(const control::Agent& agent, const rpc::Session& to_switch, const std::string& name,
                   const rpc::StreamPtr& call);
/// With `companions`, each standby and bypass is listed by itself.
void list_local_lsps(const control::Agent& agent, const rpc::Session& to_switch, bool companions,
                     const rpc::StreamPtr& call);

}  // namespace gmpls
