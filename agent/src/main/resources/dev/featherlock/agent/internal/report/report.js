// Draws a report of format version 1.

const CUSTODY = { featherlock: 'Featherlock', mixed: 'Both', eligible: 'JVM, eligible', jvm: 'JVM', unknown: 'Unknown' };
const byId = id => document.getElementById(id);
const place = site => (site.method ? `${site.class}.${site.method}${site.line ? ':' + site.line : ''}` : 'other places');
const unqualified = (text, name) => el('span', { title: text }, text.slice(packageLength(name)));
const shortPlace = site => unqualified(place(site), site.class);
const worstSite = lock => lock.sites.reduce((a, b) => (b.blocked.totalNanos > a.blocked.totalNanos ? b : a));
const number = (title, value, format) => ({ title, value, style: 'number', cell: row => format(value(row)) });

const LOCK = { title: 'Lock', style: 'name', value: row => row.class, cell: row => className(row.class) };
const LINE = { title: 'Source line', style: 'name', value: place,
  cell: site => (site.method ? el('span', {}, className(site.class), place(site).slice(site.class.length)) : place(site)) };
const ACQUISITIONS = number('Acquisitions', row => row.acquisitions, count);
const SERVED = { title: 'Served', value: row => row.paths.reserved / (row.acquisitions || 1), cell: stack };
const LOCALITY = number('Owner locality', row => row.locality, percent);
const BLOCKED = number('Blocked', row => row.blocked.totalNanos, time);
const HELD_BY = { title: 'Monitor', value: row => row.custody,
  cell: row => el('span', { className: `custody ${row.custody}`, title: row.reason }, CUSTODY[row.custody] ?? row.custody) };
const SAVED = number('Saved', row => row.savedNanos, time);

const sitesOf = lock => lock.sites.map(site => ({ ...site, lock: lock.class, text: `${place(site)} ${lock.class}` }));

function lockDetail(lock, sortBy) {
  const facts = [`${CUSTODY[lock.custody]}: ${lock.reason}.`];
  if (lock.revocations !== null) {
    facts.push(`Revocations ${count(lock.revocations)}, inflations ${count(lock.inflations)}, deflations ${count(lock.deflations)}.`);
  }
  if (lock.waited.count) facts.push(`Waits ${count(lock.waited.count)}, for ${time(lock.waited.totalNanos)} in all.`);
  const sites = new Table({ columns: [LINE, ACQUISITIONS, SERVED, LOCALITY, BLOCKED], sortBy, empty: 'No acquisition was seen.' });
  return [el('p', {}, facts.join(' ')), sites.show(sitesOf(lock))];
}

const tables = {
  busiest: new Table({
    columns: [LOCK, ACQUISITIONS, SERVED, LOCALITY, BLOCKED, number('In wait', row => row.waited.totalNanos, time), SAVED, HELD_BY],
    sortBy: 'Acquisitions',
    empty: 'No application code has taken a lock yet.',
    detail: lock => lockDetail(lock, 'Acquisitions'),
  }),
  contended: new Table({
    columns: [
      LOCK,
      { title: 'Most at', value: row => place(worstSite(row)), cell: row => shortPlace(worstSite(row)) },
      BLOCKED,
      number('Times', row => row.blocked.count, count),
      number('Median \u2264', row => quantile(row.blocked, 0.5), time),
      number('99% \u2264', row => quantile(row.blocked, 0.99), time),
      number('Longest', row => row.blocked.maxNanos, time),
      { title: '1 \u00b5s to 10 s', value: row => row.blocked.totalNanos / row.blocked.count, cell: row => spark(row.blocked) },
    ],
    sortBy: 'Blocked',
    empty: 'No thread was seen to block.',
    detail: lock => [histogram(lock.blocked), ...lockDetail(lock, 'Blocked')],
  }),
  stayed: new Table({
    columns: [LOCK, ACQUISITIONS, number('On the jvm path', row => row.paths.jvm, count), { title: 'Why', value: row => row.reason }],
    sortBy: 'Acquisitions',
    empty: 'Every lock seen so far can be taken over.',
  }),
  lines: new Table({
    columns: [LINE, { ...LOCK, value: row => row.lock, cell: row => unqualified(row.lock, row.lock) }, ACQUISITIONS, SERVED, LOCALITY, BLOCKED],
    sortBy: 'Acquisitions',
    empty: 'No application code has taken a lock yet.',
  }),
};

let report = JSON.parse(byId('data').textContent);

