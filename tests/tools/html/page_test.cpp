#include <boost/algorithm/string/replace.hpp>
#include <unistd.h>

#include "tests/support/process.hpp"

namespace bitfold::test {
namespace {

// Goes before the page's own scripts. `say` adds a line to what the test gets back.
constexpr const char* kWatcher = R"(<script>
const said = [];
const say = (name, value) => said.push(`${name}: ${value}`);
addEventListener('error', event => say('trouble', event.message));
addEventListener('securitypolicyviolation', event => say('trouble', event.blockedURI));
const all = selector => [...document.querySelectorAll(selector)];
const texts = selector => all(selector).map(node => node.textContent).join('|');
const pixels = canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
// What each canvas has had written on it, and where.
const written = new Map();
const fillText = CanvasRenderingContext2D.prototype.fillText;
CanvasRenderingContext2D.prototype.fillText = function(text, x, y) {
  written.set(this.canvas, new Map(written.get(this.canvas)).set(text, {x, y}));
  fillText.call(this, text, x, y);
};
const newChart = draw => {
  draw(card('', 'half'));
  return Chart.getChart(all('.chart canvas').at(-1));
};
addEventListener('load', () => {
  try {
    say('charts', all('.chart canvas').filter(canvas => pixels(canvas).some(v => v)).length);
    say('foreign elements', all('main script, main img, [src], [href]').length);
    probe();
  } catch (error) {
    say('trouble', error.stack);
  }
  document.body.textContent = `\n${said.join('\n')}\n`;
  document.head.remove();
});
)";

constexpr const char* kLabels = "/usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz";

class PageTest : public ::testing::Test {
 protected:
  void SetUp() override {
    if (Process({"chromium", "--version"}).wait().status != 0) GTEST_SKIP() << "needs chromium";
  }

