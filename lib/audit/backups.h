// A switch holds a standby or a bypass as one more LSP. A plan has them as parts of what they protect.
#pragma once

#include "lib/audit/readback.h"

namespace gmpls::audit {

/// The first link whose cut the switches would not lead an LSP round. `lsp` is a position in the readback's tables.
std::optional<LinkId> link_without_backup(const Readback& readback, std::size_t lsp);

/// Shows `look` the tables with `standby` and `backup` filled in. A bypass that no backup uses stays an LSP.
void view_as_planned(const Network& network, const Readback& readback,
                     const std::function<void(const Tables&, const Verification&)>& look);

}  // namespace gmpls::audit
