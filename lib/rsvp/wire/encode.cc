#include <utility>

#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/frame.h"
#include "lib/rsvp/wire/label_set_parts.h"

namespace gmpls::rsvp {
namespace {

/// Writes each message's objects in the order that the RFCs recommend.
struct Encoder {
  FrameWriter& out;
  std::uint32_t enterprise;

  void operator()(const Path& path) const {
    out.add(Class::session, path.session);
    out.add(Class::hop, path.hop);
    out.add(Class::time_values, path.time);
    out.add(Class::explicit_route, path.route);
    out.add(Class::label_request, path.request);
    add_label_set(Class::label_set, path.label_set, path.request.generalized);
    out.add(Class::session_attribute, path.attribute);
    out.add(Class::admin_status, path.admin);
    out.add(Class::hop_depths, path.depths, enterprise);
    out.add(Class::suggested_vector, path.suggested_vector, enterprise);
    out.add(Class::preference_policy, path.policy, enterprise);
    add_sender(path);
    out.add(Class::record_route, path.record);
    out.add(Class::suggested_label, path.suggested_label);
    out.add(Class::recovery_label, path.recovery_label);
    out.add(Class::upstream_label, path.upstream_label);
  }

  void operator()(const RecoveryPath& recovery) const { (*this)(recovery.path); }

  void operator()(const Resv& resv) const {
    out.add(Class::session, resv.session);
    out.add(Class::hop, resv.hop);
    out.add(Class::time_values, resv.time);
    out.add(Class::resv_confirm, resv.confirm);
    out.add(Class::admin_status, resv.admin);
    add_flows(resv);
  }

  void operator()(const ResvConf& confirmation) const {
    out.add(Class::session, confirmation.session);
    out.add(Class::error_spec, confirmation.error);
    out.add(Class::resv_confirm, confirmation.confirm);
    add_flows(confirmation);
  }

  void operator()(const Notify& notify) const {
    out.add(Class::error_spec, notify.error);
    for (const NotifiedLsp& lsp : notify.lsps) {
      out.add(Class::session, lsp.key.session);
      out.add(Class::admin_status, lsp.admin);
      if (lsp.upstream) {
        out.add(Class::sender_template, lsp.key.sender);
        out.add(Class::sender_tspec, lsp.traffic);
      } else {
        out.add(Class::flowspec, lsp.traffic);
        out.add(Class::filter_spec, lsp.key.sender);
      }
    }
  }

  void operator()(const PathErr& error) const {
    out.add(Class::session, error.session);
    out.add(Class::error_spec, error.error);
    add_label_set(Class::acceptable_label_set, error.error.acceptable, true);
    add_sender(error);
  }

  void operator()(const ResvErr& error) const {
    out.add(Class::session, error.session);
    out.add(Class::hop, error.hop);
    out.add(Class::error_spec, error.error);
    add_label_set(Class::acceptable_label_set, error.error.acceptable, true);
    add_flows(error);
  }

  void operator()(const PathTear& tear) const {
    out.add(Class::session, tear.session);
    out.add(Class::hop, tear.hop);
    add_sender(tear);
  }

  void operator()(const ResvTear& tear) const {
    out.add(Class::session, tear.session);
    out.add(Class::hop, tear.hop);
    add_flows(tear);
  }

  void operator()(const RawMessage& message) const { out.add(message.objects); }

  template <typename OptionalSet>
  void add_label_set(Class class_num, const OptionalSet& set, bool generalized) const {
    if (set) {
      for (const LabelSetPart& part : shortest_parts(*set, generalized)) {
        out.add(class_num, part);
      }
    }
  }

  template <typename Body>
  void add_sender(const Body& body) const {
    out.add(body.passed_on);
    out.add(Class::sender_template, body.sender);
    out.add(Class::sender_tspec, body.tspec);
    out.add(Class::adspec, body.adspec);
  }

  template <typename Body>
  void add_flows(const Body& body) const {
    for (const Flow& flow : body.flows) {
      if (!flow.inner_labels.empty()) {
        out.add(Class::inner_labels, InnerLabels{flow.sender, flow.inner_labels}, enterprise);
      }
    }
    out.add(body.passed_on);
    out.add(Class::style, body.style);
    for (const Flow& flow : body.flows) {
      if (body.style != Style::shared_explicit || &flow == &body.flows.front()) {
        out.add(Class::flowspec, flow.flowspec);
      }
      out.add(Class::filter_spec, flow.sender);
      out.add(Class::label, flow.label);
      out.add(Class::record_route, flow.record);
    }
  }
};

}  // namespace

std::optional<Bytes> encode(const Message& message, std::uint32_t enterprise, std::uint8_t flags,
                            const std::optional<MessageId>& id) {
  FrameWriter out(message.type(), flags);
  out.add(Class::message_id, id);
  std::visit(Encoder{out, enterprise}, message.body);
  return std::move(out).finish();
}

}  // namespace gmpls::rsvp
