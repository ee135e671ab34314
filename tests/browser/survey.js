// What a reader sees on the page, in pixels of the window, for browser_test.py.

const all = (root, selector) => [...root.querySelectorAll(selector)];
const shown = (root, selector) => all(root, selector).filter(e => e.getClientRects().length > 0);

function box(element) {
  const {left, top, right, bottom} = element.getBoundingClientRect();
  return {left, top, right, bottom};
}

function corners(path) {
  const matrix = path.getScreenCTM();
  let x = 0, y = 0;
  const moves = path.getAttribute('d').matchAll(/([Mlhv])(-?\d+) ?(-?\d+)?/g);
  return [...moves].map(([, verb, a, b]) => {
    [x, y] = {M: [+a, +b], l: [x + +a, y + +b], h: [x + +a, y], v: [x, y + +a]}[verb];
    const point = new DOMPoint(x, y).matrixTransform(matrix);
    return [point.x, point.y];
  });
}

function figures() {
  const labels = (figure, selector) =>
    shown(figure, selector).map(e => ({text: e.textContent, ...box(e)}));
  return shown(document, 'figure.chart').map(figure => ({
    section: figure.closest('section')?.id,
    title: figure.querySelector('figcaption')?.textContent ?? '',
    x_title: figure.querySelector('.x-title').textContent,
    y_title: figure.querySelector('.y-title')?.textContent ?? '',
    x_labels: labels(figure, 'text.x'),
    y_labels: labels(figure, 'text.y'),
    depth_labels: labels(figure, 'text:not([class])'),
    mesh: all(figure, '.field .sheet path').flatMap(corners),
    layers: all(figure, '[data-values]').map(layer => ({
      ...layer.dataset,
      field: box(layer.closest('.field')),
      corners: all(layer, 'path:not(.stem)').flatMap(corners),
    })),
  }));
}

// Each line of text in a plot that is tiny, leaves the plot, or lies on another.
function illegible() {
  return shown(document, 'figure.chart').flatMap(figure => {
    const frame = box(figure), lines = [], faults = [], range = new Range();
    const walker = document.createTreeWalker(figure, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      range.selectNodeContents(walker.currentNode);
      for (const rect of range.getClientRects())
        lines.push({node: walker.currentNode, rect});
    }
    lines.forEach(({node, rect: a}, i) => {
      if (a.height < 11 || a.left < frame.left - 1 || a.right > frame.right + 1)
        faults.push(node.data);
      for (const {node: other, rect: b} of lines.slice(0, i))
        if (node != other && Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
            Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1)
          faults.push(`${node.data} on ${other.data}`);
    });
    return faults;
  });
}

// Scrolls to a place that `figures` gave at the top of the page, and says where it is now.
async function reach(y) {
  scrollTo({top: y - innerHeight / 2, behavior: 'instant'});
  await new Promise(requestAnimationFrame);
  return y - scrollY;
}

// The numbers of the answer that lie on two lines.
function brokenNumbers() {
  const range = new Range();
  const texts = all(document, '.answer strong, .answer strong *')
    .flatMap(e => [...e.childNodes]).filter(node => node.data);
  return texts.flatMap(text => [...text.data.matchAll(/\S+/g)].filter(({0: word, index}) => {
    range.setStart(text, index);
    range.setEnd(text, index + word.length);
    return range.getClientRects().length > 1;
  }).map(([word]) => word));
}

// The tables that are wider than their column of a printed page, or break a number to fit it.
function overprinted() {
  const folds = all(document, 'details');
  folds.forEach(fold => fold.open = true);
  const wide = all(document, 'details .scroll').filter(frame =>
    frame.querySelector('tbody tr').getClientRects()[0].width >
      frame.clientWidth / (parseInt(getComputedStyle(frame).columnCount) || 1) + 1 ||
    all(frame, '.narrow td').some(cell =>
      cell.clientHeight > 2 * parseFloat(getComputedStyle(cell).fontSize)));
  folds.forEach(fold => fold.open = false);
  return wide.map(frame => frame.parentNode.querySelector('summary').textContent);
}
