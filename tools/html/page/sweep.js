// The page of `bitfold sweep`. Its data is the table of results.csv.
'use strict';

const {title, axes: axisCount, table: [columns, ...lines]} = dataOf('report');
const parseCell = text => text === '' ? null : Number.isFinite(Number(text)) ? Number(text) : text;
const points = lines.map(line =>
  Object.fromEntries(columns.map((key, i) => [key, parseCell(line[i])])));
const done = points.filter(point => point.status === 'ok');

const valuesOf = key => [...new Set(points.map(point => point[key]))];
const isNumeric = key => valuesOf(key).every(value => typeof value === 'number');
const gridKeys = columns.slice(0, axisCount);
// Networks differ too much in size to share axes, so a chart shows one at a time.
const byModel = new Map(groupBy(done, point => point.model));
const varied = gridKeys.filter(key => key !== 'model' && valuesOf(key).length > 1);
const figures = columns.slice(axisCount).filter(
  key => done.some(point => typeof point[key] === 'number'));
const firstFigure = (...wanted) => wanted.find(key => figures.includes(key)) ?? figures[0];
const nameOf = (point, keys = varied) =>
  keys.map(key => `${key} ${point[key]}`).join(', ') || 'all';
const withoutFolder = value => String(value).replace(/^(.*\/)?(.+)\.ya?ml$/, '$2');
const tagOf = point => varied.map(key => withoutFolder(point[key])).join(', ') || 'all';
const UNITS = [[/_pj$/, energyText], [/_um2$/, areaText], [/_us$/, timeText],
               [/^power_mw$/, powerText], [/^top1|^float_error$|_share$/, percentText]];
const formatOf = key => UNITS.find(([pattern]) => pattern.test(key))?.[1] ?? numberText;

// A point that was estimated from some of its tiles has no `samples`, and stands for one.
const COUNTS = /^(cycles|mismatches|clipped_conversions|index_faults|index_bit_reads|adc_conversions)$/;
const isSum = key => COUNTS.test(key) || key.endsWith('_pj') && !key.includes('per_sample');
const titleOf = key => key + (isSum(key) ? ', summed over the samples' : '');

const MORE_IS_BETTER = /^(top1|performance|pipelined|zero_bit|tops|samples_per_s)|utilisation$/;
const MAX_CURVES = 10;
const MAX_BARS = 24;
const ALL = '(all)';

// `menus` maps a label to [options, first choice]. `draw` runs again after each change, with
// the chosen model's points.
function cardWithMenus(name, menus, draw) {
  const view = element('div');
  const chosen = {};
  const redraw = () => {
    for (const canvas of view.querySelectorAll('canvas')) Chart.getChart(canvas).destroy();
    view.replaceChildren();
    draw(view, byModel.get(chosen.model) ?? done, chosen);
  };
  const models = [...byModel.keys()];
  if (models.length > 1) menus = {model: [models, models[0]], ...menus};
  const labels = Object.entries(menus).map(([label, [options, first]]) => {
    const menu = element('select', {}, ...options.map(option => new Option(option)));
    menu.selectedIndex = options.indexOf(chosen[label] = first);
    menu.onchange = () => {
      chosen[label] = options[menu.selectedIndex];
      redraw();
    };
    return element('label', {}, `${label} `, menu);
  });
  card(name, 'half').append(...labels, view);
  redraw();
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups];
}

// Draws a line from each point's `low` to its `high`.
const intervalLines = {
  id: 'intervalLines',
  afterDatasetsDraw(chart) {
    const {ctx, scales: {y}} = chart;
    ctx.save();
    for (const meta of chart.getSortedVisibleDatasetMetas()) {
      const {data, borderColor} = chart.data.datasets[meta.index];
      ctx.strokeStyle = meta.type === 'bar' ? '#1d2733' : borderColor;
      meta.data.forEach(({x}, i) => {
        const [low, high] = [data[i].low, data[i].high].map(end => y.getPixelForValue(end));
        ctx.stroke(new Path2D(`M${x - 3} ${low}h6m-3 0V${high}m-3 0h6`));
      });
    }
    ctx.restore();
  },
};

