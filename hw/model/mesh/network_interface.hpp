#pragma once

#include <map>

#include "bitfold/model/probe.hpp"
#include "hw/model/mesh/link.hpp"

namespace bitfold::model {

/// Joins a cluster, or the off-chip port, to its router. It cuts messages into packets, and serves
/// their targets in turn, packet by packet. Messages to one target keep their order.
///
/// It takes every packet that arrives, because no engine sends a message before the receiver has
/// room for it. The network can therefore always drain.
class NetworkInterface : public sc_core::sc_module, public Probed {
 public:
  using Mailbox = std::function<void(Message&)>;

  SC_HAS_PROCESS(NetworkInterface);
  NetworkInterface(const sc_core::sc_module_name& name, const Config& config, Endpoint endpoint);

  LinkInput& input() { return input_; }
  LinkOutput& output() { return output_; }

  /// `mailbox` is called when the last byte of a message to the address has arrived. It must not
  /// wait.
  Address open(Mailbox mailbox);

  /// A message to this same endpoint needs no link, and arrives in the next cycle.
  void send(Message message);

  uint64_t sending_cycles() const { return output_.busy_cycles(); }
  /// The bytes of all messages that it has sent to others or received from them.
  uint64_t bytes() const { return bytes_; }
  std::vector<Probe> probes() const override;

 private:
  struct Timed {
    uint64_t cycle;
    std::unique_ptr<Message> message;
  };
  struct Stream {
    std::deque<std::unique_ptr<Message>> messages;
    size_t sent_bytes = 0;  // Of the first.
  };

  void receive(std::unique_ptr<Packet> packet, uint64_t cycle);
  void work();
  void accept_messages(uint64_t now);
  void send_packet(uint64_t now);

  const Timebase time_;
  const MeshSettings settings_;
  const Endpoint endpoint_;
  sc_core::sc_event wake_;
  LinkInput input_;
  LinkOutput output_;
  std::vector<Mailbox> mailboxes_;
  std::vector<Timed> posted_;
  std::deque<Timed> arriving_;
  std::map<Endpoint, Stream> streams_;
  std::deque<Stream*> turns_;  // The streams that have something to send.
  uint64_t waiting_bytes_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace bitfold::model
