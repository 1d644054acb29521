#include <csignal>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/tools/cli/waves.hpp"

namespace bitfold::test {
namespace {

class TraceFiles : public CommandLine {
 protected:
  /// As gzip and GTKWave read it.
  std::string as_vcd(const std::string& name) const {
    const char* reader = name.ends_with(".fst")  ? "fst2vcd"
                         : name.ends_with(".gz") ? "zcat"
                                                 : "cat";
    const Outcome outcome = Process({reader, name}, here_.path()).wait();
    EXPECT_EQ(outcome.status, 0) << name << outcome.err;
    return outcome.out;
  }

  Outcome shell(const std::string& script) const {
    return Process({"bash", "-o", "pipefail", "-c", script, bitfold_program()}, here_.path())
        .wait();
  }

  Words traced(const std::string& name) const {
    return run_matrix_ + Words{"--level", "cycle", "--vcd-window", "20:420", "--vcd", name};
  }

  bool has_gtkwave() const { return Process({"which", "fst2vcd"}).wait().status == 0; }
};

TEST_F(TraceFiles, EveryFormatHoldsTheSameValues) {
  if (!has_gtkwave()) GTEST_SKIP() << "needs gtkwave";
  report_of(traced("t.vcd"));
  const Waves waves = parse_vcd(as_vcd("t.vcd"));
  ASSERT_GT(waves.at("chip.pe0.cu0.adcs.code_0").size(), 50);
  for (const std::string name : {"t.fst", "t.vcd.gz"}) {
    report_of(traced(name));
    const std::string first = read_text(here_ / name);
    EXPECT_LT(first.size(), file_size(here_ / "t.vcd") / 2);
    EXPECT_TRUE(parse_vcd(as_vcd(name)) == waves) << name;
    EXPECT_EQ(last_time_stamp(as_vcd(name)), 421 * 833) << name;
    EXPECT_THAT(read_text(here_ / "t.gtkw"), HasSubstr('"' + name + '"'));
    report_of(traced(name));
    EXPECT_TRUE(read_text(here_ / name) == first) << name;
  }
}

TEST_F(TraceFiles, APipeGetsWhatAFileGetsAndNoSaveFile) {
  for (const std::string suffix : {".vcd", ".vcd.gz", ".fst"}) {
    report_of(traced("file" + suffix));
    ASSERT_EQ(mkfifo((here_ / ("pipe" + suffix)).c_str(), 0600), 0);
    Process reader({"cat", "pipe" + suffix}, here_.path());
    ASSERT_EQ(bitfold(traced("pipe" + suffix) + Words{"--out", "out"}).status, 0);
    EXPECT_TRUE(reader.wait().out == read_text(here_ / ("file" + suffix))) << suffix;
  }
  EXPECT_FALSE(exists(here_ / "pipe.gtkw"));

  const std::string run =
      "\"$0\" run w.npy --input x.npy --out out --level cycle --vcd /dev/stdout";
  for (const char* ending : {" | cat", ""}) {
    const Outcome outcome = shell(run + " --vcd-window 20:420" + ending);
    EXPECT_TRUE(outcome.out == read_text(here_ / "file.vcd"));
    EXPECT_THAT(outcome.err, HasSubstr("OU saving"));
  }
  EXPECT_TRUE(is_refusal(shell(run + " | true"), {"/dev/stdout", "Broken pipe"}));
}

TEST_F(TraceFiles, ALinkIsWrittenThrough) {
  report_of(traced("t.vcd"));
  create_directory(here_ / "far");
  create_symlink("../kept.vcd", here_ / "far/link.vcd");
  report_of(traced("far/link.vcd"));  // The link leads to no file yet.
  here_.write("kept.vcd", "earlier");
  create_hard_link(here_ / "kept.vcd", here_ / "hard.vcd");
  report_of(traced("far/link.vcd"));
  EXPECT_TRUE(is_symlink(here_ / "far/link.vcd"));
  EXPECT_TRUE(exists(here_ / "far/link.gtkw"));
  for (const char* name : {"kept.vcd", "hard.vcd"})
    EXPECT_TRUE(read_text(here_ / name) == read_text(here_ / "t.vcd")) << name;
}

TEST_F(TraceFiles, NoneGoesOntoAFileThatTheRunReadsOrWrites) {
  report_of({"compile", "w.npy"}, "image");
  here_.write("chip.yaml", "clock_ghz: 1");
  create_symlink("image/host.bin", here_ / "link.vcd");
  create_hard_link(here_ / "x.npy", here_ / "hard.vcd");
  create_symlink("out/report.html", here_ / "ahead.vcd");
  create_directory_symlink("out", here_ / "other");
  const Words run{"run",       "image", "--input", "x.npy", "--arch",
                  "chip.yaml", "--out", "out",     "--vcd"};
  for (const char* name :
       {"image/cells.bin", "image/manifest.json", "chip.yaml", "link.vcd", "hard.vcd"}) {
    EXPECT_TRUE(is_refusal(bitfold(run + Words{name}), {name, "is also read"}));
  }
  for (const char* name :
       {"out/outputs.npy", "other/report.json", "ahead.vcd", "out/.bitfold-files"})
    EXPECT_TRUE(is_refusal(bitfold(run + Words{name}), {"is also written"})) << name;
  EXPECT_EQ(bitfold(run + Words{"out/t.vcd"}).status, 0);
}

TEST_F(TraceFiles, NoneGoesOntoAModelsExternalData) {
  // Protobuf's wire format, for fields below 16 and values below 128.
  const auto number = [](int field, char value) { return std::string{char(field << 3), value}; };
  const auto text = [](int field, const std::string& value) {
    return std::string{char(field << 3 | 2), char(value.size())} + value;
  };
  const std::string shape = text(1, number(1, 1)) + text(1, number(1, 2));
  const std::string type = text(2, text(1, number(1, 1) + text(2, shape)));
  const std::string node = text(1, "x") + text(1, "w") + text(2, "y") + text(4, "MatMul");
  const std::string weights = number(1, 2) + number(1, 2) + number(2, 1) + text(8, "w") +
                              text(13, text(1, "location") + text(2, "w.data")) + number(14, 1);
  const std::string graph = text(1, node) + text(5, weights) + text(11, text(1, "x") + type) +
                            text(12, text(1, "y") + type);
  here_.write("m.onnx", number(1, 8) + text(7, graph) + text(8, number(2, 13)));
  here_.write("w.data", std::string(16, '?'));
  write_npy(here_ / "x.npy", Tensor(DType::kFloat32, {1, 2}));
  EXPECT_TRUE(
      is_refusal(bitfold({"run", "m.onnx", "--input", "x.npy", "--out", "out", "--vcd", "w.data"}),
                 {"w.data", "is also read"}));
}

TEST_F(TraceFiles, NoneGoesOntoAPictureThatIsYetToBeRead) {
  create_directory(here_ / "pictures");
  for (const char* name : {"a.png", "b.png"})
    copy_file(source_dir() / "docs/images/waveform.png", here_ / "pictures" / name);
  const Words run{"run",   lenet_,  "--input",      "pictures", "--mapper",
                  "dense", "--out", "pictures/out", "--vcd"};
  EXPECT_TRUE(is_refusal(bitfold(run + Words{"pictures/b.png"}), {"b.png", "is also read"}));
  for (int time = 0; time < 2; ++time) {
    const Outcome outcome = bitfold(run + Words{"pictures/t.vcd"});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
  }
}

class InterruptedTrace : public TraceFiles {
 protected:
  /// The run's scratch file of outputs grows by a head and ten floats with each finished sample.
  size_t finished_samples() const {
    const std::string pid = exists(here_ / "pid") ? read_text(here_ / "pid") : "";
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(
             Path("/proc") / pid.substr(0, pid.find('\n')) / "fd", ignored)) {
      if (read_symlink(entry.path(), ignored).filename().native().starts_with("outputs.npy"))
        return file_size(entry.path(), ignored) / (136 + 40);
    }
    return 0;
  }

