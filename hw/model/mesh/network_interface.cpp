#include "hw/model/mesh/network_interface.hpp"

namespace bitfold::model {

NetworkInterface::NetworkInterface(const sc_core::sc_module_name& name, const Config& config,
                                   Endpoint endpoint)
    : sc_module(name),
      time_(config.arch),
      settings_(config.mesh),
      endpoint_(endpoint),
      input_("in", time_,
             [this](std::unique_ptr<Packet> packet, uint64_t cycle) {
               receive(std::move(packet), cycle);
             }),
      output_("out", config, wake_) {
  SC_METHOD(work);
  sensitive << wake_;
  dont_initialize();
}

Address NetworkInterface::open(Mailbox mailbox) {
  mailboxes_.push_back(std::move(mailbox));
  return {endpoint_, static_cast<uint32_t>(mailboxes_.size() - 1)};
}

void NetworkInterface::send(Message message) {
  const uint64_t next = time_.now() + 1;
  posted_.push_back({next, std::make_unique<Message>(std::move(message))});
  time_.wake(wake_, next);
}

void NetworkInterface::receive(std::unique_ptr<Packet> packet, uint64_t cycle) {
  const uint64_t last_cycle = cycle + packet->link_cycles - 1;
  input_.free_place(*packet, last_cycle + 1);
  bytes_ += packet->get_data_length();
  if (!packet->ends) return;
  arriving_.push_back({last_cycle, std::move(packet->ends)});
  time_.wake(wake_, last_cycle);
}

void NetworkInterface::work() {
  const uint64_t now = time_.now();
  for (; !arriving_.empty() && arriving_.front().cycle <= now; arriving_.pop_front()) {
    Message& message = *arriving_.front().message;
    mailboxes_[message.to.mailbox](message);
  }
  if (!posted_.empty()) accept_messages(now);
  if (!turns_.empty() && output_.next_chance(now) == now) send_packet(now);

  uint64_t next = turns_.empty() ? kNever : output_.next_chance(now);
  if (!arriving_.empty()) next = std::min(next, arriving_.front().cycle);
  time_.wake(wake_, posted_.empty() ? next : now + 1);
}

void NetworkInterface::accept_messages(uint64_t now) {
  const auto end = std::ranges::find(posted_, now + 1, &Timed::cycle);
  std::vector<Timed> due(std::make_move_iterator(posted_.begin()), std::make_move_iterator(end));
  posted_.erase(posted_.begin(), end);
  std::ranges::sort(due, {}, [](const Timed& timed) {
    return std::tie(timed.message->rank, timed.message->to.endpoint, timed.message->to.mailbox);
  });
  for (Timed& timed : due) {
    const Address to = timed.message->to;
    if (to.endpoint == endpoint_) {
      mailboxes_[to.mailbox](*timed.message);
      continue;
    }
    Stream& stream = streams_[to.endpoint];
    if (stream.messages.empty()) turns_.push_back(&stream);
    waiting_bytes_ += timed.message->data.size();
    stream.messages.push_back(std::move(timed.message));
  }
}

void NetworkInterface::send_packet(uint64_t now) {
  Stream& stream = *turns_.front();
  turns_.pop_front();
  Message& message = *stream.messages.front();
  const size_t bytes =
      std::min<size_t>(settings_.packet_bytes, message.data.size() - stream.sent_bytes);
  auto packet = std::make_unique<Packet>();
  packet->set_write();
  packet->set_address(message.to.mailbox);
  packet->set_data_ptr(message.data.data() + stream.sent_bytes);
  packet->set_data_length(bytes);
  packet->target = message.to.endpoint;
  packet->link_cycles = link_cycles(bytes, settings_);
  stream.sent_bytes += bytes;
  waiting_bytes_ -= bytes;
  bytes_ += bytes;
  if (stream.sent_bytes == message.data.size()) {
    packet->ends = std::move(stream.messages.front());
    stream.messages.pop_front();
    stream.sent_bytes = 0;
  }
  if (!stream.messages.empty()) turns_.push_back(&stream);
  output_.send(std::move(packet), now);
}

std::vector<Probe> NetworkInterface::probes() const {
  return {{"waiting_bytes", 32, [this] { return waiting_bytes_; }},
          {"sent_data", 64, [this] { return output_.first_bytes(); }}};
}

}  // namespace bitfold::model
