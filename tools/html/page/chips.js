// The page of `bitfold chips`.
'use strict';

const report = dataOf('report');
const {chips, yield: passed} = report;
const bounds = [
  ...passed.max_loss === null ? [] : [`loses at most ${percentText(passed.max_loss)} from the ` +
    `integer reference's ${percentText(report.top1_reference)}`],
  ...passed.max_error === null ? [] : [`has a relative error of at most ${passed.max_error}`],
];

heading(`${report.model} on ${numberText(chips.length)} chips`,
  `${samplesText(report.samples)} each${provenance(report)}; bitfold ${report.version}`,
  `A chip passes if it ${bounds.join(' and ')}.`);

// Each is [name, key, format, 1 if more is better or else -1, the bound or null].
const measures = [
  ['Top-1', 'top1', percentText, 1,
    passed.max_loss === null ? null : report.top1_reference - passed.max_loss],
  ['Relative error', 'relative_error', figureText, -1, passed.max_error],
].filter(([, key]) => report[key] !== null);

headlineFigures([
  ['Yield', percentText(passed.share),
    `95% interval ${percentText(passed.low)} to ${percentText(passed.high)}`],
  ...measures.flatMap(([name, key, format]) => [
    [`${name}, mean`, format(report[key].mean), `deviation ${format(report[key].deviation)}`],
    [`${name}, median`, format(report[key].median),
      `from ${format(report[key].min)} to ${format(report[key].max)}`]]),
]);

for (const [name, key, format, sign, bound] of measures) {
  const points = [...chips].sort((a, b) => sign * (b[key] - a[key])).map(
    (chip, rank) => ({x: chip[key], y: (rank + 1) / chips.length, chip}));
  const datasets = [['passes', true, 0], ['fails', false, 3]].map(([label, passes, hue]) =>
    ({label, data: points.filter(point => point.chip.passes === passes),
      backgroundColor: colour(hue), pointRadius: 4, clip: 6}));
  if (bound !== null) {
    datasets.push({label: 'bound', data: [{x: bound, y: 0}, {x: bound, y: 1}], showLine: true,
                   borderColor: colour(10), borderDash: [4, 4], borderWidth: 1, pointRadius: 0});
  }
  addChart(card(`${name} of each chip`, 'half'), 'scatter', {datasets}, {
    scales: {
      x: {title: {display: true, text: name.toLowerCase()},
          ticks: {maxTicksLimit: 7, callback: value => format(value)}},
      y: {min: 0, max: 1, title: {display: true, text: 'chips at least this good'},
          ticks: {callback: value => percentText(value)}},
    },
    plugins: {tooltip: {callbacks: {
      label: ({raw}) => `${raw.chip ? `seed ${raw.chip.seed}` : 'bound'}: ${format(raw.x)}`,
    }}},
  });
}

sortableTable(card('Chips'), [
  ['seed', chip => chip.seed, String],
  ['result', chip => chip.passes ? 'passes' : 'fails'],
  ...measures.map(([name, key, format]) => [name.toLowerCase(), chip => chip[key], format]),
  ['wrong outputs', chip => chip.output_mismatches],
  ['energy a sample', chip => chip.total_energy_per_sample_pj, energyText],
  ['OUs', chip => chip.ou_count],
], chips);
configurationCard(report.config);
