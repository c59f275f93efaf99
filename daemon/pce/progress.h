#pragma once

#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"
#include "lib/pce/batch.h"

namespace gmpls {

/// Tells a client how a batch goes, a few times a second, and closes the call when it is complete.
/// `start` is the message to begin from, with the stage and any failures so far.
pce::BatchProgress report_progress(const pce::State& state, const rpc::StreamPtr& call, v1::Progress start);

/// Sends the last message. A long list of failures is spread over as many earlier messages as it needs.
void finish_progress(rpc::Stream& call, v1::Progress result);

}  // namespace gmpls
