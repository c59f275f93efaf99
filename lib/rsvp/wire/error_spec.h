#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "lib/base/boxed.h"
#include "lib/base/bytes.h"
#include "lib/labels/label_set.h"

namespace gmpls::rsvp {

/// An error code and value.
struct Error {
  std::uint8_t code = 0;
  std::uint16_t value = 0;
  bool operator==(const Error&) const = default;
};

namespace errors {

// RFC 2205 appendix B.
inline constexpr Error confirmation{0, 0};
inline constexpr Error no_bandwidth{1, 2};
inline constexpr Error too_many_sessions{1, 0};
/// The value is from RFC 2750.
inline constexpr Error pre_empted{2, 5};
inline constexpr Error no_path_state{3, 0};
inline constexpr Error no_sender_state{4, 0};
inline constexpr Error unknown_style{6, 0};
inline constexpr std::uint8_t conflicting_style_code = 5;
inline constexpr std::uint8_t unknown_class_code = 13;
inline constexpr std::uint8_t unknown_ctype_code = 14;
inline constexpr Error unsupported_service{21, 2};
inline constexpr Error bad_flowspec{21, 3};
inline constexpr Error bad_tspec{21, 4};
inline constexpr Error bad_adspec{21, 5};

// RFC 3209 section 4.5.
inline constexpr Error bad_explicit_route{24, 1};
inline constexpr Error bad_strict_node{24, 2};
inline constexpr Error bad_loose_node{24, 3};
inline constexpr Error bad_initial_subobject{24, 4};
inline constexpr Error no_route{24, 5};
inline constexpr Error unacceptable_label{24, 6};
inline constexpr Error routing_loop{24, 7};
inline constexpr Error label_allocation{24, 9};
inline constexpr Error unsupported_l3pid{24, 10};
inline constexpr std::uint8_t notify_code = 25;
inline constexpr Error record_too_large{25, 1};
inline constexpr Error record_notification{25, 2};

// RFC 3473 section 13.1.
inline constexpr Error label_set{24, 11};
inline constexpr Error switching_type{24, 12};
inline constexpr Error unsupported_encoding{24, 14};

// RFC 3477 section 4.1.
inline constexpr Error unknown_interface{24, 16};

// RFC 4090 section 6.5.1.
inline constexpr Error locally_repaired{25, 3};

// RFC 4872, and for link protection RFC 3473 section 6.1.
inline constexpr Error unsupported_link_protection{24, 15};
inline constexpr Error unsupported_lsp_protection{24, 17};
inline constexpr Error protection_not_applicable{24, 18};
inline constexpr Error lsp_failure{25, 9};
inline constexpr Error lsp_locally_failed{25, 11};

/// Never sent: it tells an ingress why its LSP is down. RFC 2205 appendix B leaves code 20 to such use within a node.
inline constexpr Error deleted_on_request{20, 1};

}  // namespace errors

/// Class 6.
struct ErrorSpec {
  /// RFC 3473 section 4.4.
  static constexpr std::uint8_t path_state_removed = 0x04;

  /// The interface of the link at fault, where a link is, so that the error names the place.
  Ipv4 node;
  std::uint8_t flags = 0;
  Error error;
  /// Set for an unnumbered link, which `node` cannot name.
  std::optional<Interface> interface;
  /// The labels that would have done. It travels beside the error, as ACCEPTABLE_LABEL_SET (RFC 3473 section 4.1).
  std::optional<LabelSet> acceptable;
  /// As in an RSVP_HOP.
  Boxed<Bytes> tlvs;

  Interface place() const { return interface.value_or(Interface{node}); }
  bool operator==(const ErrorSpec&) const = default;
};

/// What it means, with its code and value.
std::string to_string(Error error);

}  // namespace gmpls::rsvp
