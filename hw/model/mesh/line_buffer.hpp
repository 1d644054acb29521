#pragma once

#include "hw/model/mesh/cluster.hpp"

namespace bitfold::model {

/// A queue of rows from one task to another, with its memory in the reader's SRAM. The writer has
/// a credit for each free row. The reader sends credits back as it finishes with rows.
class LineBuffer {
 public:
  /// Rows that were written together.
  struct Band {
    uint64_t first_row;  ///< Counted from the start of the run.
    Message content;
  };

  LineBuffer(Station& writer, Station& reader, uint64_t rows)
      : writer_(writer.network),
        reader_(reader.network),
        credits_(rows),
        for_credits_(writer_.open([this](const Message& freed) {
          credits_ += freed.count;
          credited_.notify();
        })),
        for_rows_(reader_.open([this](Message& rows_sent) {
          const uint64_t first = std::exchange(arrived_, arrived_ + rows_sent.count);
          bands_.push_back({first, std::move(rows_sent)});
          filled_.notify();
        })) {}

  bool has_room(uint64_t rows) const { return credits_ >= rows; }

  /// Sends `rows.count` rows. It blocks the calling thread until there is room for them.
  void write(Message rows) {
    while (!has_room(rows.count)) sc_core::wait(credited_);
    credits_ -= rows.count;
    rows.to = for_rows_;
    writer_.send(std::move(rows));
  }

  /// Blocks the calling thread until all rows before `end_row` are here.
  const std::deque<Band>& wait_for(uint64_t end_row) {
    while (arrived_ < end_row) sc_core::wait(filled_);
    return bands_;
  }

  /// Frees the rows before `end_row`, which must have arrived.
  void release(uint64_t end_row, const Rank& rank) {
    if (end_row <= released_) return;
    reader_.send({for_credits_, rank, end_row - std::exchange(released_, end_row)});
    while (!bands_.empty() && bands_.front().first_row + bands_.front().content.count <= end_row)
      bands_.pop_front();
  }

  uint64_t rows_held() const { return arrived_ - released_; }

 private:
  NetworkInterface& writer_;
  NetworkInterface& reader_;
  uint64_t credits_;
  const Address for_credits_;
  const Address for_rows_;
  uint64_t arrived_ = 0;
  uint64_t released_ = 0;
  std::deque<Band> bands_;
  sc_core::sc_event credited_;
  sc_core::sc_event filled_;
};

}  // namespace bitfold::model