  /// The trace is so small that it fills no buffer.
  void interrupt(const std::string& name, int signal, bool whole_group) const {
    SCOPED_TRACE(name);
    remove_all(here_ / "out");
    Process run({"sh", "-c", "echo $$ > pid && exec \"$@\"", "sh", bitfold_program(), "run", lenet_,
                 "--input", images_, "--mapper", "dense", "--out", "out", "--vcd", name,
                 "--vcd-signals", "host.sample", "--vcd-signals", "host.layer"},
                here_.path());
    ASSERT_TRUE(eventually([&] { return finished_samples() >= 3; }));
    const size_t finished = finished_samples();
    whole_group ? run.signal(signal) : void(kill(std::stoi(read_text(here_ / "pid")), signal));
    EXPECT_EQ(run.wait().status, 128 + signal);
    // Only a parent that is killed outright cannot wait for its worker.
    const Path save_file = here_ / (name.substr(0, name.find('.')) + ".gtkw");
    ASSERT_TRUE(signal == SIGKILL ? eventually([&] { return exists(save_file); })
                                  : exists(save_file));

    const std::string vcd = as_vcd(name);
    const Waves waves = parse_vcd(vcd);
    EXPECT_GE(waves.at("chip.host.sample").size(), finished);
    EXPECT_GE(waves.at("chip.host.layer").size(), 5 * finished);
    EXPECT_GT(last_time_stamp(vcd), waves.at("chip.host.layer").rbegin()->first);
    EXPECT_THAT(vcd, Not(HasSubstr("end of trace")));
    EXPECT_FALSE(exists(here_ / "out/report.json"));
  }
};

TEST_F(InterruptedTrace, HoldsEveryFinishedSampleInEveryFormat) {
  if (!has_gtkwave()) GTEST_SKIP() << "needs gtkwave";
  int run = 0;
  for (const char* suffix : {".vcd", ".vcd.gz", ".fst"}) {
    for (const int signal : {SIGINT, SIGTERM}) {
      for (const bool whole_group : {true, false})
        interrupt(std::to_string(++run) + suffix, signal, whole_group);
    }
  }
  interrupt("orphan.fst", SIGKILL, false);
}

TEST_F(InterruptedTrace, EndsEvenIfNobodyReadsItsPipe) {
  ASSERT_EQ(mkfifo((here_ / "pipe").c_str(), 0600), 0);
  Process run(Words{bitfold_program()} + traced("pipe") + Words{"--out", "out"}, here_.path());
  const int pipe = open((here_ / "pipe").c_str(), O_RDONLY | O_NONBLOCK);
  char first = 0;
  ASSERT_TRUE(eventually([&] { return read(pipe, &first, 1) == 1; }));
  run.signal(SIGTERM);
  EXPECT_EQ(run.wait().status, 128 + SIGTERM);
  close(pipe);
}

TEST_F(TraceFiles, AFullDiskIsOneErrorInEveryFormat) {
  for (const std::string name : {"t.vcd", "t.vcd.gz", "t.fst"}) {
    const std::string run = "\"$0\" run w.npy --input x.npy --out out --level cycle --vcd ";
    create_symlink("/dev/full", here_ / ("full-" + name));
    EXPECT_TRUE(is_refusal(shell(fmt::format("{}full-{}", run, name)), {"No space left"}));
    EXPECT_TRUE(
        is_refusal(shell(fmt::format("ulimit -f 64; {}{}", run, name)), {name, "cannot write"}));
  }
}

}  // namespace
}  // namespace bitfold::test
