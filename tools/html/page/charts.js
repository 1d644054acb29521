// The kinds of chart that the pages share.
'use strict';

Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.font.family = 'system-ui, sans-serif';
Chart.defaults.plugins.legend.labels.boxWidth = 12;

const PALETTE = ['#1f5fa8', '#e8833a', '#2a9d8f', '#c8453b', '#8a63b8', '#e3b52e', '#56b4e9',
                 '#d670a8', '#6aa84f', '#8c6239', '#7b8794', '#20304a'];
const colour = index => PALETTE[index % PALETTE.length];
const LABEL_FONT = '11px system-ui, sans-serif';
const MAX_BAR_ROWS = 300;

const sum = values => values.reduce((total, value) => total + value, 0);
const largest = values => values.reduce((most, value) => Math.max(most, value), -Infinity);

// Exporters make long names. Whole words that all of them share at either end are left out, and
// then the middle of what is still too long.
function shortNames(names, width = 26) {
  if (names.every(name => name.length <= width)) return names;
  const words = names.map(name => name.match(/[^/.]*[/.]|[^/.]+/g) ?? []);
  const allShare = end =>
    words.every(list => list.length > 1 && list.at(end) === words[0].at(end));
  while (allShare(0)) words.forEach(list => list.shift());
  while (allShare(-1)) words.forEach(list => list.pop());
  const head = Math.floor(width / 3);
  return words.map(list => [...list.join('').replace(/[/.]$/, '')]).map(letters =>
    (letters.length <= width ? letters :
      [...letters.slice(0, head), '…', ...letters.slice(head + 1 - width)]).join(''));
}

// Values that span a wide range get a logarithmic axis, so that one cannot flatten the rest.
function valueAxis(values, title, format) {
  const least = -largest(values.map(value => -value));
  const wide = least > 0 && largest(values) > 20 * least;
  const isRound = value => /^[125]\.0/.test(value.toExponential(1));
  return {
    type: wide ? 'logarithmic' : 'linear',
    title: {display: true, text: title + (wide ? ', log scale' : '')},
    ticks: {maxTicksLimit: 9, maxRotation: 0, callback: value => format(value)},
    afterBuildTicks: axis => {
      if (wide) axis.ticks = axis.ticks.filter(tick => isRound(tick.value));
    },
  };
}

function addChart(parent, type, data, options, {plugins = [], height} = {}) {
  const canvas = element('canvas');
  const frame = element('div', {className: 'chart'}, canvas);
  if (height) frame.style.height = `${height}px`;
  parent.append(height ? element('div', {className: 'tall'}, frame) : frame);
  return new Chart(canvas, {type, data, options, plugins});
}

function breakdownChart(parent, amounts, format) {
  const total = sum(Object.values(amounts));
  const parts = Object.entries(amounts).map((part, i) => [...part, colour(i)]).filter(p => p[1] > 0);
  parent.classList.add('short');
  addChart(parent, 'doughnut', {
    labels: parts.map(([name, amount]) => `${name} ${percentText(amount / total)}`),
    datasets: [{data: parts.map(part => part[1]), backgroundColor: parts.map(part => part[2])}],
  }, {
    plugins: {
      legend: {position: 'right', labels: {padding: 6}},
      tooltip: {callbacks: {label: item => `${item.label}: ${format(item.raw)}`}},
    },
  });
}

// Where the axis ends if the longest row would dwarf all others; else undefined.
function outlierLimit(lengths) {
  const [first, second] = [...lengths].sort((a, b) => b - a);
  return lengths.length > 2 && second > 0 && first > 5 * second ? 1.25 * second : undefined;
}

// Writes each bar's value at its end. An arrow marks a bar that the axis cuts off.
const barValues = (stacked, format) => ({
  id: 'barValues',
  afterDatasetsDraw(chart) {
    const {ctx, scales: {x}} = chart;
    const shown = chart.getSortedVisibleDatasetMetas();
    const valueOf = (meta, row) => chart.data.datasets[meta.index].data[row];
    ctx.save();
    Object.assign(ctx, {font: LABEL_FONT, fillStyle: '#1d2733', textBaseline: 'middle'});
    for (const meta of stacked ? shown.slice(-1) : shown) {
      meta.data.forEach((bar, row) => {
        const value = stacked ? sum(shown.map(part => valueOf(part, row))) : valueOf(meta, row);
        if (value === null) return;
        ctx.fillText((value > x.max ? '» ' : '') + format(value),
          x.getPixelForValue(Math.min(value, x.max)) + 4, bar.y);
      });
    }
    ctx.restore();
  },
});

// A row for each name. `series` maps a series' name to one value for each row.
function barChart(parent, names, series, {format = numberText, stacked = false} = {}) {
  const columns = Object.values(series);
  const lengths = names.map((_, row) => (stacked ? sum : largest)(columns.map(data => data[row])));
  const rows = [...names.keys()].sort((a, b) => lengths[b] - lengths[a]).slice(0, MAX_BAR_ROWS)
    .sort((a, b) => a - b);
  const datasets = Object.entries(series).map(([label, data], i) =>
    ({label, data: rows.map(row => data[row]), backgroundColor: colour(i), barPercentage: 1}))
    .filter(set => set.data.some(value => value > 0));
  const max = outlierLimit(lengths);
  const rowHeight = stacked || datasets.length < 2 ? 20 : 15 * datasets.length;
  // Chart.js gives the labels half of the width at most, and clips the rest.
  const letters = Math.max(12, Math.min(40, Math.floor((parent.clientWidth - 104) / 15)));
  addChart(parent, 'bar', {labels: shortNames(rows.map(row => names[row]), letters), datasets}, {
    indexAxis: 'y',
    layout: {padding: {right: 72}},
    scales: {
      x: {stacked, max, position: 'top', beginAtZero: true, bounds: 'data',
          ticks: {maxTicksLimit: 5, maxRotation: 0, includeBounds: false,
                  callback: value => format(value)}},
      y: {stacked, grid: {display: false}, ticks: {autoSkip: false}},
    },
    plugins: {
      legend: {display: datasets.length > 1},
      tooltip: {callbacks: {
        title: ([item]) => names[rows[item.dataIndex]].match(/.{1,48}/gsu) ?? '',
        label: item => `${item.dataset.label}: ${format(item.raw)}`,
      }},
    },
  }, {plugins: [barValues(stacked, format)], height: Math.max(250, 90 + rowHeight * rows.length)});
  if (max !== undefined) parent.append(element('p', {}, '» marks a bar that is cut off.'));
  if (rows.length < names.length) {
    parent.append(element('p', {}, `The ${rows.length} longest of ${names.length} bars.`));
  }
}

// One stacked bar for each of `breakdowns`, which have the same components.
function componentBars(parent, names, breakdowns, format) {
  const series = Object.keys(breakdowns[0] ?? {}).map(key => [key, breakdowns.map(b => b[key])]);
  barChart(parent, names, Object.fromEntries(series), {format, stacked: true});
}

const scaled = (amounts, factor) =>
  Object.fromEntries(Object.entries(amounts).map(([key, amount]) => [key, amount * factor]));

// The whole chip's, by component; the energy is for one sample.
const chipEnergy = run => scaled({
  ...run.energy_by_component_pj,
  host: run.host.energy_pj, bus: run.bus.energy_pj, memory: run.memory.energy_pj,
  ...run.network_energy_pj, leakage: run.leakage_pj,
}, 1 / run.samples);
const chipArea = area => ({...area.by_component_um2, ...area.system_by_component_um2});
