// The page of `bitfold compare`.
'use strict';

const report = dataOf('report');
const {schemes, schemes_with_savings: saving, ablation} = report;
const everyEntry = [...schemes, ...saving, ...ablation];
const namesOf = entries => entries.map(entry => entry.name);
const timesText = factor => `${numberText(Number(factor.toPrecision(3)))}×`;
const energyOf = entry => entry.run.total_energy_per_sample_pj;
const timeOf = entry => entry.run.latency_us;
const areaOf = entry => entry.area.chip_um2;

heading(`${report.model}: the schemes compared`,
  `Sparsity ${report.config.sparsity}, ${samplesText(everyEntry[0].run.samples)}` +
  `${provenance(report)}; bitfold ${report.version}`,
  'Each scheme is shown as published, and with the savings that are open to all: the inner loop ' +
  'and zero skipping. Figures are for the whole chip.',
  estimateText(everyEntry.map(entry => technologyText(entry.config)),
    everyEntry.map(entry => entry.run.assumed_energy_share),
    everyEntry.map(entry => entry.area.assumed_share)));

// Under --area, a scheme may fit in one of the two ways only.
const bothWays = valueOf => ({
  'as published': schemes.map(valueOf),
  'with savings': schemes.map(({name}) => saving.filter(e => e.name === name).map(valueOf)[0] ?? null),
});
const {topology, area_mm2: areaMm2} = report.config.chip;
if (topology === 'mesh' || areaMm2 > 0) {
  const pace = card(`Samples a second${areaMm2 > 0 ? ` in ${areaText(areaMm2 * 1e6)}` : ''}`);
  barChart(pace, namesOf(schemes), bothWays(entry => entry.run.samples_per_s), {format: figureText});
  const missing = new Set(report.too_large?.map(e => `${e.name} (${areaText(e.needed_mm2 * 1e6)})`));
  if (missing.size) pace.append(element('p', {}, `Too large: ${[...missing].join(', ')}.`));
}
barChart(card('Energy for one sample', 'third'), namesOf(schemes), bothWays(energyOf),
  {format: energyText});
barChart(card('Time for one sample', 'third'), namesOf(schemes), bothWays(timeOf),
  {format: timeText});
barChart(card('Area', 'third'), namesOf(schemes), {area: schemes.map(areaOf)}, {format: areaText});

for (const [title, name, valueOf, format] of [['Time', 'time for one sample', timeOf, timeText],
                                              ['Area', 'area', areaOf, areaText]]) {
  paretoChart(card(`${title} against energy, with savings`, 'half'),
    saving.map(entry => ({name: entry.name, x: valueOf(entry), y: energyOf(entry)})),
    {name, sign: 1, format}, {name: 'energy for one sample', sign: 1, format: energyText});
}
componentBars(card('Energy by component for one sample, with savings', 'half'), namesOf(saving),
  saving.map(({run}) => chipEnergy(run)), energyText);
componentBars(card('Area by component', 'half'), namesOf(schemes),
  schemes.map(({area}) => chipArea(area)), areaText);
barChart(card('From dense to bitfold, one step at a time, relative to dense', 'half'),
  namesOf(ablation), {
    energy: ablation.map(entry => entry.relative_energy),
    time: ablation.map(entry => entry.relative_time),
    area: ablation.map(entry => entry.relative_area),
  }, {format: timesText});
barChart(card('The paper\'s metric, 1 / (CCQ × energy in the PEs), relative to paper', 'half'),
  namesOf(schemes), bothWays(entry => entry.relative_performance), {format: timesText});

const accuracyColumn = ['top-1 (95% interval)', entry => entry.run.top1,
  (top1, {run}) => `${percentText(top1)} (${intervalText(run)})`];
for (const [title, entries] of [['As published', schemes], ['With savings', saving],
                                ['One step at a time', ablation]]) {
  sortableTable(card(title), [
    ['name', entry => entry.name],
    ['energy a sample', energyOf, energyText],
    ['time a sample', timeOf, timeText],
    ['area', areaOf, areaText],
    ...everyEntry[0].run.top1 === null ? [] : [accuracyColumn],
    ['samples/s', entry => entry.run.samples_per_s, figureText],
    ['power', entry => entry.run.power_mw, powerText],
    ['TOPS', entry => entry.run.tops, figureText],
    ['TOPS/W', entry => entry.run.tops_per_w, figureText],
    ['TOPS/mm²', entry => entry.run.tops_per_mm2, figureText],
    ['cells a weight', entry => entry.mapping.cells_per_weight, figureText],
    ['PEs', entry => entry.mapping.pes],
    ['OUs', entry => entry.mapping.ou_count],
    ['crossbars', entry => entry.mapping.crossbars],
    ['index bits', entry => entry.mapping.index_bits],
    ['CCQ', entry => entry.mapping.ccq],
    ['paper\'s metric', entry => entry.relative_performance, timesText],
    ['mismatches', entry => entry.run.mismatches],
    ['float error', entry => entry.run.float_error, percentText],
  ], entries);
}
