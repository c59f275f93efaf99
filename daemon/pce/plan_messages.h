// Between plans and the messages of Apply and Reoptimise. What reads a message throws InputError if that is wrong.
#pragma once

#include "daemon/rpc/stream.h"
#include "gmpls/v1/control.pb.h"
#include "lib/pce/sync.h"

namespace gmpls {

PlanOptions options_of(const v1::Search& search);
control::RouteLimits limits_of(const v1::Search& search);
std::vector<Demand> demands_of(const Network& network, const v1::ApplyRequest& request);

void put_blocked(v1::Failure* out, const Network& network, const Blocked& blocked);
void put_figures(v1::Figures* out, const Reoptimisation::Figures& figures);
void put_worst_detour(v1::Progress& progress, const pce::Snapshot& snapshot, std::span<const Lsp> lsps);
/// Every LSP that a plan sees, once its moves are made.
std::vector<Lsp> lsps_after(const RunningNetwork& running, const Reoptimisation& better);

void send_difference(rpc::Stream& call, const pce::State& state, const pce::Difference& difference);
/// Counts the LSPs that a sync leaves alone, and lists those of them that are down.
v1::Progress sync_summary(const pce::State& state, const pce::Difference& difference);

/// A dummy client for a Reoptimise that `reoptimise_every` starts. `log` is called if it moved anything, or failed.
rpc::StreamPtr call_of_the_timer(std::function<void(std::string)> log);

}  // namespace gmpls
