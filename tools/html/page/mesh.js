// The cards of a run on a mesh: its floor plan, what is busy, and when each task works.
'use strict';

function drawn(tag, attributes, tip) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  if (tip) made.appendChild(drawn('title', {})).append(tip);
  return made;
}

function drawnText(text, attributes, tip) {
  const made = drawn('text', attributes, tip);
  made.append(text);
  return made;
}

// From pale yellow through orange to dark red, so that it also reads in grey.
const loadColour = load => `hsl(${55 - 60 * load} 90% ${88 - 52 * load}%)`;
const UNUSED_COLOUR = '#e4e7eb';
const swatch = (background, text) =>
  [element('span', {className: 'swatch', style: `background: ${background}`}), text];

// A cluster's square is TILE wide. Its router is at the top left, and its links run along the edges.
const TILE = 100;

function drawCluster(plan, report, cluster, number) {
  const [x, y] = [cluster.column * TILE + 24, cluster.row * TILE + 24];
  const tasks = report.mesh.tasks.filter(task => task.cluster === number).map(task => task.name);
  plan.append(drawn('rect', {x, y, width: 64, height: 64, rx: 3, fill: '#fff', stroke: '#b8c0ca'},
    `Cluster ${number}: ${withPrefix(cluster.sram_used_bytes, 'B')} of SRAM used\n` +
    `Tasks: ${tasks.join(', ') || 'none'}`));
  const size = report.config.mesh.cluster_pes;
  const side = Math.ceil(Math.sqrt(size));
  const step = 48 / side;
  for (let i = 0; i < size && number * size + i < report.mesh.pe_count; i++) {
    const pe = report.mesh.pes[number * size + i];
    const holds = !pe ? 'empty' : `load ${percentText(pe.load)}\n` +
      pe.layers.map(layer => report.layers[layer].name).join(', ');
    plan.append(drawn('rect', {
      class: pe ? 'pe' : '', x: x + 3 + i % side * step, y: y + 3 + Math.floor(i / side) * step,
      width: step * 0.9, height: step * 0.9, fill: pe ? loadColour(pe.load) : UNUSED_COLOUR,
    }, `PE ${number * size + i}: ${holds}`));
  }
  [['Vector unit', cluster.vector_load], ['Gather engine', cluster.gather_load],
   ['Bus', cluster.bus_load]].forEach(([name, load], i) => plan.append(drawn('circle',
    {cx: x + 57, cy: y + 10 + 16 * i, r: 4.5, fill: load > 0 ? loadColour(load) : UNUSED_COLOUR},
    `${name} of cluster ${number}: load ${percentText(load)}`)));
  plan.append(drawnText(number, {x: x + 3, y: y + 61, 'font-size': 10, fill: '#5a6675'}));
}

function floorPlanCard(report) {
  const {mesh} = report;
  const rows = mesh.clusters.at(-1).row + 1;
  const plan = drawn('svg', {class: 'plan', role: 'img', 'aria-label': 'Floor plan',
                             viewBox: `-50 -4 ${mesh.columns * TILE + 50} ${rows * TILE}`});
  plan.style.maxWidth = `${mesh.columns * 200 + 100}px`;
  const placeOf = name => {
    if (name === 'port') return [-24, 10];
    const number = Number(name.match(/\d+/)[0]);
    const row = Math.floor(number / mesh.columns);
    const column = row % 2 ? mesh.columns - 1 - number % mesh.columns : number % mesh.columns;
    const inset = name.startsWith('cluster') ? 28 : 10;
    return [column * TILE + inset, row * TILE + inset];
  };
  // Each direction keeps to its right.
  for (const link of mesh.links) {
    const [[x1, y1], [x2, y2]] = [placeOf(link.from), placeOf(link.to)];
    const length = Math.hypot(x2 - x1, y2 - y1);
    const [dx, dy] = [2.6 * (y1 - y2) / length, 2.6 * (x2 - x1) / length];
    plan.append(drawn('line', {
      class: 'link', x1: x1 + dx, y1: y1 + dy, x2: x2 + dx, y2: y2 + dy,
      stroke: loadColour(link.load), 'stroke-width': 4.4,
    }, `From ${link.from} to ${link.to}: load ${percentText(link.load)}`));
  }
  for (let router = 0; router < rows * mesh.columns; router++) {
    const [cx, cy] = placeOf(`router${router}`);
    plan.append(drawn('circle', {cx, cy, r: 6.5, fill: '#7b8794'}, `Router ${router}`));
  }
  plan.append(drawn('rect', {x: -48, y: 1, width: 30, height: 18, rx: 3, fill: '#7b8794'}),
    drawnText('port', {x: -33, y: 13, 'font-size': 10, fill: '#fff', 'text-anchor': 'middle'}));
  mesh.clusters.forEach((cluster, number) => drawCluster(plan, report, cluster, number));
  card('Floor plan: the load of every part in the steady state').append(
    element('p', {}, 'Squares are PEs. The three dots are a cluster\'s vector unit, gather engine ' +
      'and bus. Each direction of a link keeps to its right. Point at a part for its figures.'),
    element('p', {}, 'Load:', ...swatch(UNUSED_COLOUR, 'unused'),
      ...[0, 0.25, 0.5, 0.75, 1].flatMap(load => swatch(loadColour(load), `${100 * load}%`))), plan);
}

