// Draws a report of format version 1.

const CUSTODY = { featherlock: 'Featherlock', mixed: 'Both', eligible: 'JVM, eligible', jvm: 'JVM', unknown: 'Unknown' };
const byId = id => document.getElementById(id);
const place = site => (site.method ? `${site.class}.${site.method}${site.line ? ':' + site.line : ''}` : 'other places');
const unqualified = (text, name) => el('span', { title: text }, text.slice(packageLength(name)));
const shortPlace = site => unqualified(place(site), site.class);
const worstSite = lock => lock.sites.reduce((a, b) => (b.blocked.totalNanos > a.blocked.totalNanos ? b : a));
const number = (title, value, format) => ({ title, value, style: 'number', cell: row => format(value(row)) });

/** Older reports have neither `sampled` nor `causedSampled`. */
const marked = (text, sampled) => (sampled
  ? el('span', { title: 'Wholly or partly an estimate from samples' }, text, ' ', el('small', { className: 'muted' }, 'sampled')) : text);

const LOCK = { title: 'Lock', style: 'name', value: row => row.class, cell: row => className(row.class) };
const LINE = { title: 'Source line', style: 'name', value: place,
  cell: site => (site.method ? el('span', {}, className(site.class), place(site).slice(site.class.length)) : place(site)) };
const ACQUISITIONS = number('Acquisitions', row => row.acquisitions, count);
const SERVED = { title: 'Served', value: row => row.paths.reserved / (row.acquisitions || 1), cell: stack };
const LOCALITY = number('Owner locality', row => row.locality, percent);
const BLOCKED = { ...number('Blocked', row => row.blocked.totalNanos), cell: row => marked(time(row.blocked.totalNanos), row.sampled) };
const HELD_BY = { title: 'Monitor', value: row => row.custody,
  cell: row => el('span', { className: `custody ${row.custody}`, title: row.reason }, CUSTODY[row.custody] ?? row.custody) };
const SAVED = number('Saved', row => row.savedNanos, time);

const CAUSED = { ...number('Caused', row => row.causedNanos), cell: row => marked(time(row.causedNanos), row.causedSampled) };
const SITES_LOCK = { ...LOCK, value: row => row.lock, cell: row => el('span', { title: row.lock }, row.shortLock) };

const sitesOf = lock => lock.sites.map(site => ({
  ...site,
  lock: site.lock ?? lock.class,
  shortLock: site.lock ? site.lock.split('.').slice(-2).join('.') : lock.class.slice(packageLength(lock.class)),
  text: `${place(site)} ${lock.class} ${site.lock ?? ''}`,
}));

const sum = (rows, value) => rows.reduce((total, row) => total + value(row), 0);

function sumOfTimes(all) {
  const buckets = BOUNDS.map(upToNanos => {
    const same = all.flatMap(times => times.buckets).filter(bucket => bucket.upToNanos === upToNanos);
    return { upToNanos, count: sum(same, bucket => bucket.count), totalNanos: sum(same, bucket => bucket.totalNanos) };
  });
  return {
    count: sum(all, times => times.count),
    totalNanos: sum(all, times => times.totalNanos),
    maxNanos: Math.max(...all.map(times => times.maxNanos)),
    buckets: buckets.filter(bucket => bucket.count),
  };
}

/** Plain objects get a row for each field. What no site has a share of stays with the rest. */
function byField(lock) {
  const fields = [...new Set(lock.sites.map(site => site.lock))];
  if (lock.class !== 'java.lang.Object' || !fields.some(Boolean)) return [lock];
  return fields.map((field, i) => {
    const sites = lock.sites.filter(site => site.lock === field);
    const acquisitions = sum(sites, site => site.acquisitions);
    const isRest = fields.includes(null) ? field === null : fields.length === 1 && i === 0;
    return {
      ...lock,
      class: field ?? lock.class,
      sites,
      acquisitions,
      paths: Object.fromEntries(Object.keys(PATHS).map(path => [path, sum(sites, site => site.paths[path])])),
      locality: acquisitions ? 1 - sum(sites, site => site.handovers) / acquisitions : null,
      blocked: sumOfTimes(sites.map(site => site.blocked)),
      sampled: sites.some(site => site.sampled),
      savedNanos: Math.round(lock.savedNanos * acquisitions / (lock.acquisitions || 1)),
      ...(isRest ? {} : { waited: { count: 0, totalNanos: null }, revocations: null }),
    };
  });
}

function lockDetail(lock, sortBy) {
  const facts = [`${CUSTODY[lock.custody]}: ${lock.reason}.`];
  if (lock.revocations !== null) {
    facts.push(`Revocations ${count(lock.revocations)}, inflations ${count(lock.inflations)}, deflations ${count(lock.deflations)}.`);
  }
  if (lock.waited.count) facts.push(`Waits ${count(lock.waited.count)}, for ${time(lock.waited.totalNanos)} in all.`);
  const sites = new Table({ columns: [LINE, ACQUISITIONS, SERVED, LOCALITY, BLOCKED, CAUSED], sortBy, empty: 'No acquisition was seen.' });
  return [el('p', {}, facts.join(' ')), sites.show(sitesOf(lock))];
}

