#include "lib/rsvp/wire/error_spec.h"

#include <array>
#include <string_view>
#include <utility>

#include <fmt/core.h>

namespace gmpls::rsvp {
namespace {

constexpr auto meanings = std::to_array<std::pair<Error, std::string_view>>({
    {errors::confirmation, "confirmation"},
    {errors::no_bandwidth, "the link is full"},
    {errors::too_many_sessions, "not admitted, as when the neighbour has as many sessions here as it may"},
    {errors::pre_empted, "pre-empted by an LSP of higher priority"},
    {errors::no_path_state, "no path state for the reservation"},
    {errors::no_sender_state, "no such sender"},
    {errors::unknown_style, "unknown reservation style"},
    {errors::unsupported_service, "unsupported service"},
    {errors::bad_flowspec, "bad flowspec"},
    {errors::bad_tspec, "bad traffic specification"},
    {errors::bad_adspec, "bad ADSPEC"},
    {errors::bad_explicit_route, "the route or its stack depths cannot be followed"},
    {errors::bad_strict_node, "the link to the next hop of the route is down or missing"},
    {errors::bad_loose_node, "no way to the next loose hop of the route"},
    {errors::bad_initial_subobject, "the route does not start at this node"},
    {errors::no_route, "no route to the endpoint"},
    {errors::unacceptable_label, "the label or stack from downstream is unacceptable"},
    {errors::routing_loop, "the route loops"},
    {errors::label_allocation, "no label is free: the correlator bank is full"},
    {errors::unsupported_l3pid, "unsupported payload protocol"},
    {errors::label_set, "no label of the Label Set is free"},
    {errors::switching_type, "unsupported switching type"},
    {errors::unsupported_encoding, "unsupported encoding"},
    {errors::unknown_interface, "unknown interface index"},
    {errors::record_too_large, "the recorded route is too large"},
    {errors::record_notification, "the recorded route was dropped downstream"},
    {errors::lsp_failure, "the LSP has failed"},
    {errors::lsp_locally_failed, "the LSP has failed at the notifying node"},
    // gmplsd never sends the errors below, but other routers may.
    {{1, 1}, "the delay bound cannot be met"},
    {{1, 3}, "the flowspec's packet size is over the MTU"},
    {{1, 4}, "the LSP is not admitted"},
    {{1, 5}, "bad association type"},
    {{2, 0}, "information from policy control"},
    {{2, 1}, "a warning from policy control"},
    {{2, 2}, "refused by policy for an unknown reason"},
    {{2, 3}, "rejected by policy"},
    {{2, 4}, "a quota or accounting rule is broken"},
    {{2, 6}, "the installed policy has expired"},
    {{2, 7}, "rejected by policy data that replaced the earlier"},
    {{2, 8}, "the multicast policies cannot be merged"},
    {{2, 9}, "the policy decision point is down"},
    {{2, 10}, "a third party's server is unavailable"},
    {{2, 11}, "malformed POLICY_DATA"},
    {{2, 12}, "POLICY_DATA failed its integrity check"},
    {{2, 13}, "malformed policy element"},
    {{2, 14}, "a mandatory policy element is missing"},
    {{2, 15}, "the policy enforcement point is out of resources"},
    {{2, 16}, "the policy decision point met bad RSVP objects"},
    {{2, 17}, "policy rejects the service type"},
    {{2, 18}, "policy rejects the reservation style"},
    {{2, 19}, "policy rejects a flowspec so large"},
    {{2, 20}, "hard pre-emption"},
    {{2, 21}, "policy rejects the recording of shared risk groups"},
    {{2, 100}, "unauthorized sender"},
    {{2, 101}, "unauthorized receiver"},
    {{2, 102}, "pre-empted in part"},
    {{2, 103}, "inter-domain policy failure"},
    {{2, 104}, "the inter-domain explicit route is rejected"},
    {{21, 1}, "conflicting services"},
    {{24, 8}, "a router without RSVP stands in the path"},
    {{24, 15}, "unsupported link protection"},
    {{24, 17}, "unsupported LSP protection"},
    {{24, 18}, "the PROTECTION object does not apply"},
    {{24, 19}, "bad PRIMARY_PATH_ROUTE"},
    {{24, 20}, "the PRIMARY_PATH_ROUTE does not apply"},
    {{24, 21}, "segment protection failed"},
    {{24, 22}, "rerouted too often"},
    {{24, 23}, "unable to branch"},
    {{24, 24}, "unsupported LSP integrity"},
    {{24, 25}, "the tree merges with itself"},
    {{24, 26}, "the tree merges with itself, with other parameters"},
    {{24, 27}, "the explicit route makes the tree merge with itself"},
    {{24, 28}, "contiguous LSPs are not supported"},
    {{24, 29}, "the explicit route conflicts with the inter-domain signalling method"},
    {{24, 30}, "stitching is not supported"},
    {{24, 31}, "the path key's PCE is unknown"},
    {{24, 32}, "the path key's PCE is unreachable"},
    {{24, 33}, "unknown path key"},
    {{24, 34}, "the explicit route is too large"},
    {{24, 64}, "unsupported subobject in the exclude route"},
    {{24, 65}, "inconsistent subobject"},
    {{24, 66}, "the node is itself in the exclude route"},
    {{24, 67}, "the exclude route blocks the way"},
    {{24, 68}, "the exclude route is too complex"},
    {{24, 69}, "an exclusion in the explicit route is too complex"},
    {{24, 100}, "diversity is not available"},
    {{24, 101}, "the service level is not available"},
    {{24, 102}, "unknown connection id"},
    {{24, 103}, "no route to the source"},
    {{24, 104}, "unacceptable interface id"},
    {{24, 105}, "unknown call id"},
    {{24, 106}, "bad interface id or label for a soft permanent connection"},
    {{25, 3}, "tunnel locally repaired"},
    {{25, 4}, "the control channel is active"},
    {{25, 5}, "the control channel is degraded"},
    {{25, 6}, "a better path exists"},
    {{25, 7}, "a link needs maintenance"},
    {{25, 8}, "a node needs maintenance"},
    {{25, 10}, "the LSP has recovered"},
    {{25, 12}, "no out-of-band mapping has come"},
    {{27, 1}, "unexpected DIFFSERV object"},
    {{27, 2}, "unsupported per-hop behaviour"},
    {{27, 3}, "bad mapping between EXP and per-hop behaviours"},
    {{27, 4}, "unsupported scheduling class"},
    {{27, 5}, "no room for the LSP's DiffServ context"},
    {{28, 1}, "unexpected CLASSTYPE object"},
    {{28, 2}, "unsupported class type"},
    {{28, 3}, "bad class type"},
    {{28, 4}, "the class type and setup priority are no TE class"},
    {{28, 5}, "the class type and holding priority are no TE class"},
    {{28, 6}, "the class type is no TE class with either priority"},
    {{28, 7}, "the scheduling class does not fit the class type"},
    {{28, 8}, "the per-hop behaviours do not fit the class type"},
    {{32, 1}, "call id contention"},
    {{32, 2}, "the call still has connections"},
    {{32, 3}, "unknown call id"},
    {{32, 4}, "duplicate call"},
});

/// For a value that is not listed above.
constexpr auto code_meanings = std::to_array<std::pair<std::uint8_t, std::string_view>>({
    {0, "confirmation"},
    {1, "admission control failure"},
    {2, "policy control failure"},
    {3, "no path state for the reservation"},
    {4, "no such sender"},
    {errors::conflicting_style_code, "conflicting reservation style"},
    {6, "unknown reservation style"},
    {7, "conflicting destination ports"},
    {8, "conflicting sender ports"},
    {12, "the service was pre-empted"},
    {20, "an error of the API"},
    {21, "traffic control error"},
    {22, "traffic control system error"},
    {23, "RSVP system error"},
    {24, "routing problem"},
    {errors::notify_code, "notification"},
    {26, "a new aggregate is needed"},
    {27, "DiffServ error"},
    {28, "DiffServ-aware TE error"},
    {29, "unknown attributes TLV"},
    {30, "unknown attributes bit"},
    {31, "alarms"},
    {32, "call management error"},
    {33, "user-defined error"},
    {34, "a request to reroute"},
    {35, "handover failure"},
    {36, "unrecoverable receiver proxy error"},
    {37, "a problem with RSVP over MPLS"},
    {38, "a problem with the LSP hierarchy"},
    {39, "VCAT call management error"},
});

std::string meaning(Error error) {
  for (const auto& [known, text] : meanings) {
    if (known == error) {
      return std::string(text);
    }
  }
  for (const auto& [code, text] : code_meanings) {
    if (code == error.code) {
      return std::string(text);
    }
  }
  switch (error.code) {
    case errors::unknown_class_code:
      return fmt::format("unknown object class {}", error.value >> 8U);
    case errors::unknown_ctype_code:
      return fmt::format("unknown C-Type {} of class {}", error.value & 255U, error.value >> 8U);
    default:
      return "unknown error";
  }
}

}  // namespace

std::string to_string(Error error) {
  if (error == errors::deleted_on_request) {
    return "it asked for the LSP to be deleted";
  }
  return fmt::format("{} (RSVP error {}/{})", meaning(error), error.code, error.value);
}

}  // namespace gmpls::rsvp
