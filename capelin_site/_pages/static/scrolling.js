// A table or an equation that scrolls sideways says so. A number that an edge of its box
// would cut is covered whole, since 1.97 would otherwise read as 1.9.
document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article");
  if (!article) return;
  const NUMBER = /[-−+<>]?\.?\d(?:[\d.,%]|e[-−+]?\d)*/g;
  const covered = window.Highlight ? new Highlight() : new Set();
  CSS.highlights?.set("capelin-cut", covered);
  const coveredIn = new WeakMap();

  function cutBy(box) {
    const left = box.getBoundingClientRect().left + box.clientLeft;
    const edges = [left, left + box.clientWidth];
    return (part) => {
      const span = part.getBoundingClientRect();
      return edges.some((edge) => span.left < edge - 1 && edge + 1 < span.right);
    };
  }

  function* cutNumbers(box, isCut) {
    for (const cell of [...box.querySelectorAll("caption, th, td")].filter(isCut)) {
      const texts = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) {
        for (const { 0: number, index } of texts.currentNode.data.matchAll(NUMBER)) {
          const range = new Range();
          range.setStart(texts.currentNode, index);
          range.setEnd(texts.currentNode, index + number.length);
          if (isCut(range)) yield range;
        }
      }
    }
  }

  function mark(box) {
    const beyond = { left: box.scrollLeft, right: box.scrollWidth - box.clientWidth - box.scrollLeft };
    const sides = Object.keys(beyond).filter((side) => beyond[side] > 1).join(" ");
    if (!sides) delete box.dataset.more;
    else if (sides !== box.dataset.more) box.dataset.more = sides;
    const isCut = cutBy(box);
    // MathJax draws its digits with styles, so they have no text to cover.
    for (const number of box.querySelectorAll("mjx-mn")) number.classList.toggle("capelin-cut", isCut(number));
    coveredIn.get(box)?.forEach((range) => covered.delete(range));
    coveredIn.set(box, sides ? [...cutNumbers(box, isCut)] : []);
    coveredIn.get(box).forEach((range) => covered.add(range));
  }

  // The cue changes the box's size, which an observer of sizes may not do in its own turn.
  const boxOf = new WeakMap();
  const sizes = new ResizeObserver((changes) =>
    requestAnimationFrame(() => new Set(changes.map(({ target }) => boxOf.get(target))).forEach(mark)),
  );
  const onScroll = ({ target }) => mark(target);
  const WIDE = "table, div.math > mjx-container";
  function watch(root) {
    for (const wide of root.matches(WIDE) ? [root] : root.querySelectorAll(WIDE)) {
      const box = wide.parentElement;
      box.addEventListener("scroll", onScroll);
      for (const part of [box, wide]) {
        boxOf.set(part, box);
        sizes.observe(part);
      }
    }
  }

  watch(article);
  new MutationObserver((changes) => {
    for (const { addedNodes } of changes) {
      for (const node of addedNodes) if (node instanceof HTMLElement && node.isConnected) watch(node);
    }
  }).observe(article, { childList: true, subtree: true });
});
