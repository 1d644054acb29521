#include "platform/mesh/task_runner.hpp"

#include <numeric>

#include <sysc/kernel/sc_spawn.h>

#include "sw/runtime/product_tag.hpp"

namespace bitfold {
namespace {

using Bands = std::deque<model::LineBuffer::Band>;

/// `first_row` counts from the start of the run.
Tensor tensor_of_rows(const Channel& channel, const Bands& bands, uint64_t first_row,
                      int64_t rows) {
  // Even the type may depend on the data: a quantiser gives int8 only if some value is negative.
  const auto holds_first = [&](const auto& band) {
    return band.first_row + band.content.count > first_row;
  };
  const model::Message& first_band = std::ranges::find_if(bands, holds_first)->content;
  const auto type = static_cast<DType>(first_band.format[0]);
  Shape shape(first_band.format.begin() + 1, first_band.format.end());
  if (channel.axis == kWhole) return Tensor::of_bytes(type, std::move(shape), first_band.data);
  shape[channel.axis] = rows;
  Tensor tensor = Tensor::uninitialized(type, shape);
  const AxisSplit split = split_at(shape, channel.axis);
  const size_t line = split.inner * size_of(tensor.type());
  auto* to = tensor.writable<uint8_t>();
  for (const auto& [band_row, band] : bands) {
    const uint64_t first = std::max(first_row, band_row);
    const uint64_t end = std::min(first_row + rows, band_row + band.count);
    for (size_t outer = 0; first < end && outer < split.outer; ++outer) {
      std::memcpy(to + (outer * rows + first - first_row) * line,
                  &band.data[(outer * band.count + first - band_row) * line], (end - first) * line);
    }
  }
  return tensor;
}

Tensor band_of(const Tensor& whole, int axis, const Rows& rows) {
  if (axis == kWhole) return whole;
  std::vector<int64_t> indices(rows.count());
  std::iota(indices.begin(), indices.end(), rows.first);
  return take(whole, axis, indices);
}

uint64_t bytes_of_all(const std::vector<Tensor>& tensors) {
  uint64_t bytes = 0;
  for (const Tensor& tensor : tensors) bytes += tensor.bytes().size();
  return bytes;
}

}  // namespace

/// One step at work. The operators that it runs see it as their engine.
class TaskRunner::Step : public ProductEngine {
 public:
  Step(TaskRunner& runner, const model::Rank& rank, sc_core::sc_event& wake_up)
      : runner_(runner), rank_(rank), done_(wake_up) {}

  Outputs compute(const std::vector<Tensor>& inputs) {
    const TaskImage& image = runner_.image_;
    const MeshTask& task = runner_.task_;
    MeshHost& host = runner_.host_;
    if (image.kind == TaskImage::kInput) {
      const Tensor band =
          band_of(host.inputs_of(rank_.pass)[image.nodes[0]], image.axis, task.bands[rank_.step]);
      use_unit(band.bytes().size());
      return Outputs(task.outputs.size(), band);
    }
    const Interpreter& program = task.programs[task.program_of_step[rank_.step]];
    const auto observe = [&](const Call& call, const Outputs& outputs) {
      operations_ += vector_operations(program.graph(), call, outputs, std::exchange(gathered_, 0));
      host.client.see_call(program.graph(), call, outputs);
    };
    Outputs outputs;
    try {
      outputs = program.run(inputs, {host.program.network.layers(), this}, observe);
    } catch (const InputError& error) {
      throw InputError("from sample {}: {}: {}", rank_.pass * host.program.samples_per_pass(),
                       host.program.image.source, error.what());
    }
    use_unit(image.kind == TaskImage::kOutputs ? bytes_of_all(inputs) : operations_);
    runner_.station_.sram_bytes += bytes_of_all(inputs) + bytes_of_all(outputs);
    return outputs;
  }

  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override {
    // Also with nothing to do: the unit puts the contexts of a task into one order.
    use_unit(std::exchange(operations_, 0));
    model::LayerEngine& engine = runner_.engines_.at(layer);
    const Layer& facts = runner_.host_.program.network.layers()[layer];
    // All earlier steps had as many vectors as the first.
    const std::vector<Rows>& bands = runner_.task_.bands;
    const uint64_t full_step = inputs.count / bands[rank_.step].count() * bands[0].count();
    const uint64_t vectors_of_pass =
        facts.vectors_per_sample * runner_.host_.program.samples_per_pass();
    Calls& calls = calls_[layer];
    model::Rank rank = rank_;
    rank.chunk = rank_.step * engine.chunks_of(full_step).count + calls.chunks;
    // More copies than one pass can use take turns with those of the next passes.
    if (engine.copies() > vectors_of_pass)
      rank.chunk += rank_.pass * std::max<uint64_t>(vectors_of_pass, 1);
    const uint32_t tag =
        product_tag(rank_.pass * vectors_of_pass + rank_.step * full_step, calls.products++);
    calls.chunks += engine.chunks_of(inputs.count).count;
    std::ranges::fill(sums, 0);
    model::LayerEngine::Product product{rank, inputs.values, inputs.count, inputs.is_signed,
                                        tag,  sums,          done_};
    engine.multiply(product);
    gathered_ += inputs.count * facts.weights.rows();
    runner_.host_.client.see_product(layer, inputs, sums);
  }

