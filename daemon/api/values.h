// Between the libraries' types and their protocol buffers. `put` fills a message in, and `get` reads one.
// A `get` throws InputError for a value that is out of range.
#pragma once

#include <span>

#include "gmpls/v1/internal.pb.h"
#include "lib/node/config.h"
#include "lib/node/lsp_spec.h"
#include "lib/node/switch_batch.h"
#include "lib/rsvp/wire/objects.h"

namespace gmpls::api {

template <typename Message>
using Repeated = google::protobuf::RepeatedPtrField<Message>;
using Numbers = google::protobuf::RepeatedField<std::uint32_t>;

inline Sharing sharing(bool own) { return own ? Sharing::own : Sharing::shared; }

template <typename Value>
std::optional<Value> if_set(bool set, Value value) {
  return set ? std::optional(value) : std::nullopt;
}

void put(Numbers* out, const LabelStack& stack);
LabelStack get_stack(const Numbers& labels);
Depth get_depth(std::uint32_t depth);
std::vector<Depth> get_depths(const Numbers& depths);
std::uint8_t get_priority(std::uint32_t priority);

void put(v1::Rules* out, const Rules& rules);
Rules get(const v1::Rules& rules);
void put(Repeated<v1::Output>* out, const Outputs& outputs);
Outputs get(const Repeated<v1::Output>& outputs);
void put(v1::TableChange* out, const SwitchChange& change);
SwitchChange get(const v1::TableChange& change);
v1::LinkState to_api(LinkState state);
LinkState get(v1::LinkState state);
v1::Install to_api(Install install);
Install get(v1::Install install);
v1::LspState to_api(LspPhase phase);

void put(v1::Tunnelled* out, const Tunnelled& message);
Tunnelled get(const v1::Tunnelled& message);
void put(v1::Selection* out, const Selection& selection);

void put(v1::Protection* out, const Protection& protection);
Protection get(const v1::Protection& protection);
void put(v1::LspOptions* out, const LspOptions& options);
LspOptions get(const v1::LspOptions& options);
void put(Repeated<v1::RouteHop>* out, const std::vector<RouteHop>& route);
std::vector<RouteHop> get(const Repeated<v1::RouteHop>& route);
void put(v1::LspSpec* out, const LspSpec& spec);
LspSpec get(const v1::LspSpec& spec);
void put(v1::LspKey* out, const rsvp::LspKey& key);
rsvp::LspKey get(const v1::LspKey& key);
void put(v1::NodeDescription* out, const NodeConfig& config);
NodeConfig get(const v1::NodeDescription& description);

inline std::vector<std::string> get(const Repeated<std::string>& names) { return {names.begin(), names.end()}; }
inline void put(Repeated<std::string>* out, const std::vector<std::string>& names) {
  out->Assign(names.begin(), names.end());
}

inline constexpr const char* attach_to_switch = "/gmpls.v1.Switch/Attach";

/// How many items go in one message of a stream.
inline constexpr std::size_t page_size = 1000;

}  // namespace gmpls::api