const tables = {
  culprits: new Table({ columns: [LINE, SITES_LOCK, CAUSED, BLOCKED], sortBy: 'Caused', empty: 'Nobody was seen to keep a thread waiting.' }),
  busiest: new Table({
    columns: [LOCK, ACQUISITIONS, SERVED, LOCALITY, BLOCKED, number('In wait', row => row.waited.totalNanos, nanos => (nanos === null ? 'unknown' : time(nanos))), SAVED, HELD_BY],
    sortBy: 'Acquisitions',
    empty: 'No application code has taken a lock yet.',
    detail: lock => lockDetail(lock, 'Acquisitions'),
  }),
  contended: new Table({
    columns: [
      LOCK,
      { title: 'Waited most at', value: row => place(worstSite(row)), cell: row => shortPlace(worstSite(row)) },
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
    columns: [LINE, SITES_LOCK, ACQUISITIONS, SERVED, LOCALITY, BLOCKED],
    sortBy: 'Acquisitions',
    empty: 'No application code has taken a lock yet.',
  }),
};

const SIDES = ['holders', 'waiters'];
let flameSide = SIDES[0];
let report = JSON.parse(byId('data').textContent);

function drawHeader() {
  const { jvm, agent, classes } = report;
  document.title = `Locks of ${jvm.program}`;
  byId('program').textContent = jvm.program;
  byId('run').textContent = [
    `PID ${jvm.pid}`,
    `Java ${jvm.version}`,
    `${agent.algorithm}${agent.attached ? ', attached' : ''}`,
    `${report.windowed ? 'a window of' : 'measured for'} ${time(report.measuredNanos)}`,
    new Date(report.writtenAt).toLocaleString(),
  ].join(' \u00b7 ');
  byId('method').textContent = [
    `This is an estimate: a gain of ${time(report.saving.gainedNanos)}, less`,
    `${Object.entries(report.saving.lostNanos).map(([cause, nanos]) => `${time(nanos)} for ${cause}`).join(', ')}.`,
    report.saving.method,
    ...report.saving.doubts,
  ].join(' ');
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
    figure('Blocked', time(total.blocked.totalNanos), `in ${count(total.blocked.count)} waits for a lock${total.sampled ? ', some of them sampled' : ''}`),
    figure(saving.nanos < 0 ? (saving.potential ? 'Would be lost' : 'Time lost, estimated')
      : (saving.potential ? 'Could be saved, at best' : 'Time saved, estimated'), time(Math.abs(saving.nanos)),
    saving.trusted ? `${percent(Math.abs(saving.nanos) / (measuredNanos || 1))} of one processor's time`
      : `Not to be trusted. ${saving.doubts[0]}`));
}

function drawWaits() {
  byId('now').hidden = report.stalls.length === 0;
  byId('stalls').replaceChildren(...report.stalls.map(stallCard));
  for (const side of SIDES) byId(side).setAttribute('aria-pressed', side === flameSide);
  byId('flames').replaceChildren(flameGraph(report.stacks[flameSide]));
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
  const locks = report.locks.flatMap(whole => byField(whole).map(lock => ({ ...lock, whole })))
    .map(lock => ({ ...lock, text: [lock.whole.class, lock.class, lock.reason, ...lock.sites.map(place)].join(' ') }));
  const rows = {
    culprits: locks.flatMap(sitesOf).filter(site => site.causedNanos > 0),
    busiest: locks.filter(lock => lock.acquisitions > 0),
    contended: locks.filter(lock => lock.blocked.count > 0),
    stayed: locks.filter(lock => lock.acquisitions > 0 && ['jvm', 'mixed'].includes(lock.custody)),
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
  drawWaits();
  drawCharts();
  drawTables();
}

/** A window is answered once it has passed, so an answer may be overtaken by a later request's. */
let latestRequest = 0;

async function refresh() {
  const request = ++latestRequest;
  const seconds = byId('window').value;
  byId('status').textContent = seconds ? `Measuring for ${seconds} s\u2026` : '';
  try {
    const answer = await (await fetch(seconds ? `report.json?seconds=${seconds}` : 'report.json')).json();
    if (request !== latestRequest) return;
    report = answer;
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
byId('refresh').hidden = byId('window').hidden = page.live !== 'true';
byId('refresh').onclick = byId('window').onchange = refresh;
if (report.windowed) {
  const seconds = Math.max(1, Math.round(report.measuredNanos / 1e9));
  byId('window').append(new Option(`The next ${seconds} s`, seconds, true, true));
}
for (const side of SIDES) {
  byId(side).onclick = () => {
    flameSide = side;
    drawWaits();
  };
}
byId('filter').oninput = drawTables;
draw();
