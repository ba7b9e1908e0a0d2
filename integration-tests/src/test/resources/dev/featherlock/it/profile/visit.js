// Uses the parts of the live page that tell who waits for whom, and leaves what it saw.
(async () => {
  const one = selector => document.querySelector(selector);
  const texts = selector => [...document.querySelectorAll(selector)].map(node => node.textContent).join('|');
  const seen = { holders: texts('#stalls .holder b'), stalls: texts('#stalls h3'), stacks: texts('#stalls .holder pre') };
  seen.culprits = texts('#culprits tbody tr');
  seen.contended = texts('#contended .opener');
  seen.sampled = texts('#contended tbody tr').split('|').filter(row => row.includes('sampled')).join('|');
  seen.holderFrames = texts('#flames button');
  one('#waiters').click();
  seen.waiterFrames = texts('#flames button');
  one('#flames .lock').click();
  seen.zoomed = texts('#flames button');
  seen.images = document.images.length;
  one('#window').value = '1';
  await one('#window').onchange();
  seen.run = one('#run').textContent;
  seen.windowCulprits = texts('#culprits');
  document.body.textContent = `SEEN:${encodeURIComponent(JSON.stringify(seen))}:END`;
})();
