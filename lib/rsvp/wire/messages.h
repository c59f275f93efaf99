// RSVP-TE messages as plain values (RFC 2205 section 3.1, RFC 3209 section 3, RFC 3473 section 10.1).
//
// `passed_on` holds the objects that a node does not understand but must forward (RFC 2205 section 3.10). It
// also holds those that are known and go on unchanged: POLICY_DATA, NOTIFY_REQUEST and PROTECTION.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include <boost/container/small_vector.hpp>

#include "lib/base/boxed.h"
#include "lib/base/shared.h"
#include "lib/rsvp/wire/objects.h"

namespace gmpls::rsvp {

enum class MessageType : std::uint8_t {
  path = 1,
  resv = 2,
  path_err = 3,
  resv_err = 4,
  path_tear = 5,
  resv_tear = 6,
  resv_conf = 7,
  resv_tear_conf = 10,
  bundle = 12,
  ack = 13,
  summary_refresh = 15,
  hello = 20,
  notify = 21,
  integrity_challenge = 25,
  integrity_response = 26,
  recovery_path = 30,
};

/// Every LSP keeps one, so its members are in an order that leaves no gaps.
struct Path {
  Session session;
  TimeValues time;
  RsvpHop hop;
  Shared<RouteObject> route;
  LabelRequest request;
  Boxed<LabelSet> label_set;
  std::optional<SessionAttribute> attribute;
  Shared<HopDepths> depths;
  Boxed<SuggestedVector> suggested_vector;
  Sender sender;
  TrafficSpec tspec;
  Shared<Adspec> adspec;
  Shared<RouteObject> record;
  std::optional<LabelObject> suggested_label;
  std::optional<LabelObject> upstream_label;
  Boxed<LabelObject> recovery_label;
  std::optional<AdminStatus> admin;
  std::vector<RawObject> passed_on;
  Boxed<PreferencePolicy> policy;

  LspKey key() const { return {session, sender}; }
  bool asks_for(std::uint8_t flag) const { return attribute && (attribute->flags & flag) != 0; }
  bool operator==(const Path&) const = default;
};

/// A Path, sent back to the restarted node that it came from (RFC 5063).
struct RecoveryPath {
  Path path;
  bool operator==(const RecoveryPath&) const = default;
};

/// What a reservation message says of one sender.
struct Flow {
  std::optional<TrafficSpec> flowspec;
  Sender sender;
  std::optional<LabelObject> label;
  LabelStack inner_labels;
  std::optional<RouteObject> record;
  bool operator==(const Flow&) const = default;
};

using Flows = boost::container::small_vector<Flow, 1>;

struct Resv {
  Session session;
  RsvpHop hop;
  TimeValues time;
  Style style = Style::fixed_filter;
  Flows flows;
  std::vector<RawObject> passed_on;
  std::optional<AdminStatus> admin;
  std::optional<Recipient> confirm;
  bool operator==(const Resv&) const = default;
};

/// RFC 2205 section 3.1.9.
struct ResvConf {
  Session session;
  /// Names the node that confirms.
  ErrorSpec error;
  Recipient confirm;
  Style style = Style::fixed_filter;
  Flows flows;
  std::vector<RawObject> passed_on;
  bool operator==(const ResvConf&) const = default;
};

struct PathErr {
  Session session;
  ErrorSpec error;
  std::optional<Sender> sender;
  std::optional<TrafficSpec> tspec;
  Shared<Adspec> adspec;
  std::vector<RawObject> passed_on;
  bool operator==(const PathErr&) const = default;
};

struct ResvErr {
  Session session;
  RsvpHop hop;
  ErrorSpec error;
  Style style = Style::fixed_filter;
  Flows flows;
  std::vector<RawObject> passed_on;
  bool operator==(const ResvErr&) const = default;
};

struct PathTear {
  Session session;
  RsvpHop hop;
  /// Absent for every sender of the session.
  std::optional<Sender> sender;
  std::optional<TrafficSpec> tspec;
  Shared<Adspec> adspec;
  std::vector<RawObject> passed_on;
  bool operator==(const PathTear&) const = default;
};

struct ResvTear {
  Session session;
  RsvpHop hop;
  Style style = Style::fixed_filter;
  Flows flows;
  std::vector<RawObject> passed_on;
  bool operator==(const ResvTear&) const = default;
};

struct NotifiedLsp {
  LspKey key;
  /// True if the Notify goes upstream, and so has a sender descriptor. Otherwise it has a flow descriptor.
  bool upstream = true;
  std::optional<TrafficSpec> traffic;
  std::optional<AdminStatus> admin;
  bool operator==(const NotifiedLsp&) const = default;
};

/// RFC 3473 section 4.3.
struct Notify {
  ErrorSpec error;
  std::vector<NotifiedLsp> lsps;
  bool operator==(const Notify&) const = default;
};

/// An error that answers a message which could not be understood, and so repeats its objects as they came.
struct RawMessage {
  MessageType type{};
  std::vector<RawObject> objects;
  bool operator==(const RawMessage&) const = default;
};

struct Message {
  std::variant<Path, Resv, PathErr, ResvErr, PathTear, ResvTear, ResvConf, Notify, RecoveryPath, RawMessage> body;

  MessageType type() const;
  bool operator==(const Message&) const = default;
};

RawObject notify_request(Ipv4 address);
/// Whom the NOTIFY_REQUEST among a Path's or a Resv's objects names, if there is one.
std::optional<Ipv4> notify_address(const std::vector<RawObject>& passed_on);

/// "Path", "ResvErr", and so on.
std::string to_string(MessageType type);

}  // namespace gmpls::rsvp
