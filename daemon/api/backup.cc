#include "daemon/api/backup.h"

#include "gmpls/v1/upkeep.pb.h"

namespace gmpls::api {

void serve_backup(rpc::Service& service, std::function<std::string()> snapshot) {
  constexpr std::size_t bytes_a_page = 1 << 20;
  service.add_raw(backup_method, rpc::Service::Access::change,
                  [snapshot = std::move(snapshot)](std::string_view, const rpc::StreamPtr& call) {
                    rpc::write_pages(call, [call, bytes = snapshot(), sent = std::size_t{0}]() mutable {
                      v1::BackupPage page;
                      page.set_size(bytes.size());
                      page.set_data(bytes.substr(sent, bytes_a_page));
                      sent += page.data().size();
                      call->send(page);
                      return sent < bytes.size();
                    });
                  });
}

}  // namespace gmpls::api
