#include "hw/model/mesh/layer_engine.hpp"

#include <cstring>

namespace bitfold::model {
namespace {

/// Picks `selection` from each of `count` vectors of `length` bytes.
void pick(const uint8_t* from, size_t length, size_t count, const Selection& selection,
          uint8_t* to) {
  for (; count > 0; --count, from += length, to += selection.size()) {
    if (selection.is_run) {
      std::memcpy(to, from + selection.places.front(), selection.size());
    } else {
      std::ranges::transform(selection.places, to, [from](uint32_t at) { return from[at]; });
    }
  }
}

/// The reverse, for sums. They are unsigned, because those from broken tables may wrap.
void add_into(uint32_t* to, size_t length, size_t count, const Selection& selection,
              const uint32_t* from) {
  const size_t width = selection.size();
  for (; count > 0; --count, to += length, from += width) {
    if (selection.is_run) {
      uint32_t* run = to + selection.places.front();
      for (size_t i = 0; i < width; ++i) run[i] += from[i];
    } else {
      for (size_t i = 0; i < width; ++i) to[selection.places[i]] += from[i];
    }
  }
}

uint32_t* sums_in(Message& message) {
  return reinterpret_cast<uint32_t*>(message.data.data());
}

/// An addition reads a sum from the SRAM, and writes it back.
constexpr uint64_t kSramBytesAnAddition = 2 * sizeof(uint32_t);

}  // namespace

PartEngine::PartEngine(Cluster& cluster, const LayerPart& part, Address home, uint32_t number,
                       LayerTally& layer_tally, const Stopwatch& blocked_time)
    : JobOwner(number, layer_tally, blocked_time),
      cluster_(cluster),
      part_(part),
      home_(home),
      address_(cluster.network.open([this](Message& vectors) { receive(vectors); })) {
  for (const LayerPart::Segment& segment : part.segments) cluster.bus.add_owner(segment.pe, *this);
}

void PartEngine::receive(Message& vectors) {
  const auto count = static_cast<uint32_t>(vectors.count);
  Message sums{home_, vectors.rank, count};
  sums.data.resize(sizeof(uint32_t) * count * part_.cols.size());
  Chunk& chunk =
      chunks_.emplace_back(Chunk{std::move(vectors), std::move(sums), part_.segments.size()});
  for (uint32_t s = 0; s < part_.segments.size(); ++s) {
    const LayerPart::Segment& segment = part_.segments[s];
    cluster_.bus.submit(segment.pe,
                        {this, &chunk, s, chunk.vectors.rank.with_detail(s), segment.entry, count,
                         chunk.vectors.tag, chunk.vectors.is_signed,
                         static_cast<uint32_t>(count * segment.rows.size()),
                         static_cast<uint32_t>(sizeof(uint32_t) * count * segment.cols.size())});
  }
}

void PartEngine::fill_inputs(const Job& job, std::span<uint8_t> inputs) {
  pick(static_cast<Chunk*>(job.chunk)->vectors.data.data(), part_.rows.size(), job.vectors,
       part_.segments[job.segment].rows, inputs.data());
  cluster_.sram_bytes += inputs.size();
}

void PartEngine::take_sums(const Job& job, std::span<const uint32_t> sums) {
  Chunk* chunk = static_cast<Chunk*>(job.chunk);
  const LayerPart::Segment& segment = part_.segments[job.segment];
  add_into(sums_in(chunk->sums), part_.cols.size(), job.vectors, segment.cols, sums.data());
  chunk->additions += sums.size() + subtract_offset(segment, *chunk);
  cluster_.sram_bytes += kSramBytesAnAddition * sums.size();
  if (--chunk->jobs_left > 0) return;
  tally.partial_sums += chunk->additions;
  cluster_.unit.request(chunk->sums.rank, chunk->additions, [this, chunk] {
    cluster_.network.send(std::move(chunk->sums));
    chunks_.remove_if([chunk](const Chunk& other) { return &other == chunk; });
  });
}

uint64_t PartEngine::subtract_offset(const LayerPart::Segment& segment, Chunk& chunk) const {
  if (segment.offset == 0) return 0;
  const int sign = chunk.vectors.is_signed ? 0x80 : 0;
  for (size_t v = 0; v < chunk.vectors.count; ++v) {
    const uint8_t* vector = &chunk.vectors.data[v * part_.rows.size()];
    int32_t total = 0;
    for (const uint32_t row : segment.rows.places) total += (vector[row] ^ sign) - sign;
    uint32_t* sums = sums_in(chunk.sums) + v * part_.cols.size();
    for (const uint32_t col : segment.cols.places)
      sums[col] -= segment.offset * static_cast<uint32_t>(total);
  }
  return chunk.vectors.count * (segment.rows.size() + segment.cols.size());
}

LayerEngine::LayerEngine(const LayerProgram& program, uint32_t chunk_vectors,
                         uint32_t chunks_in_flight, Cluster& home,
                         std::span<const std::unique_ptr<Cluster>> clusters,
                         const Stopwatch& blocked)
    : program_(program),
      chunk_vectors_(chunk_vectors),
      chunks_in_flight_(chunks_in_flight),
      home_(home),
      copies_(program.copies.size()) {
  for (size_t c = 0; c < copies_.size(); ++c) {
    for (size_t p = 0; p < program.copies[c].size(); ++p) {
      const LayerPart& part = program.copies[c][p];
      const Address here =
          home.network.open([this, c, p](const Message& sums) { receive_sums(c, p, sums); });
      copies_[c].parts.push_back(std::make_unique<PartEngine>(*clusters[part.cluster], part, here,
                                                              program.layer, tally_, blocked));
    }
  }
}

void LayerEngine::multiply(Product& product) {
  if (product.count == 0 || copies_.empty()) return;
  products_.push_back(&product);
  send_chunks();
  sc_core::wait(product.done);
}

void LayerEngine::send_chunks() {
  while (!products_.empty()) {
    Product& product = *products_.front();
    Rank rank = product.rank;
    rank.chunk += product.chunks_sent;
    const size_t copy = rank.chunk++ % copies_.size();
    std::list<Flight>& flights = copies_[copy].flights;
    if (flights.size() >= chunks_in_flight_) return;

    const Chunks chunks = chunks_of(product.count);
    const uint64_t number = product.chunks_sent++;
    if (product.chunks_sent == chunks.count) products_.pop_front();
    const Flight& flight =
        flights.emplace_back(Flight{&product, rank, chunks.first_vector(number),
                                    chunks.size(number), copies_[copy].parts.size()});
    const uint64_t bytes = flight.vectors * program_.rows;
    home_.sram_bytes += 2 * bytes;
    home_.gather.request(rank, bytes, [this, copy, &flight] { send_vectors(copy, flight); });
  }
}

void LayerEngine::send_vectors(size_t copy, const Flight& flight) {
  const Product& product = *flight.product;
  for (size_t p = 0; p < copies_[copy].parts.size(); ++p) {
    const Selection& rows = program_.copies[copy][p].rows;
    Message message{copies_[copy].parts[p]->address(), flight.rank, flight.vectors,
                    static_cast<uint32_t>(product.first_tag + flight.first_vector),
                    product.is_signed};
    message.data.resize(flight.vectors * rows.size());
    pick(&product.vectors[flight.first_vector * program_.rows], program_.rows, flight.vectors, rows,
         message.data.data());
    home_.network.send(std::move(message));
  }
}

void LayerEngine::receive_sums(size_t copy, size_t part, const Message& sums) {
  const auto flight = std::ranges::find(copies_[copy].flights, sums.rank, &Flight::rank);
  const Selection& cols = program_.copies[copy][part].cols;
  add_into(
      reinterpret_cast<uint32_t*>(&flight->product->sums[flight->first_vector * program_.cols]),
      program_.cols, flight->vectors, cols, reinterpret_cast<const uint32_t*>(sums.data.data()));
  const auto count_answer = [this, copy, flight] {
    if (--flight->answers_left > 0) return;
    Product& product = *flight->product;
    copies_[copy].flights.erase(flight);
    if (++product.chunks_done == chunks_of(product.count).count) product.done.notify();
    send_chunks();
  };
  // The answer of a copy's only part needs no adding.
  if (copies_[copy].parts.size() == 1) return count_answer();
  const uint64_t additions = flight->vectors * cols.size();
  tally_.partial_sums += additions;
  home_.sram_bytes += kSramBytesAnAddition * additions;
  // Its rank differs from that of the additions of a part in this same cluster.
  home_.unit.request(sums.rank.with_detail(1 + part), additions, count_answer);
}

}  // namespace bitfold::model
