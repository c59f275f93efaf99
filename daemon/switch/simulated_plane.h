// The model of an optical switch, with UDP sockets for its fibres and a TUN device for real traffic.
#pragma once

#include "daemon/common/forwarding_plane.h"
#include "daemon/common/link_devices.h"
#include "daemon/common/udp_links.h"
#include "daemon/switch/traffic_port.h"

namespace gmpls {

class SimulatedPlane : public ForwardingPlane {
 public:
  SimulatedPlane(Loop& loop, const NodeFile& file, Task wake);

  const aols::Bank& bank() const override { return switch_.bank(); }
  const aols::Selector& selector() const override { return switch_.selector(); }
  PlaneNews standing() const override;
  std::unique_ptr<TableCursor> read_tables() override;
  PlaneReading read_ports() override;
  SwitchConfirmation apply(SwitchBatch batch, std::vector<SwitchChange>* made) override {
    return switch_.bank().apply(batch, made);
  }
  void send_signalling(const Tunnelled& message) override { switch_.send_signalling(message); }
  void trace(const std::string& lsp, bool each_hop, aols::Tracer::OnTrace done) override {
    tracer_.start(lsp, each_hop, clock_now(), std::move(done));
  }
  void set_cut(PortId link, bool cut) override { switch_.set_cut(link, cut); }
  void prepare(const NodeFile& next) override;
  void reconfigure() override;
  PlaneNews advance(TimePoint now) override;
  TimePoint next_deadline() const override { return std::min(switch_.next_deadline(), tracer_.next_deadline()); }

 private:
  void follow_devices();

  const NodeConfig& config_;
  Task wake_;
  aols::Switch switch_;
  aols::Tracer tracer_;
  UdpLinks fibres_;
  TrafficPort traffic_;
  LinkDevices devices_;
};

}  // namespace gmpls
