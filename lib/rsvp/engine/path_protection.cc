#include "lib/rsvp/engine/path_protection.h"

#include <utility>

#include "lib/rsvp/engine/path.h"

namespace gmpls::rsvp {
namespace {

/// The first word of a PROTECTION object (RFC 4872 section 14.1).
struct ProtectionBits {
  static constexpr std::uint32_t secondary = 1U << 31U;
  static constexpr std::uint32_t protecting = 1U << 30U;
  static constexpr std::uint32_t notification_only = 1U << 29U;
  static constexpr std::uint32_t operational = 1U << 28U;
  static constexpr std::uint32_t one_for_n = 0x04U << 16U;
  static constexpr std::uint32_t one_plus_one = 0x18U << 16U;
  static constexpr std::uint32_t link_flags = 0x3f;
  /// RFC 3471 section 7.1: "extra traffic" and "unprotected", which is all that our links are.
  static constexpr std::uint32_t plain_link = 0x03;
};

constexpr std::uint8_t end_to_end_ctype = 2;
constexpr std::uint16_t recovery_association = 1;
/// The far end switches the reverse direction as soon as the O bit changes. This hold time is for when the ingress's
/// daemon is dead and cannot clear the bit.
constexpr std::chrono::seconds reverse_hold{10};

const RawObject* object_in(const Path& path, Class class_num) {
  const auto found = std::ranges::find(path.passed_on, class_num, &RawObject::class_num);
  return found == path.passed_on.end() ? nullptr : &*found;
}

}  // namespace

HeadEnd* partner_of(Context& context, const LspSpec& spec) {
  const Protection& protection = spec.options.protection;
  if (protection.kind != Protect::path) {
    return nullptr;
  }
  const bool standby = protection.role == Protection::Role::standby;
  HeadEnd* found = context.head_ends.find(standby ? principal_name(spec.name) : standby_name(spec.name));
  return found != nullptr && found->session.endpoint == spec.endpoint ? found : nullptr;
}

void mark_path_protection(Context& context, const LspSpec& spec, Path& path) {
  if (spec.options.protection.kind != Protect::path) {
    return;
  }
  std::uint32_t bits = ProtectionBits::notification_only | ProtectionBits::one_for_n;
  if (spec.options.protection.role == Protection::Role::standby) {
    // Section 7.2.
    const bool carries = context.on_standby.contains(principal_name(spec.name));
    bits |= ProtectionBits::protecting | (carries ? ProtectionBits::operational : 0);
  }
  Writer protection;
  protection.u32(bits);
  protection.u32(0);
  // Section 16.2: the LSP id of the other path, or its own while that is not known.
  const HeadEnd* partner = partner_of(context, spec);
  Writer association;
  association.u16(recovery_association);
  association.u16(partner != nullptr && partner->current.key ? partner->current.key->sender.lsp_id
                                                             : path.sender.lsp_id);
  association.u32(path.sender.address.value);
  std::erase_if(path.passed_on, [](const RawObject& it) {
    return it.class_num == Class::protection || it.class_num == Class::association;
  });
  path.passed_on.push_back({Class::protection, end_to_end_ctype, std::move(protection).finish()});
  path.passed_on.push_back({Class::association, 1, std::move(association).finish()});
}

void remark_path_protection(Context& context, HeadEnd& head_end) {
  LspState* lsp = head_end.current.key ? context.lsps.find(*head_end.current.key) : nullptr;
  if (lsp == nullptr) {
    return;
  }
  const std::vector<RawObject> before = lsp->path.passed_on;
  mark_path_protection(context, head_end.status.spec, lsp->path);
  if (lsp->path.passed_on != before) {
    send_path(context, *lsp);
  }
}

std::optional<Error> check_protection(const Path& path, bool egress) {
  const RawObject* object = object_in(path, Class::protection);
  if (object == nullptr) {
    return std::nullopt;
  }
  // RFC 2205 section 3.10.
  if (object->ctype != 1 && object->ctype != end_to_end_ctype) {
    return Error{errors::unknown_ctype_code, static_cast<std::uint16_t>(raw(Class::protection) << 8U | object->ctype)};
  }
  const std::uint32_t bits = Reader(object->body).u32();
  // RFC 3473 section 6.1.
  if ((bits & ProtectionBits::link_flags) != 0 && (bits & ProtectionBits::plain_link) == 0) {
    return errors::unsupported_link_protection;
  }
  // RFC 4872 section 14.2. A secondary LSP would be connected too soon, and an egress would deliver both copies of 1+1.
  if ((bits & ProtectionBits::secondary) != 0 || (egress && (bits & ProtectionBits::one_plus_one) != 0)) {
    return errors::unsupported_lsp_protection;
  }
  // Section 16.2.
  if (egress && (bits & ProtectionBits::one_for_n) != 0 && object_in(path, Class::association) == nullptr) {
    return errors::protection_not_applicable;
  }
  return std::nullopt;
}

Boxed<PathRole> reverse_role(const NodeConfig& config, const LspState& lsp) {
  const Path& path = lsp.path;
  const RawObject* object = object_in(path, Class::protection);
  const std::uint32_t bits = object != nullptr ? Reader(object->body).u32() : 0;
  if ((bits & ProtectionBits::one_for_n) == 0) {
    return {};
  }
  PathRole role{reverse_name(to_string(path.sender.address), path.session.tunnel_id),
                (bits & ProtectionBits::protecting) != 0,
                {config.local_end(config.link(*lsp.in_link))}};
  for (const RouteItem item : path.record.value_or(RouteObject())) {
    if (item.is_hop()) {
      role.links.push_back(item.interface);
    }
  }
  if (role.standby) {
    role.order = {0, (bits & ProtectionBits::operational) != 0};
    role.revert_after = reverse_hold;
  }
  return role;
}

}  // namespace gmpls::rsvp
