#pragma once

#include <list>

#include "hw/model/mesh/cluster.hpp"
#include "hw/spec/cluster_program.hpp"

namespace bitfold::model {

/// Runs a part of a layer in the cluster that holds it: a chunk of vectors arrives, each segment
/// gets a job, and the vector unit adds their sums up before they go back.
class PartEngine : public JobOwner {
 public:
  PartEngine(Cluster& cluster, const LayerPart& part, Address home, uint32_t number,
             LayerTally& layer_tally, const Stopwatch& blocked_time);

  Address address() const { return address_; }

  void fill_inputs(const Job& job, std::span<uint8_t> inputs) override;
  void take_sums(const Job& job, std::span<const uint32_t> sums) override;

 private:
  struct Chunk {
    Message vectors;
    Message sums;
    size_t jobs_left;
    uint64_t additions = 0;
  };

  void receive(Message& vectors);
  uint64_t subtract_offset(const LayerPart::Segment& segment, Chunk& chunk) const;

  Cluster& cluster_;
  const LayerPart& part_;
  const Address home_;
  const Address address_;
  std::list<Chunk> chunks_;
};

/// Runs a layer's products from the cluster of its task. The gather engine sends each chunk of
/// vectors to the parts of one copy, and the vector unit adds up their answers.
class LayerEngine {
 public:
  struct Product {
    Rank rank;  ///< Its `chunk` numbers the first chunk, which decides the copy.
    std::span<const uint8_t> vectors;
    uint64_t count;
    bool is_signed;
    uint32_t first_tag;
    std::span<int32_t> sums;  ///< Zero at the start.
    sc_core::sc_event& done;
    uint64_t chunks_sent = 0;
    uint64_t chunks_done = 0;
  };

  /// `clusters` are all of the chip. `program` must outlive the engine. The parts of a copy have
  /// room for `chunks_in_flight`.
  LayerEngine(const LayerProgram& program, uint32_t chunk_vectors, uint32_t chunks_in_flight,
              Cluster& home, std::span<const std::unique_ptr<Cluster>> clusters,
              const Stopwatch& blocked);

  size_t copies() const { return copies_.size(); }
  Chunks chunks_of(uint64_t vectors) const { return {vectors, chunk_vectors_}; }

  /// Blocks the calling thread until the sums are complete.
  void multiply(Product& product);

  const LayerTally& tally() const { return tally_; }

 private:
  struct Flight {
    Product* product;
    Rank rank;
    uint64_t first_vector;
    uint64_t vectors;
    size_t answers_left;
  };
  struct Copy {
    std::vector<std::unique_ptr<PartEngine>> parts;
    std::list<Flight> flights;
  };

  void send_chunks();
  void send_vectors(size_t copy, const Flight& flight);
  void receive_sums(size_t copy, size_t part, const Message& sums);

  const LayerProgram& program_;
  const uint32_t chunk_vectors_;
  const uint32_t chunks_in_flight_;
  Cluster& home_;
  std::vector<Copy> copies_;
  std::deque<Product*> products_;  // With chunks that are yet to be sent.
  LayerTally tally_;
};

}  // namespace bitfold::model
