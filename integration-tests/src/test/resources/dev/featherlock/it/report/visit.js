// Uses the page as a reader would, and leaves what it saw in place of the document.
(() => {
  const one = selector => document.querySelector(selector);
  const texts = selector => [...document.querySelectorAll(selector)].map(node => node.textContent);
  const locks = () => texts('#busiest .opener');
  const background = () => getComputedStyle(document.body).backgroundColor;
  const filter = text => {
    one('#filter').value = text;
    one('#filter').dispatchEvent(new Event('input'));
  };
  const seen = { program: one('h1').textContent, locks: locks(), stayed: texts('#stayed tbody tr') };
  seen.contended = texts('#contended .opener');
  seen.bars = document.querySelectorAll('#blocked i').length;
  one('#busiest [value=Acquisitions]').click();
  seen.ascending = locks();
  seen.images = document.images.length;
  filter('BASKET');
  seen.filtered = locks();
  one('#busiest .opener').click();
  seen.lines = texts('#busiest .detail tbody .name');
  filter('no such lock');
  seen.unmatched = one('#busiest').textContent;
  seen.backgrounds = [background()];
  one('#theme').click();
  seen.backgrounds.push(background());
  seen.fetched = performance.getEntriesByType('resource').length;
  document.body.textContent = `SEEN:${encodeURIComponent(JSON.stringify(seen))}:END`;
})();
