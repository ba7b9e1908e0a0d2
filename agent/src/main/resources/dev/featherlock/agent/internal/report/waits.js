// Who waits for whom: the stalls of the moment, and the flame graph.

const NARROWEST_SHARE = 0.002;

function stallCard(stall) {
  const frames = party => el('pre', {}, party.stack.map(frame => `at ${frame}`).join('\n'));
  const waiter = party => {
    const line = [el('b', {}, party.name), ` has waited ${time(party.nanos)}`];
    return party.stack.length
      ? el('details', {}, el('summary', {}, ...line), frames(party))
      : el('div', {}, ...line);
  };
  const unlisted = stall.threads - stall.waiters.length;
  return el('div', { className: stall.deadlock ? 'stall deadlock' : 'stall' },
    el('h3', {}, stall.deadlock ? 'Deadlock on ' : '', className(stall.class), muted(` ${count(stall.threads)} waiting`)),
    el('div', { className: 'pair' },
      el('div', { className: 'holder' }, ...(stall.holder
        ? ['Held by ', el('b', {}, stall.holder.name), frames(stall.holder)]
        : [muted('No one holder is known: readers have it, it is a stamped lock, or it is just changing hands.')])),
      el('div', { className: 'waiters' }, ...stall.waiters.map(waiter), unlisted ? muted(`and ${count(unlisted)} more`) : '')));
}

/** Stacks merged into a tree, by their frames from the outermost. */
function flameTree(stacks) {
  const root = { name: 'all', nanos: 0, children: new Map() };
  for (const { frames, nanos } of stacks) {
    let node = root;
    node.nanos += nanos;
    for (const name of frames) {
      if (!node.children.has(name)) node.children.set(name, { name, nanos: 0, children: new Map(), parent: node });
      node = node.children.get(name);
      node.nanos += nanos;
    }
  }
  return root;
}

/** Callers are above their callees. A click on a frame makes it the top; one on the top goes back. */
function flameGraph(stacks) {
  const root = flameTree(stacks);
  const graph = el('div', { className: 'flames' });
  const box = (node, top) => {
    const kind = node.name.startsWith('[') ? 'lock' : /^(java|jdk|sun)\./.test(node.name) ? 'jdk' : 'own';
    const label = kind === 'lock' ? node.name : node.name.split('.').slice(-2).join('.');
    const below = [...node.children.values()]
      .filter(child => child.nanos >= NARROWEST_SHARE * top.nanos)
      .sort((a, b) => b.nanos - a.nanos);
    return el('div', { style: { width: node === top ? '100%' : `${100 * node.nanos / node.parent.nanos}%` } },
      el('button', {
        className: kind,
        title: `${node.name}: ${time(node.nanos)}, ${percent(node.nanos / root.nanos)}`,
        onclick: () => show(node === top ? root : node),
      }, label),
      el('div', { className: 'callees' }, ...below.map(child => box(child, top))));
  };
  const show = top => graph.replaceChildren(root.nanos ? box(top, top) : muted('No thread was seen to block.'));
  show(root);
  return graph;
}