  /// Opens out/report.html, runs `probe` in it, and returns what that said.
  std::string open_report(const std::string& probe) const {
    std::string page = read_text(scratch_ / "out/report.html");
    EXPECT_LT(page.size(), 400'000);
    EXPECT_THAT(page, HasSubstr("Released under the MIT License"));
    boost::replace_first(page, "<title>",
                         kWatcher + ("function probe() {" + probe + "}</script><title>"));
    // In the C locale, Chromium cannot open a path with accents.
    std::vector<std::string> command{"env",
                                     "LC_ALL=C.UTF-8",
                                     "chromium",
                                     "--headless",
                                     "--disable-gpu",
                                     "--disable-quic",
                                     "--no-first-run",
                                     "--disable-background-networking",
                                     "--disable-component-update",
                                     "--disable-sync",
                                     "--host-resolver-rules=MAP * ~NOTFOUND",
                                     "--window-size=1280,900",
                                     "--user-data-dir=" + (scratch_ / "profile").string(),
                                     "--dump-dom",
                                     scratch_.write("probed.html", page)};
    if (geteuid() == 0) command.emplace_back("--no-sandbox");
    std::string said = Process(command).wait().out;
    EXPECT_THAT(said, AllOf(HasSubstr("\nforeign elements: 0\n"), Not(HasSubstr("trouble"))));
    boost::replace_all(said, "&lt;", "<");
    boost::replace_all(said, "&gt;", ">");
    return said;
  }

  /// The example network, with three layers renamed. Protobuf needs names of the same length.
  Path model_with_hostile_names() const {
    std::string model = read_text(source_dir() / "configs/example/lenet5.onnx");
    boost::replace_first(model, "\x0b/conv1/Conv", "\x0b<script>   ");
    boost::replace_first(model, "\x0b/conv2/Conv", "\x0b=1+1<!--\xff\"'");
    boost::replace_first(model, "\x09/fc1/Gemm", "\x09</script>");
    return scratch_.write("<img src=x>.onnx", model);
  }

  Outcome run(const std::string& command, std::vector<std::string> more) const {
    more.insert(more.begin(), {command, model_with_hostile_names(), "--input", kExampleImages,
                               "--count", "2", "--effort", "0", "--out", scratch_ / "out"});
    return run_bitfold(more);
  }

  Scratch scratch_;
};

TEST_F(PageTest, ChipsPlotsEveryChip) {
  ASSERT_EQ(
      run("chips", {"--labels", kLabels, "--chips", "3", "--set", "devices.stuck_on=0.01"}).status,
      0);
  const std::string said = open_report(R"(
    const [passing, failing] = Chart.getChart(all('.chart canvas')[0]).data.datasets;
    say('points', passing.data.length + failing.data.length);
    say('seeds', texts('section > .scroll td:nth-child(1)'));)");
  EXPECT_THAT(
      said, AllOf(HasSubstr("charts: 2\n"), HasSubstr("points: 3\n"), HasSubstr("seeds: 0|1|2\n")));
}

TEST_F(PageTest, AMeshShowsEveryPeLinkAndTask) {
  ASSERT_EQ(run("run", {"--set", "chip.topology=mesh", "--set", "mesh.cluster_pes=2"}).status, 0);
  const std::string said = open_report(R"(
    const {pes, links, tasks} = report.mesh;
    say('drawn', [all('.pe').length == pes.length, all('.link').length == links.length,
                  all('.pass').length == 2 * tasks.length]);
    say('hostile', texts('.timeline text').includes('<script>'));
    say('named', texts('h2').includes(report.run.bottleneck.name));
  )");
  EXPECT_THAT(said, AllOf(HasSubstr("drawn: true,true,true"), HasSubstr("hostile: true"),
                          HasSubstr("named: true")));
}

TEST_F(PageTest, RunShowsNamesAsTextSortsAndDrawsThePlane) {
  ASSERT_EQ(run("run", {"--sparsity", "0.5", "--mapper", "paper"}).status, 0);
  const std::string said = open_report(R"(
    const column = n => texts(`section > .scroll td:nth-child(${n})`);
    say('title', texts('h1'));
    say('layers', column(1));
    all('th')[2].click();
    say('ascending', column(3));
    all('th')[2].click();
    say('descending', column(3));
    const count = (canvas, red) => pixels(canvas).filter((v, i) => i % 4 == 0 && v == red).length;
    const [, after, stored] = all('.planes canvas');
    const [shared, twin] = [0xe0, 0x2a].map(red => count(after, red));
    say('pairs', shared > 0 && shared == twin);
    say('twins stored', count(stored, 0x2a));
    say('plane', texts('h2').match(/plane: [^,]*/));
  )");
  EXPECT_THAT(said, AllOf(HasSubstr("charts: 6\n"), HasSubstr("title: <img src=x>.onnx on paper"),
                          HasSubstr("layers: <script>   |=1+1<!--"), HasSubstr("|</script>|"),
                          HasSubstr("ascending: 6|10|16|84|120\n"),
                          HasSubstr("descending: 120|84|16|10|6\n")));
  EXPECT_THAT(said, AllOf(HasSubstr("pairs: true"), HasSubstr("twins stored: 0\n"),
                          HasSubstr("plane: </script>")));
}

TEST_F(PageTest, RunOfANetworkThatStoresNothing) {
  ASSERT_EQ(run("run", {"--sparsity", "1", "--no-verify"}).status, 0);
  EXPECT_THAT(open_report("say('figures', texts('.figures b')); say('planes', texts('.planes'));"),
              AllOf(HasSubstr("|-|not checked|"), HasSubstr("|0|0\n"), HasSubstr("planes: \n")));
}

TEST_F(PageTest, RunNamesItsTechnologyAndBarsSurviveAnOutlierAndLongNames) {
  ASSERT_EQ(run("run", {"--labels", kLabels, "--set", "technology=survey"}).status, 0);
  EXPECT_THAT(open_report(R"(
    say('header', texts('header p'));
    say('remarks', texts('.figures small'));
    const names = ['a', 'b', 'c'].map(name => `model/backbone/stage.1/${name}/Relu;model/Conv2D/Bias`);
    const chart = newChart(parent => barChart(parent, names, {cycles: [10, 1e6, 20]}));
    say('labels', chart.data.labels);
    say('short bar is visible', chart.getDatasetMeta(0).data[0].width > 50);
    say('outlier is marked', written.get(chart.canvas).has('» 1,000,000'));
  )"),
              AllOf(HasSubstr("estimates from technology survey"), HasSubstr("% of the energy and"),
                    HasSubstr("95% interval 34.2% to 100.0%"), HasSubstr("labels: a,b,c\n"),
                    HasSubstr("short bar is visible: true"), HasSubstr("outlier is marked: true")));
}

TEST_F(PageTest, CompareListsEverySchemeAndLabelsTheFront) {
  ASSERT_EQ(run("compare", {"--sparsity", "0.9"}).status, 0);
  EXPECT_THAT(open_report(R"(
    say('schemes', texts('td:first-child'));
    say('titles', texts('h2'));
    const scatter = all('canvas').find(canvas => Chart.getChart(canvas).config.type == 'scatter');
    say('unlabelled', report.schemes.filter(({name}) => !written.get(scatter).has(name)).length);
    const points = [[1, 5], [2, 6], [2, 3], [3, 3], [4, 1], [1, 7]].map(([x, y]) => ({x, y}));
    say('least', paretoFront(points, 1, 1).map(p => `${p.x}/${p.y}`));
    say('most', paretoFront(points, -1, -1).map(p => `${p.x}/${p.y}`));

    const axis = {name: '', sign: 1, format: value => `${value} units`};
    const crowd = Array.from({length: 30}, (_, i) => ({x: 1 + i, y: i ? 40 - i : 1e5, name: `p${i}`}));
    const chart = newChart(parent => paretoChart(parent, crowd, axis, axis));
    say('numbered', crowd.every((_, i) => written.get(chart.canvas).has(`${i + 1}`)));
    say('key', all('.front').at(-1).textContent.endsWith('(30) p29'));
    say('axes', [chart.scales.x.type, chart.scales.y.type]);
  )"),
              AllOf(AllOf(HasSubstr("charts: 9\n"), HasSubstr("schemes: isaac|sre|hoon|repim|"),
                          HasSubstr("titles: Energy for one sample|Time for one sample|Area|")),
                    HasSubstr("unlabelled: 0\n"), HasSubstr("least: 1/5,2/3,4/1\n"),
                    HasSubstr("most: 4/1,3/3,2/6,1/7\n"), HasSubstr("numbered: true"),
                    HasSubstr("key: true"), HasSubstr("axes: logarithmic,logarithmic")));
}

TEST_F(PageTest, SweepDrawsItsCurvesAndKeepsNamesAsText) {
  const Path spec = scratch_.write(
      "spec.yaml", "model: '" + model_with_hostile_names().string() +
                       "'\ninput: " + kExampleImages +
                       "\ncount: 1\nmapper: sre\n"
                       "grid: {name: ['</script><script>', '=1+1'], sparsity: [0.9, 0.5, 7]}");
  ASSERT_EQ(run_bitfold({"sweep", spec, "--out", scratch_ / "out"}).status, 1);
  EXPECT_THAT(read_text(scratch_ / "out/results.csv"),
              AllOf(HasSubstr("\n'=1+1,0.9,ok,"), Not(HasSubstr("\n=1+1"))));
  EXPECT_THAT(
      open_report(R"(
    say('names', texts('td:first-child'));
    say('header', texts('header p'));
    say('front', texts('.front'));
    const menu = all('select')[0];
    menu.value = 'zero_bit_ratio';
    menu.dispatchEvent(new Event('change'));
    for (const {label, data} of Chart.getChart(all('canvas')[0]).data.datasets)
      say(label, data.map(point => `${point.x}/${point.y.toFixed(2)}`));
  )"),
      AllOf(HasSubstr("charts: 6\n"), HasSubstr("</script><script>|=1+1|"),
            HasSubstr("6 points, of which 2 failed"), HasSubstr("estimates from technology paper"),
            HasSubstr("front: name </script><script>, sparsity 0.9; name =1+1, sparsity 0.9\n"),
            HasSubstr("name =1+1: 0.5/0.75,0.9/0.95\n")));
}

}  // namespace
}  // namespace bitfold::test
