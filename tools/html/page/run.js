// The page of `bitfold run`.
'use strict';

const report = dataOf('report');
const {config, mapping, area, run, layers} = report;
const names = layers.map(layer => layer.name);
const perSample = 1 / run.samples;

heading(`${report.model} on ${config.name}`,
  `Mapper ${config.mapper}, sparsity ${config.sparsity}, OU ${config.ou.height} × ` +
  `${config.ou.width}, ${config.adc.bits}-bit ADC; ${samplesText(run.samples)} at the ` +
  `${report.level} level${provenance(report)}; bitfold ${report.version}`,
  estimateText([technologyText(config)], [run.assumed_energy_share], [area.assumed_share]));

const errorText = error => `${figureText(100 * error)}%`;
const floatText = run.top1_float === null ? '' : `; float model ${percentText(run.top1_float)}`;
headlineFigures([
  ['Energy', energyText(run.total_energy_per_sample_pj),
    `a sample; ${energyText(run.energy_per_sample_pj)} in the PEs`],
  ['Time', timeText(run.latency_us),
    `${report.mesh ? 'the first' : 'a'} sample; ${figureText(run.samples_per_s)} samples/s`],
  ['Area', areaText(area.chip_um2), `${areaText(area.total_um2)} in ` +
    `${numberText(report.mesh?.pe_count ?? mapping.pes)} PEs`],
  ['Top-1 accuracy', ...run.top1 === null ? ['-', 'no labels were given'] :
    [percentText(run.top1), `95% interval ${intervalText(run)}${floatText}`]],
  ['Mismatches', run.mismatches === null ? 'not checked' : numberText(run.mismatches),
    'against the integer reference'],
  ['Float error', ...run.float_error === null ? ['-', 'not measured'] :
    [errorText(run.float_error), 'against the float model']],
  ['Power', powerText(run.power_mw), 'the whole chip, on average'],
  ['TOPS/W', figureText(run.tops_per_w), 'a MAC is two operations'],
  ['TOPS/mm²', figureText(run.tops_per_mm2), `${figureText(run.tops)} TOPS in all`],
  ['Cells a weight', figureText(mapping.cells_per_weight), 'index cells included'],
  ['OUs', numberText(mapping.ou_count), `${percentText(mapping.compression)} of dense`],
]);

breakdownChart(card('Energy by component', 'half'), chipEnergy(run), energyText);
breakdownChart(card('Area by component', 'half'), chipArea(area), areaText);

if (report.mesh) meshCards(report);

const plane = dataOf('plane');
if (plane) planeCard(plane, config);

componentBars(card('Energy in the PEs by layer, for one sample', 'half'), names,
  layers.map(layer => scaled(layer.energy_by_component_pj, perSample)), energyText);
barChart(card('Cycles by layer, for one sample', 'half'), names,
  {cycles: layers.map(layer => layer.cycles * perSample)},
  {format: cycles => numberText(Math.round(cycles))});
barChart(card('OUs by layer', run.mismatches > 0 ? 'half' : ''), names, {
  [config.mapper]: layers.map(layer => layer.ou_count),
  'if dense': layers.map(layer => layer.dense_ou_count),
});
if (run.mismatches > 0) {
  barChart(card('Error of the sums by layer, relative to the integer reference', 'half'), names,
    {error: layers.map(layer => layer.relative_error)},
    {format: share => `${numberText(100 * share)}%`});
}

if (run.error_sources?.length) {
  barChart(card(`Layers that cause the most error, by ${run.error_sources[0].cause}`, 'half'),
    run.error_sources.map(source => source.layer),
    {error: run.error_sources.map(source => source.error)}, {format: errorText});
}
if (report.outputs.length > 1 && run.float_error !== null) {
  barChart(card('Error against the float model, by output', 'half'),
    report.outputs.map(output => output.name),
    {error: report.outputs.map(output => output.float_error)}, {format: errorText});
}

sortableTable(card('Layers'), [
  ['layer', layer => layer.name],
  ['K', layer => layer.rows],
  ['N', layer => layer.cols],
  ['weight bits', layer => layer.weight_bits],
  ['input bits', layer => layer.input_bits],
  ['zero bits', layer => layer.zero_bit_ratio, percentText],
  ['OUs', layer => layer.ou_count],
  ['of dense', layer => layer.compression, percentText],
  ['CCQ', layer => layer.ccq],
  ['index bits', layer => layer.index_bits],
  ['cells a weight', layer => layer.cells_per_weight, figureText],
  ['cycles a sample', layer => layer.cycles * perSample],
  ['PE energy a sample', layer => layer.energy_pj * perSample, energyText],
  ['mismatches', layer => layer.mismatches],
], layers);
configurationCard(config);