// One curve for each value of `curves`; points that differ in other keys are averaged.
function drawCurves(view, shown, {figure, against, curves}) {
  const keys = (curves === ALL ? varied.filter(key => key !== 'seed') : [curves])
    .filter(key => key !== against);
  const numeric = isNumeric(against);
  const groups = groupBy(shown.filter(point => point[figure] !== null), p => nameOf(p, keys));
  const mean = (alike, key) => sum(alike.map(point => point[key])) / alike.length;
  const withIntervals = figure === 'top1';
  const datasets = groups.slice(0, MAX_CURVES).map(([label, members], i) => ({
    label, borderColor: colour(i), backgroundColor: colour(i), borderWidth: 2,
    data: groupBy(members, point => point[against]).map(([x, alike]) => ({
      x: numeric ? x : String(x),
      y: mean(alike, figure),
      ...withIntervals && {low: mean(alike, 'top1_low'), high: mean(alike, 'top1_high')},
    })).sort((a, b) => numeric ? a.x - b.x : 0),
  }));
  const drawn = datasets.flatMap(set => set.data);
  const y = valueAxis(drawn.map(point => point.y), titleOf(figure), formatOf(figure));
  if (withIntervals) {
    y.suggestedMin = -largest(drawn.map(point => -point.low));
    y.suggestedMax = largest(drawn.map(point => point.high));
  }
  addChart(view, numeric ? 'line' : 'bar', {datasets}, {
    scales: {x: {type: numeric ? 'linear' : 'category', title: {display: true, text: against}}, y},
  }, {plugins: withIntervals ? [intervalLines] : []});
  if (withIntervals) view.append(element('p', {}, 'Vertical lines are 95% intervals of one run.'));
  const averaged = varied.filter(key => key !== against && !keys.includes(key));
  if (averaged.length > 0) view.append(element('p', {}, `Mean over ${averaged.join(', ')}.`));
  if (groups.length > MAX_CURVES) {
    view.append(element('p', {}, `The first ${MAX_CURVES} of ${groups.length} curves.`));
  }
}

function dependsOn(figure, key) {
  const others = varied.filter(other => other !== key);
  return groupBy(done, point => nameOf(point, ['model', ...others])).some(
    ([, alike]) => alike.some(point => point[figure] !== alike[0][figure]));
}

function curveCard(figure) {
  const keys = varied.length > 0 ? varied : gridKeys;
  const telling = keys.filter(key => key !== 'seed' && dependsOn(figure, key));
  const against = telling.findLast(isNumeric) ?? telling[0] ?? keys[0];
  const others = varied.filter(key => key !== against && key !== 'seed');
  const few = others.reduce((count, key) => count * valuesOf(key).length, 1) <= MAX_CURVES;
  cardWithMenus('Curves', {
    figure: [figures, figure],
    against: [keys, against],
    curves: [[ALL, ...varied], few ? ALL : others[0]],
  }, drawCurves);
}

function drawFront(view, shown, {x, y}) {
  const axis = key =>
    ({name: titleOf(key), sign: MORE_IS_BETTER.test(key) ? -1 : 1, format: formatOf(key)});
  paretoChart(view, shown.filter(point => point[x] !== null && point[y] !== null).map(
    point => ({x: point[x], y: point[y], name: nameOf(point), tag: tagOf(point)})),
  axis(x), axis(y));
}

// Columns such as energy_adc_pj, as stacked bars of MAX_BARS points at a time.
function componentCard(name, pattern, format) {
  const parts = figures.filter(key => pattern.test(key));
  if (parts.length === 0) return;
  const most = Math.max(...[...byModel.values()].map(members => members.length));
  const pages = Array.from({length: Math.ceil(most / MAX_BARS)},
    (_, i) => `${i * MAX_BARS + 1} to ${Math.min(most, (i + 1) * MAX_BARS)}`);
  cardWithMenus(name, {points: [pages, pages[0]]}, (view, members, chosen) => {
    const first = pages.indexOf(chosen.points) * MAX_BARS;
    const shown = members.slice(first, first + MAX_BARS);
    componentBars(view, shown.map(tagOf), shown.map(point => Object.fromEntries(parts.map(key =>
      [key.match(pattern)[1], point[key] / (isSum(key) ? point.samples ?? 1 : 1)]))), format);
    if (varied.length > 0) view.append(element('p', {}, `Bars are named by ${varied.join(', ')}.`));
  });
}

heading(title, `${points.length} points, of which ${points.length - done.length} failed or are ` +
  `invalid; grid: ${gridKeys.map(key => `${key} (${valuesOf(key).length})`).join(' × ')}` +
  (done.some(point => point.synthetic_weights === 'true') ? '; with synthetic weights' : ''),
  done.length === 0 ? '' : estimateText(...['technology_name', 'assumed_energy_share',
    'assumed_area_share'].map(key => done.map(point => point[key]))));

if (done.length > 0) {
  const energy = firstFigure('total_energy_per_sample_pj', 'energy_per_sample_pj');
  const time = firstFigure('latency_us', 'ccq');
  for (const figure of [energy, time, firstFigure('top1', 'chip_area_um2', 'index_bits')]) {
    curveCard(figure);
  }
  cardWithMenus('Pareto front', {
    x: [figures, energy],
    y: [figures, firstFigure('top1', time)],
  }, drawFront);
  componentCard('Energy in the PEs by component, for one sample', /^energy_(?!per_sample)(.+)_pj$/,
    energyText);
  componentCard('Area of the PEs by component', /^area_(.+)_um2$/, areaText);
}
sortableTable(card('Points'), columns.filter(key => points.some(point => point[key] !== null)).map(
  key => [key, point => point[key], gridKeys.includes(key) ? String : numberText]), points);
