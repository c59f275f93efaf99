#include "lib/rsvp/wire/error_spec.h"

#include <array>
#include <string_view>
#include <utility>

#include <fmt/core.h>

namespace gmpls::rsvp {
namespace {

constexpr auto meanings = std::to_array<std::pair<Error, std::string_view>>({
    {errors::no_bandwidth, "the link is full"},
    {errors::too_many_sessions, "the neighbour has as many sessions here as it may"},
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
});

std::string meaning(Error error) {
  for (const auto& [known, text] : meanings) {
    if (known == error) {
      return std::string(text);
    }
  }
  switch (error.code) {
    case errors::conflicting_style_code:
      return "conflicting reservation style";
    case errors::unknown_class_code:
      return fmt::format("unknown object class {}", error.value >> 8U);
    case errors::unknown_ctype_code:
      return fmt::format("unknown C-Type {} of class {}", error.value & 255U, error.value >> 8U);
    case errors::notify_code:
      return "notification";
    default:
      return "refused";
  }
}

}  // namespace

std::string to_string(Error error) {
  return fmt::format("{} (RSVP error {}/{})", meaning(error), error.code, error.value);
}

}  // namespace gmpls::rsvp
