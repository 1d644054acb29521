#include <bit>
#include <numeric>

#include "common/arithmetic.hpp"
#include "hw/model/mesh/router_grid.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold::test {
namespace {

/// A mesh of 4 x 3 routers, with nothing but an interface in each cluster.
class BareMesh : public sc_core::sc_module {
 public:
  struct Arrival {
    uint64_t cycle;
    Endpoint from;
    std::vector<uint8_t> data;
  };

  std::vector<Arrival> arrivals;

  BareMesh(const sc_core::sc_module_name& name, std::vector<std::string> settings)
      : sc_module(name),
        config_([&] {
          settings.insert(settings.end(), {"mesh.cluster_pes=1", "mesh.columns=4"});
          settings.insert(settings.begin(), "mesh.router_packets=4");
          return load_config("paper", settings);
        }()),
        routers_(config_, MeshGrid(config_, kClusters), kClusters) {
    for (Endpoint number = 0; number <= kClusters; ++number) {
      const Endpoint endpoint = number == kClusters ? kPort : number;
      auto& interface = interfaces_[endpoint] = std::make_unique<model::NetworkInterface>(
          ("interface" + std::to_string(number)).c_str(), config_, endpoint);
      routers_.attach(endpoint, *interface);
      interface->open([this](const model::Message& message) {
        arrivals.push_back({now(), message.rank.task, message.data});
      });
    }
  }

  uint64_t now() const { return model::Timebase(config_.arch).now(); }

  void send(Endpoint from, Endpoint to, std::vector<uint8_t> data) {
    if (sent_ == 0) sc_core::sc_start(sc_core::SC_ZERO_TIME);
    interfaces_[from]->send({.to = {to, 0}, .rank = {sent_++, from}, .data = std::move(data)});
  }

  /// Until the last of what was sent has arrived.
  uint64_t cycles_to_drain() {
    const uint64_t start = now();
    sc_core::sc_start();
    return arrivals.back().cycle - start;
  }

  std::vector<RouterActivity> activity() const { return routers_.activity(); }

 private:
  static constexpr uint32_t kClusters = 12;

  const Config config_;
  model::RouterGrid routers_;
  std::map<Endpoint, std::unique_ptr<model::NetworkInterface>> interfaces_;
  uint64_t sent_ = 0;
};

std::vector<uint8_t> counting_bytes(size_t count) {
  std::vector<uint8_t> bytes(count);
  std::iota(bytes.begin(), bytes.end(), 1);
  return bytes;
}

TEST(MeshNetwork, AnIdleRouteTakesItsHopsAndItsLength) {
  BareMesh mesh("mesh",
                {"mesh.hop_cycles=3", "mesh.link_bytes_per_cycle=16", "mesh.packet_bytes=128"});
  struct Route {
    Endpoint from, to;
    int links;  // Those from the sender and to the receiver included.
  };
  // The rows are 0 1 2 3, 7 6 5 4 and 8 9 10 11.
  for (const Route route :
       {Route{0, 1, 3}, {0, 7, 3}, {0, 11, 7}, {4, 8, 6}, {kPort, 0, 2}, {10, kPort, 6}}) {
    for (const size_t bytes : {0, 1, 16, 17, 128, 129, 1000}) {
      mesh.send(route.from, route.to, counting_bytes(bytes));
      const size_t packets = std::max<size_t>(ceil_div(bytes, 128), 1);
      EXPECT_EQ(mesh.cycles_to_drain(), 3 * route.links + packets + ceil_div(bytes, 16))
          << bytes << " bytes from " << route.from << " to " << route.to;
      EXPECT_EQ(mesh.arrivals.back().data, counting_bytes(bytes));
    }
  }
}

TEST(MeshNetwork, ASaturatedLinkLosesOnlyItsHeadersAndIsSharedEvenly) {
  BareMesh mesh("mesh", {"mesh.link_bytes_per_cycle=32", "mesh.packet_bytes=256"});
  // Both ways pass from router 1 to router 2.
  constexpr int kPackets = 500;
  for (int i = 0; i < kPackets; ++i) {
    mesh.send(0, 3, counting_bytes(256));
    mesh.send(1, 4, counting_bytes(256));
  }
  mesh.cycles_to_drain();
  const auto& all = mesh.arrivals;
  ASSERT_EQ(all.size(), 2 * kPackets);
  EXPECT_EQ(all[900].cycle - all[100].cycle, 800 * (1 + 256 / 32));
  EXPECT_EQ(std::count_if(&all[100], &all[900], [](auto& one) { return one.from == 0; }), 400);
  EXPECT_EQ(mesh.activity()[1][kEast], 2 * kPackets * (1 + 256 / 32));
}

TEST(MeshNetwork, AQueueOfOnePacketHoldsItsSenderBack) {
  BareMesh mesh("mesh", {"mesh.router_packets=1", "mesh.hop_cycles=5", "mesh.packet_bytes=192"});
  for (int i = 0; i < 100; ++i) mesh.send(0, 11, counting_bytes(192));
  mesh.cycles_to_drain();
  // The place is free again once the packet has come over the link, and has left.
  EXPECT_EQ(mesh.arrivals[90].cycle - mesh.arrivals[10].cycle, 80 * (5 + 1 + 192 / 64));
}

TEST(MeshNetwork, EachLinkFlipsItsShareOfTheBits) {
  BareMesh mesh("mesh", {"mesh.link_error_rate=0.001"});
  constexpr size_t kBytes = 100'000;
  mesh.send(0, 3, std::vector<uint8_t>(kBytes));
  mesh.cycles_to_drain();
  int flipped = 0;
  for (const uint8_t byte : mesh.arrivals[0].data) flipped += std::popcount(byte);
  EXPECT_NEAR(flipped, 5 * 8 * kBytes * 0.001, 250);
}

}  // namespace
}  // namespace bitfold::test