function timelineCard(report) {
  const {tasks} = report.mesh;
  const [rowHeight, left, width, top] = [14, 210, 960, 22];
  const end = largest(tasks.map(task => task.passes.at(-1)[1]));
  const xOf = cycle => left + width * cycle / end;
  const height = top + rowHeight * tasks.length;
  const chart = drawn('svg', {class: 'timeline', role: 'img', 'aria-label': 'Timeline',
                              viewBox: `0 0 ${left + width + 30} ${height}`, 'font-size': 11});
  const cyclesInUs = 1e3 * report.config.clock_ghz;
  const decade = 10 ** Math.floor(Math.log10(end / cyclesInUs / 4));
  const tickUs = decade * [1, 2, 5, 10].find(factor => end / cyclesInUs / (decade * factor) < 9);
  for (let tick = 0; tick * tickUs * cyclesInUs <= end; tick++) {
    const x = xOf(tick * tickUs * cyclesInUs);
    chart.append(drawn('line', {x1: x, x2: x, y1: top - 4, y2: height, stroke: '#dfe3e8'}),
      drawnText(timeText(tick * tickUs), {x, y: 12, fill: '#5a6675', 'text-anchor': 'middle'}));
  }
  const labels = shortNames(tasks.map(task => task.name), 30);
  tasks.forEach((task, row) => {
    const y = top + rowHeight * row;
    chart.append(drawnText(labels[row], {
      x: left - 8, y: y + 10, 'text-anchor': 'end', fill: task.layers.length ? '#1d2733' : '#7b8794',
    }, `${task.name}: ${task.ops.join(', ')}`));
    // Neighbouring passes overlap, so they take turns in the upper and the lower half.
    task.passes.forEach(([first, last], pass) => chart.append(drawn('rect', {
      class: 'pass', x: xOf(first), y: y + 1 + pass % 2 * 5, height: 7, fill: colour(pass),
      width: Math.max(1, xOf(last) - xOf(first)),
    }, `${task.name}: cycles ${numberText(first)} to ${numberText(last)}`)));
  });
  const samples = tasks[0].passes.flatMap((_, pass) => swatch(colour(pass), `pass ${pass}`));
  card('Timeline: when each task works on the first passes').append(
    element('p', {}, 'A pass is one sample, or 256 rows for a matrix. Tasks without a layer are ' +
      'named in grey.', ...samples), element('div', {className: 'scroll'}, chart));
}

function peTimeCard(report) {
  const {mesh, run, layers} = report;
  const pesOf = layers.map(() => []);
  for (const pe of mesh.pes) pe.layers.forEach(layer => pesOf[layer].push(pe));
  const share = key => pesOf.map(pes => sum(pes.map(pe => pe[key])) / (pes.length * run.cycles || 1));
  barChart(card('The time of each layer\'s PEs, over the whole run', 'half'),
    layers.map(layer => layer.name),
    {working: share('working_cycles'), starved: share('starved_cycles'),
     blocked: share('blocked_cycles')},
    {format: value => `${Math.round(100 * value)}%`, stacked: true});
}

function meshCards(report) {
  const {mesh, run} = report;
  const busy = card(`The bottleneck is ${run.bottleneck.name}`, 'half');
  busy.append(element('p', {}, `Raise ${run.bottleneck.key} to relieve it. The chart shows the ` +
    'load of the busiest part of each kind.'));
  barChart(busy, mesh.busiest.map(part => part.kind === 'pe' ? 'PE' : part.kind.replace('_', ' ')),
    {load: mesh.busiest.map(part => part.load)}, {format: percentText});
  peTimeCard(report);
  floorPlanCard(report);
  timelineCard(report);
}
