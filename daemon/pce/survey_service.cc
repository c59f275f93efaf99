#include "daemon/pce/survey_service.h"

#include <nlohmann/json.hpp>

#include "daemon/api/values.h"
#include "lib/sim/whatif.h"
#include "plugins/preferences/preferences.h"

namespace gmpls {
namespace {

/// Moves the items of a long list to pages of their own, which come before what is left of the message.
template <typename Message, typename Item>
void page_out(Message& message, api::Repeated<Item>* (Message::*list)(), std::vector<std::string>& pages,
              int items_a_page = api::page_size) {
  api::Repeated<Item> items;
  items.Swap((message.*list)());
  for (int start = 0; start < items.size(); start += items_a_page) {
    Message page;
    (page.*list)()->Add(items.begin() + start, items.begin() + std::min(items.size(), start + items_a_page));
    pages.push_back(page.SerializeAsString());
  }
}

std::vector<std::string> audit_pages(web::Reader& reader) {
  v1::AuditReport report = survey::audit_report([&] {
    audit::Survey survey = reader.read_switches();
    for (const v1::LspPage& page : reader.ask<v1::LspPage>("ListLsps", survey::every_path())) {
      survey::add_requests(survey, page);
    }
    survey::read_daemons_and_probe(survey, reader.node_asker());
    return survey;
  });
  std::vector<std::string> pages;
  page_out(report, &v1::AuditReport::mutable_faults, pages);
  pages.push_back(report.SerializeAsString());
  return pages;
}

std::vector<std::string> export_pages(web::Reader& reader) {
  v1::ExportedPlan plan = survey::exported_plan(reader.read_switches());
  std::vector<std::string> pages;
  page_out(plan, &v1::ExportedPlan::mutable_json, pages, 200);
  page_out(plan, &v1::ExportedPlan::mutable_faults, pages);
  pages.push_back(plan.SerializeAsString());
  return pages;
}

std::vector<std::string> tunnel_pages(web::Reader& reader) {
  v1::TunnelList list = survey::tunnel_list(reader.read_switches());
  std::vector<std::string> pages;
  // A tunnel names each of its LSPs.
  page_out(list, &v1::TunnelList::mutable_tunnels, pages, 10);
  pages.push_back(list.SerializeAsString());
  return pages;
}

std::vector<std::string> what_if_pages(web::Reader& reader, const Registry& registry, Risk::Kind kind) {
  constexpr std::size_t piece_size = 1 << 18;
  const sim::Blueprint blueprint = reader.inspect([](const pce::State& state) { return sim::blueprint_of(state); });
  // This throws once the PCE is stopping.
  const auto look_up = [&](std::size_t, std::size_t) { reader.inspect([](const pce::State&) {}); };
  const std::string text = sim::what_if(blueprint, kind, registry, load_preferences({}), look_up)
                               .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  std::vector<std::string> pages;
  for (std::size_t start = 0; start < text.size(); start += piece_size) {
    v1::WhatIfReport page;
    page.add_json(text.substr(start, piece_size));
    pages.push_back(page.SerializeAsString());
  }
  return pages;
}

}  // namespace

SurveyService::SurveyService(Loop& loop, rpc::Service& service, const pce::Controller& controller)
    : loop_(loop), reader_(loop, service, controller, std::nullopt) {
  for (const auto& [method, make] : {std::pair{"Audit", &audit_pages}, std::pair{"Export", &export_pages},
                                     std::pair{"ListTunnels", &tunnel_pages}}) {
    service.add_raw(rpc::control_method(method), rpc::Service::Access::read,
                    [this, make](std::string_view, const rpc::StreamPtr& call) {
                      jobs_.push_back({call, [this, make] { return make(reader_); }});
                      start_next();
                    });
  }
  service.add<v1::WhatIfRequest>(
      rpc::control_method("WhatIf"), rpc::Service::Access::read,
      [this, &registry = controller.state().registry](const v1::WhatIfRequest& request, const rpc::StreamPtr& call) {
        const Risk::Kind kind = sim::parse_failures(request.fail().empty() ? "links" : request.fail());
        jobs_.push_back({call, [this, &registry, kind] { return what_if_pages(reader_, registry, kind); }});
        start_next();
      });
}

SurveyService::~SurveyService() {
  reader_.close();
  if (thread_.joinable()) {
    thread_.join();
  }
}

void SurveyService::start_next() {
  while (!thread_.joinable() && !jobs_.empty() && !jobs_.front().call->is_open()) {
    jobs_.pop_front();
  }
  if (thread_.joinable() || jobs_.empty()) {
    return;
  }
  thread_ = std::thread([this, work = jobs_.front().work] {
    std::packaged_task task(work);
    const auto pages = task.get_future().share();
    task();
    loop_.post([this, pages] {
      thread_.join();
      const rpc::StreamPtr call = jobs_.front().call;
      jobs_.pop_front();
      rpc::guarded(*call, [&] {
        for (const std::string& page : pages.get()) {
          call->write(page);
        }
        call->close({});
      });
      start_next();
    });
  });
}

}  // namespace gmpls
