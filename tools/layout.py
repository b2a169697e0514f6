"""Faults of layout in an open page."""

from playwright.sync_api import Page

_LABELS = """
  const drawings = [...document.querySelectorAll("article svg")]
    .filter((svg) => !svg.parentElement.closest("svg") && svg.checkVisibility());
  const labels = (svg) => [...svg.querySelectorAll("text")].filter(
    (text) => text.textContent.trim() && text.checkVisibility({opacityProperty: true}));
"""

# A line of text has room above and below its letters. Slanted labels are left to the eye.
_OVERLAPS = """
  return drawings.flatMap((svg) => {
    const boxes = labels(svg).flatMap((text) => {
      const {a, b} = text.getScreenCTM(), r = text.getBoundingClientRect();
      if (Math.abs(a) > 0.01 && Math.abs(b) > 0.01) return [];
      const room = 0.2 * Math.min(r.width, r.height, 16);
      const [x, y] = Math.abs(b) > 0.01 ? [room, 0.5] : [0.5, room];
      return [{text, left: r.left + x, right: r.right - x, top: r.top + y, foot: r.bottom - y}];
    });
    return boxes.flatMap((p, i) => boxes.slice(i + 1)
      .filter((q) => p.left < q.right && q.left < p.right && p.top < q.foot && q.top < p.foot)
      .map((q) => `${p.text.textContent} / ${q.text.textContent}`));
  });
"""

_CUT_OFF = """
  const outside = drawings.flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    return labels(svg).filter((text) => {
      const r = text.getBoundingClientRect();
      return r.left < frame.left - 2 || r.right > frame.right + 2
        || r.top < frame.top - 4 || r.bottom > frame.bottom + 4;
    });
  });
  const boxes = mayScroll ? "article pre" : "article :is(pre, div.math, .capelin-table)";
  const scrolling = [...document.querySelectorAll(boxes)].filter(
    (box) => !box.closest(".capelin-view") && box.scrollWidth > box.clientWidth + 2);
  const page = document.documentElement.scrollWidth > innerWidth ? ["the page itself"] : [];
  return [...page, ...[...outside, ...scrolling].map((part) => part.textContent.slice(0, 70))];
"""

# Whatever holds a table or an equation, and has more than it shows, is scrolled from end to end.
_SCROLLING = """async () => {
  const painted = async () => { for (const _ of "123") await new Promise(requestAnimationFrame); };
  await painted();
  const boxes = new Set(), faults = new Set();
  for (const wide of document.querySelectorAll("article :is(table, mjx-math)")) {
    for (let box = wide.parentElement; !box.matches("article"); box = box.parentElement) {
      const clips = getComputedStyle(box).overflowX !== "visible" && box.checkVisibility();
      // A formula in a line has an unseen copy, for screen readers, that may be wider.
      const width = box.matches("span") ? wide.getBoundingClientRect().width : box.scrollWidth;
      if (clips && width > box.clientWidth + 2) boxes.add(box);
    }
  }
  const note = (fault, box) => faults.add(`${fault}: ${box.id || box.innerText.slice(0, 40)}`);
  for (const box of boxes) {
    const start = box.querySelector("table, mjx-math").getBoundingClientRect().left;
    if (start < box.getBoundingClientRect().left - 1) note("opens past its start", box);
  }
  for (const share of boxes.size ? [0.3, 0.7, 1, 0] : []) {
    for (const box of boxes) box.scrollLeft = share * (box.scrollWidth - box.clientWidth);
    await painted();
    const covered = [...CSS.highlights.get("capelin-cut") ?? []];
    for (const box of boxes) {
      const cue = getComputedStyle(box, "::before").content;
      if (!cue.includes(share < 1 ? "→" : "←")) note("no cue", box);
      const left = box.getBoundingClientRect().left + box.clientLeft;
      const edges = [left, left + box.clientWidth];
      const isCut = (part, r = part.getBoundingClientRect()) =>
        edges.some((x) => r.left < x - 2 && x + 2 < r.right);
      for (const number of [...box.querySelectorAll("mjx-mn")].filter((one) => isCut(one)))
        if (getComputedStyle(number).color !== "rgba(0, 0, 0, 0)") note("cuts a number", box);
      const texts = document.createTreeWalker(box, NodeFilter.SHOW_TEXT), range = new Range();
      while (texts.nextNode()) {
        const text = texts.currentNode;
        if (!text.parentElement.closest("table") || text.parentElement.closest(".math")) continue;
        for (const {0: number, index} of text.data.matchAll(/\\d[\\d.]*\\d/g)) {
          range.setStart(text, index);
          range.setEnd(text, index + number.length);
          if (isCut(range) && !covered.some((one) => one.isPointInRange(text, index)))
            note(`cuts ${number}`, box);
        }
      }
    }
  }
  return [...faults];
}"""


def scrolling_faults(page: Page) -> list[str]:
    """Tables and equations that open past their start, scroll with no cue, or cut a number."""
    return list(page.evaluate(_SCROLLING))


def overlapping_labels(page: Page) -> list[str]:
    return list(page.evaluate(f"() => {{{_LABELS}{_OVERLAPS}}}"))


def cut_off(page: Page, *, may_scroll: bool) -> list[str]:
    """Labels beyond their drawing, and whatever scrolls. Only equations and tables ever may."""
    return list(page.evaluate(f"(mayScroll) => {{{_LABELS}{_CUT_OFF}}}", may_scroll))
