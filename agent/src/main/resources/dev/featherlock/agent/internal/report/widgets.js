'use strict';
// Figures, charts and tables. Every string becomes a text node; nothing here parses markup.

const PATHS = {
  reserved: 'by the thread it is reserved for',
  atomic: 'with an atomic instruction',
  nested: 'already held',
  contended: 'after waiting for a holder',
  jvm: "by the JVM's monitor",
};
/** The buckets' upper bounds in nanoseconds. The last has none. */
const BOUNDS = [3, 4, 5, 6, 7, 8, 9]
  .flatMap(power => [1, 2.5, 5].map(step => step * 10 ** power))
  .concat(1e10, null);
const FIRST_ROWS = 15;

function el(tag, properties, ...children) {
  const { style, ...rest } = properties;
  const node = Object.assign(document.createElement(tag), rest);
  Object.assign(node.style, style);
  node.append(...children);
  return node;
}

const muted = text => el('span', { className: 'muted' }, text);
const count = n => n.toLocaleString('en-US');
const compact = n => n.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

function percent(share) {
  if (share === null) return 'unknown';
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return (100 * share).toFixed(1) + '%';
}

function time(nanos) {
  if (nanos < 0) return `\u2212${time(-nanos)}`;
  const [size, unit] = [[3.6e12, 'h'], [6e10, 'min'], [1e9, 's'], [1e6, 'ms'], [1e3, '\u00b5s']]
    .find(([least]) => nanos >= least) ?? [1, 'ns'];
  return nanos === 0 ? '0' : `${count(Number((nanos / size).toPrecision(3)))} ${unit}`;
}

/** An upper bound on a quantile of some durations. */
function quantile(times, share) {
  let seen = 0;
  const bucket = times.buckets.find(each => (seen += each.count) >= share * times.count);
  return Math.min(bucket?.upToNanos ?? Infinity, times.maxNanos);
}

const packageLength = name => name.replace(/\.class$/, '').lastIndexOf('.') + 1;

/** A class name with its package played down. */
function className(name) {
  const cut = packageLength(name);
  return el('span', {}, muted(name.slice(0, cut)), el('wbr', {}), el('b', {}, name.slice(cut)));
}

function stack(counts) {
  const parts = Object.keys(PATHS).filter(path => counts.paths[path] > 0);
  const title = parts
    .map(path => `${path} ${percent(counts.paths[path] / counts.acquisitions)}`)
    .join(', ');
  return el('div', { className: 'stack', role: 'img', title }, ...parts.map(path => el('i', {
    style: { flex: `${100 * counts.paths[path] / counts.acquisitions} 0 1px`, background: `var(--${path})` },
  })));
}

/** Every bucket, the empty ones too, with its height as a share of the tallest. */
function buckets(times) {
  const tallest = Math.max(...times.buckets.map(bucket => bucket.count));
  return BOUNDS.map(bound => {
    const { count: n = 0, totalNanos = 0 } = times.buckets.find(each => each.upToNanos === bound) ?? {};
    const label = bound === null ? 'more' : time(bound);
    const title = `${bound === null ? 'over 10 s' : 'up to ' + label}: ${count(n)} times, ${time(totalNanos)} in all`;
    return { n, label, title, share: n / tallest };
  });
}

const bar = (bucket, pixels) =>
  el('i', { title: bucket.title, style: { height: `${bucket.n ? Math.max(2, bucket.share * pixels) : 0}px` } });

function spark(times) {
  return el('div', { className: 'spark' }, ...buckets(times).map(bucket => bar(bucket, 19)));
}

function histogram(times) {
  const all = buckets(times);
  const used = all.slice(Math.max(0, all.findIndex(b => b.n) - 1), all.findLastIndex(b => b.n) + 2);
  const step = Math.ceil(used.length / 11);
  return el('div', { className: 'histogram' }, ...used.map((bucket, i) => el('div', { title: bucket.title },
    el('div', { className: 'column' }, bucket.n ? compact(bucket.n) : '', bar(bucket, 96)),
    i % step ? '' : bucket.label)));
}

/**
 * A table that keeps its order and its open rows when it is given new ones.
 * A column has a title, a value(row) to sort by, and perhaps a cell(row) and a style.
 */
class Table {
  constructor({ columns, sortBy, empty, detail }) {
    Object.assign(this, { columns, empty, detail });
    this.node = el('div', {});
    this.sorted = columns.find(column => column.title === sortBy);
    this.descending = true;
    this.open = new Set();
    this.showsAll = false;
  }

  show(rows, filter = '') {
    Object.assign(this, { rows, filter });
    const words = filter.toLowerCase().split(/\s+/);
    const matching = rows.filter(row => words.every(word => row.text.toLowerCase().includes(word)));
    if (matching.length === 0) {
      this.node.replaceChildren(muted(rows.length ? 'Nothing here matches the filter.' : this.empty));
      return this.node;
    }
    matching.sort((a, b) => this.compare(this.sorted.value(a), this.sorted.value(b)));
    const shown = this.showsAll ? matching : matching.slice(0, FIRST_ROWS);
    const more = el('button', { className: 'more', onclick: () => this.change(() => (this.showsAll = true)) },
      `Show all ${count(matching.length)}`);
    this.node.replaceChildren(
      el('div', { className: 'scroll' }, el('table', {},
        el('thead', {}, el('tr', {}, ...this.columns.map(column => this.heading(column)))),
        el('tbody', {}, ...shown.flatMap(row => this.lines(row))))),
      shown.length < matching.length ? more : '');
    return this.node;
  }

  /** What is unknown comes last in either direction. */
  compare(a, b) {
    if (a === null || b === null) return (a === null) - (b === null);
    const order = typeof a === 'string' ? a.localeCompare(b, 'en', { numeric: true }) : a - b;
    return this.descending ? -order : order;
  }

  /** Redraws after a change, and leaves the focus on the button that made it. */
  change(action) {
    const key = document.activeElement?.value;
    action();
    this.show(this.rows, this.filter);
    [...this.node.querySelectorAll('button')].find(button => key && button.value === key)?.focus();
  }

  heading(column) {
    const onclick = () => this.change(() => {
      this.descending = column === this.sorted ? !this.descending : column.style !== 'name';
      this.sorted = column;
    });
    const cell = el('th', { className: column.style ?? '', scope: 'col' },
      el('button', { onclick, value: column.title }, column.title));
    if (column === this.sorted) cell.setAttribute('aria-sort', this.descending ? 'descending' : 'ascending');
    return cell;
  }

  lines(row) {
    const cells = this.columns.map(column =>
      el('td', { className: column.style ?? '' }, (column.cell ?? column.value)(row)));
    if (!this.detail) return [el('tr', {}, ...cells)];
    const isOpen = this.open.has(row.class);
    const onclick = () => this.change(() => this.open.delete(row.class) || this.open.add(row.class));
    const opener = el('button', { className: 'opener', onclick, value: row.class }, ...cells[0].childNodes);
    opener.setAttribute('aria-expanded', isOpen);
    cells[0].append(opener);
    const line = el('tr', {}, ...cells);
    return isOpen
      ? [line, el('tr', { className: 'detail' }, el('td', { colSpan: cells.length }, ...this.detail(row)))]
      : [line];
  }
}
