#include "daemon/api/views.h"

namespace gmpls::api {

void put(v1::Event* out, const std::string& subject, const Event& event, Duration since_1970) {
  out->set_time(std::chrono::duration_cast<std::chrono::milliseconds>(since_1970).count());
  out->set_subject(subject);
  out->set_text(event.text);
  out->set_count(event.count);
}

v1::NodePage node_error(const std::string& node, const std::string& error) {
  v1::NodePage page;
  page.set_node(node);
  page.set_error(error);
  return page;
}

}  // namespace gmpls::api
