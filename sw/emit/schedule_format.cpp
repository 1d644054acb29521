#include "sw/emit/schedule_format.hpp"

#include "hw/spec/config/config_key.hpp"

namespace bitfold::manifest {
namespace {

/// In the order of TaskImage::Kind.
const std::vector<std::string> kTaskKinds{"input", "nodes", "outputs"};

constexpr int64_t kMostAmount = int64_t{1} << 48;

int64_t whole_number(const Json& value, std::string_view what, int64_t least, int64_t most) {
  if (!value.is_number_integer() || value.get<int64_t>() < least || value.get<int64_t>() > most)
    throw InputError("{} must be a whole number from {} to {}", what, least, most);
  return value;
}

const Json::array_t& list_at(const Json& parent, const char* key) {
  return parent.at(key).get_ref<const Json::array_t&>();
}

TaskImage decode_task(const Json& stored) {
  TaskImage task{static_cast<TaskImage::Kind>(keys::parse_choice(stored.at("kind"), kTaskKinds))};
  for (const Json& node : list_at(stored, "nodes"))
    task.nodes.push_back(whole_number(node, "a node", 0, INT32_MAX));
  task.axis = whole_number(stored.at("axis"), "axis", -1, INT8_MAX);
  task.band = whole_number(stored.at("band"), "band", 1, INT32_MAX);
  task.cluster = whole_number(stored.at("cluster"), "cluster", 0, INT32_MAX);
  task.contexts = whole_number(stored.at("contexts"), "contexts", 1, kMostContexts);
  for (const Json& buffer : list_at(stored, "buffers")) {
    task.buffers.push_back(
        {static_cast<uint64_t>(whole_number(buffer.at(0), "a buffer's rows", 1, kMostAmount)),
         static_cast<uint64_t>(whole_number(buffer.at(1), "a row's size", 0, kMostAmount))});
  }
  return task;
}

}  // namespace

Json encode_schedule(const MeshSchedule& schedule) {
  Json tasks = Json::array();
  for (const TaskImage& task : schedule.tasks) {
    Json buffers = Json::array();
    for (const TaskImage::Buffer& buffer : task.buffers)
      buffers.push_back({buffer.rows, buffer.row_bytes});
    tasks.push_back({{"kind", kTaskKinds[task.kind]},
                     {"nodes", task.nodes},
                     {"axis", task.axis},
                     {"band", task.band},
                     {"cluster", task.cluster},
                     {"contexts", task.contexts},
                     {"buffers", buffers}});
  }
  return {{"tasks", tasks},
          {"chunk_vectors", schedule.chunk_vectors},
          {"chunks_in_flight", schedule.chunks_in_flight},
          {"sram_bytes", schedule.sram_bytes},
          {"estimated_cycles", schedule.estimated_cycles}};
}

MeshSchedule decode_schedule(const Json& stored) {
  MeshSchedule schedule;
  for (const Json& task : list_at(stored, "tasks")) {
    at_place(fmt::format("tasks[{}]", schedule.tasks.size()),
             [&] { schedule.tasks.push_back(decode_task(task)); });
  }
  for (const Json& vectors : list_at(stored, "chunk_vectors"))
    schedule.chunk_vectors.push_back(whole_number(vectors, "chunk_vectors", 1, INT32_MAX));
  schedule.chunks_in_flight =
      whole_number(stored.at("chunks_in_flight"), "chunks_in_flight", 1, INT32_MAX);
  for (const Json& bytes : list_at(stored, "sram_bytes"))
    schedule.sram_bytes.push_back(whole_number(bytes, "sram_bytes", 0, kMostAmount));
  schedule.estimated_cycles =
      whole_number(stored.at("estimated_cycles"), "estimated_cycles", 1, INT64_MAX);
  return schedule;
}

}  // namespace bitfold::manifest