 private:
  struct Calls {
    uint32_t products = 0;
    uint64_t chunks = 0;
  };

  void use_unit(uint64_t items) {
    runner_.station_.unit.request(rank_, items, [this] { done_.notify(); });
    sc_core::wait(done_);
  }

  TaskRunner& runner_;
  const model::Rank rank_;
  sc_core::sc_event& done_;
  std::map<size_t, Calls> calls_;  // By layer.
  uint64_t operations_ = 0;        // Done, but not yet given their time.
  uint64_t gathered_ = 0;
};

void TaskRunner::Turnstile::enter(uint64_t step) {
  if (step != next_) sc_core::wait(turns_[step % turns_.size()]);
}

void TaskRunner::Turnstile::leave() {
  turns_[++next_ % turns_.size()].notify();
}

TaskRunner::TaskRunner(const sc_core::sc_module_name& name, uint32_t number,
                       model::Station& station, const Surroundings& surroundings)
    : sc_module(name),
      number_(number),
      station_(station),
      around_(surroundings),
      host_(surroundings.host),
      schedule_(*host_.program.image.schedule),
      image_(schedule_.tasks[number]),
      task_(surroundings.flow.tasks[number]),
      wake_ups_(image_.contexts),
      reading_(image_.contexts),
      writing_(image_.contexts) {
  // The client runs whole networks on the stack of the last task.
  sc_core::sc_spawn_options options;
  options.set_stack_size(image_.kind == TaskImage::kOutputs ? 8 << 20 : 1 << 20);
  const uint64_t steps = host_.passes * task_.steps;
  for (uint64_t first = 0; first < std::min<uint64_t>(image_.contexts, steps); ++first) {
    const auto run_steps = [this, first, steps] {
      for (uint64_t step = first; step < steps; step += image_.contexts) run_step(step);
    };
    sc_core::sc_spawn([this, run_steps] { host_.run_guarded(run_steps); }, nullptr, &options);
  }
}

void TaskRunner::add_layer(const LayerProgram& program, const MeshHost::Clusters& clusters) {
  // The PEs' buffers may be smaller than those that the image was compiled for.
  const uint32_t chunk_vectors = std::min<uint32_t>(
      schedule_.chunk_vectors[program.layer], host_.program.image.config.arch.pe_buffer_vectors);
  engines_.try_emplace(program.layer, program, chunk_vectors, schedule_.chunks_in_flight,
                       *clusters[image_.cluster], clusters, blocked_);
}

void TaskRunner::run_step(uint64_t number) {
  const model::Rank rank{number / task_.steps, number_,
                         static_cast<uint32_t>(number % task_.steps)};
  const auto context = static_cast<uint32_t>(number % image_.contexts);
  reading_.enter(number);
  std::vector<Tensor> inputs = read_inputs(rank);
  const uint64_t start = host_.time.now();
  if (rank.step == 0) pass_starts_.push_back(start);
  reading_.leave();

  Outputs outputs = Step(*this, rank, wake_ups_[context]).compute(inputs);
  inputs.clear();
  step_cycles_ += host_.time.now() - start;
  if (around_.records_steps) record(Span::kStep, rank, context, start);

  writing_.enter(number);
  if (rank.step + 1 == task_.steps) {
    pass_cycles_ += host_.time.now() - pass_starts_.front();
    record(Span::kPass, rank, 0, pass_starts_.front());
    pass_starts_.pop_front();
  }
  image_.kind == TaskImage::kOutputs ? host_.take_outputs(rank.pass, std::move(outputs))
                                     : write_outputs(rank, outputs);
  writing_.leave();
}

std::vector<Tensor> TaskRunner::read_inputs(const model::Rank& rank) {
  std::vector<Tensor> inputs;
  starved_ = true;
  for (size_t i = 0; i < task_.inputs.size(); ++i) {
    const Channel& channel = around_.flow.channels[task_.inputs[i]];
    model::LineBuffer& buffer = *around_.buffers[task_.inputs[i]];
    const uint64_t base = rank.pass * channel.rows();
    const Rows& rows = channel.reads[rank.step];
    const Bands& bands = buffer.wait_for(base + channel.awaited(rank.step));
    inputs.push_back(tensor_of_rows(channel, bands, base + rows.first, rows.count()));
    buffer.release(base + channel.released(rank.step), rank);
    const uint64_t room = image_.buffers[i].row_bytes * rows.count();
    uint64_t& oversize = host_.result.activity.oversize_bytes;
    if (const uint64_t bytes = inputs.back().bytes().size();
        image_.kind == TaskImage::kNodes && bytes > room) {
      oversize = std::max(oversize, bytes - room);
    }
  }
  starved_ = false;
  return inputs;
}

void TaskRunner::write_outputs(const model::Rank& rank, const Outputs& outputs) {
  for (size_t i = 0; i < task_.outputs.size(); ++i) {
    const Channel& channel = around_.flow.channels[task_.outputs[i]];
    const Tensor& tensor = outputs[i];
    model::Message rows{{}, rank, static_cast<uint64_t>(channel.writes[rank.step].count())};
    rows.data.assign(tensor.bytes().begin(), tensor.bytes().end());
    rows.format = with_first_axis(static_cast<int64_t>(tensor.type()), tensor.shape());
    if (channel.axis != kWhole && rows.data.size() != rows.count * channel.row_bytes())
      throw std::logic_error("a task's rows are not of the size that was planned");
    blocked_.start(host_.time.now());
    around_.buffers[task_.outputs[i]]->write(std::move(rows));
    blocked_.stop(host_.time.now());
  }
}

void TaskRunner::record(Span::Kind kind, const model::Rank& rank, uint32_t track,
                        uint64_t first_cycle) {
  if (rank.pass >= kTimelinePasses) return;
  host_.result.spans.push_back(
      {kind, number_, track, static_cast<uint32_t>(rank.pass), first_cycle, host_.time.now()});
}

void TaskRunner::report_to(MeshResult& result) const {
  result.activity.tasks.push_back({step_cycles_, blocked_.read(host_.time.now())});
  for (const auto& [number, engine] : engines_) {
    const model::LayerTally& tally = engine.tally();
    LayerActivity& layer = result.layers[number];
    layer.counters.add(tally.counters);
    layer.cycles += pass_cycles_;
    layer.compute_cycles += tally.longest_compute_cycles;
    layer.bus_cycles += tally.bus_cycles;
    layer.bus_bytes += tally.bus_bytes;
    layer.cell_current += tally.cell_current;
    layer.partial_sums += tally.partial_sums;
  }
}

std::vector<model::Probe> TaskRunner::probes() const {
  std::vector<model::Probe> probes{
      {"sample", 32, [this] { return writing_.passed() / task_.steps; }},
      {"step", 16, [this] { return writing_.passed() % task_.steps; }},
      {"under_way", 8, [this] { return reading_.passed() - writing_.passed(); }},
      {"starved", 1, [this] { return starved_ && reading_.passed() == writing_.passed(); }},
      {"blocked", 1, [this] { return blocked_.running(); }}};
  for (size_t i = 0; i < task_.inputs.size(); ++i) {
    const model::LineBuffer* buffer = around_.buffers[task_.inputs[i]].get();
    probes.push_back({"rows_" + std::to_string(i), 32, [buffer] { return buffer->rows_held(); }});
  }
  return probes;
}

}  // namespace bitfold