function drawHeader() {
  const { jvm, agent, classes } = report;
  document.title = `Locks of ${jvm.program}`;
  byId('program').textContent = jvm.program;
  byId('run').textContent = [
    `PID ${jvm.pid}`,
    `Java ${jvm.version}`,
    `${agent.algorithm}${agent.attached ? ', attached' : ''}`,
    `measured for ${time(report.measuredNanos)}`,
    new Date(report.writtenAt).toLocaleString(),
  ].join(' \u00b7 ');
  byId('method').textContent = `This is an estimate. ${report.saving.method}`;
  byId('notes').textContent = `${report.notes.join(' ')} Featherlock ${agent.version} (storage=${agent.storage}) rewrote `
    + `${count(classes.rewritten)} classes, left ${count(classes.leftAlone)} alone and failed on ${count(classes.failed)}.`;
}

function drawFigures() {
  const { total, saving, measuredNanos } = report;
  const figure = (title, value, note) =>
    el('div', { className: 'figure' }, muted(title), el('strong', {}, value), el('small', {}, note));
  byId('figures').replaceChildren(
    figure('Acquisitions', compact(total.acquisitions), `${compact(total.acquisitions / (measuredNanos / 1e9 || 1))} a second`),
    figure('Owner locality', percent(total.locality), 'same thread as the time before'),
    figure('Blocked', time(total.blocked.totalNanos), `in ${count(total.blocked.count)} contended acquisitions`),
    figure(saving.potential ? 'Could be saved, at best' : 'Time saved, estimated', time(saving.nanos),
      `${percent(saving.nanos / (measuredNanos || 1))} of one processor's time`));
}

function drawFindings() {
  const filterBy = name => {
    byId('filter').value = name;
    drawTables();
    byId('busiest').scrollIntoView({ block: 'center' });
  };
  const items = report.findings.map(({ kind, subject, text }) => el('li', { className: kind },
    kind === 'failed' ? el('b', {}, subject + ': ') : el('button', { onclick: () => filterBy(subject) }, subject), text));
  byId('findings').replaceChildren(...(items.length ? items : [el('li', { className: 'none' },
    'Nothing stands out: no lock blocks threads for long, and no busy one stays with the JVM or keeps changing hands.')]));
}

function drawCharts() {
  const { total } = report;
  const legend = Object.entries(PATHS).map(([path, meaning]) => el('tr', {},
    el('td', {}, el('i', { className: 'swatch', style: { background: `var(--${path})` } }), path),
    el('td', { className: 'muted' }, meaning),
    el('td', { className: 'number' }, count(total.paths[path])),
    el('td', { className: 'number' }, percent(total.paths[path] / (total.acquisitions || 1)))));
  byId('paths').replaceChildren(stack(total), el('table', {}, ...legend));
  byId('blocked').replaceChildren(...(total.blocked.count
    ? [muted(`Acquisitions that took up to each time. The longest took ${time(total.blocked.maxNanos)}.`), histogram(total.blocked)]
    : [muted('No thread was seen to block.')]));
}

function drawTables() {
  const locks = report.locks.map(lock => ({ ...lock, text: [lock.class, lock.reason, ...lock.sites.map(place)].join(' ') }));
  const rows = {
    busiest: locks,
    contended: locks.filter(lock => lock.blocked.count > 0),
    stayed: locks.filter(lock => ['jvm', 'mixed'].includes(lock.custody)),
    lines: locks.flatMap(sitesOf),
  };
  SAVED.title = report.saving.potential ? 'Could save' : 'Saved';
  for (const [id, table] of Object.entries(tables)) {
    byId(id).replaceChildren(table.show(rows[id], byId('filter').value));
  }
}

function draw() {
  drawHeader();
  drawFigures();
  drawFindings();
  drawCharts();
  drawTables();
}

async function refresh() {
  try {
    report = await (await fetch('report.json')).json();
    byId('status').textContent = '';
    draw();
  } catch {
    byId('status').textContent = 'The JVM does not answer; these are the last figures.';
  }
}

const page = document.documentElement.dataset;
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const followSystem = () => (page.theme = prefersDark.matches ? 'dark' : 'light');
followSystem();
prefersDark.onchange = followSystem;
byId('theme').onclick = () => (page.theme = page.theme === 'dark' ? 'light' : 'dark');
byId('refresh').hidden = page.live !== 'true';
byId('refresh').onclick = refresh;
byId('filter').oninput = drawTables;
draw();
