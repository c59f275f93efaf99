#pragma once

#include "lib/plan/forwarding.h"

namespace gmpls {

using FindEntry = std::function<const Tables::Entry*(NodeId, const EntryKey&)>;

/// Forwards a packet while both fibres of a link are down. Each node that would send on it uses its backup instead,
/// and the walk has a fault if one has none.
Walk forward_round(const Network& network, const Tables::Ingress& lsp, LinkId cut, const FindEntry& find_entry);

/// Forwards a packet along the LSP's standby, or round each link of `working` in turn, which must have no fault.
ProtectionCheck check_protected(const Network& network, const Tables::Ingress& lsp, const Walk& working,
                                const FindEntry& find_entry);

/// The LSP's ingress once it has switched to its standby.
Tables::Ingress on_standby(Tables::Ingress lsp);

}  // namespace gmpls
