#include "daemon/api/views.h"

namespace gmpls::api {

void put(v1::Lsp* out, const LspSpec& spec) {
  out->set_name(spec.name);
  out->set_from(spec.ingress);
  put(out->mutable_to(), spec.egresses);
  out->set_bandwidth(spec.bandwidth.bps);
  out->set_install(to_api(spec.install));
  out->set_pinned(spec.pinned);
  put(out->mutable_options(), spec.options);
}

void put(v1::Event* out, const std::string& subject, const Event& event, Duration since_1970) {
  out->set_time(std::chrono::duration_cast<std::chrono::milliseconds>(since_1970).count());
  out->set_subject(subject);
  out->set_text(event.text);
  out->set_count(event.count);
}

LspSpec get(const v1::AddLspRequest& request) {
  return {.name = request.name(),
          .ingress = request.from(),
          .egresses = get(request.to()),
          .bandwidth = {request.bandwidth()},
          .install = get(request.install()),
          .options = get(request.options())};
}

SpecChange get(const v1::SetLspRequest& request) {
  return {if_set(request.has_bandwidth(), Rate{request.bandwidth()}), request.unpin(),
          if_set(request.has_setup_priority(), get_priority(request.setup_priority())),
          if_set(request.has_holding_priority(), get_priority(request.holding_priority())),
          if_set(request.has_admin_down(), request.admin_down())};
}

v1::NodePage node_error(const std::string& node, const std::string& error) {
  v1::NodePage page;
  page.set_node(node);
  page.set_error(error);
  return page;
}

}  // namespace gmpls::api
