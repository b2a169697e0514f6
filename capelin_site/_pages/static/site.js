// Repairs to the site's theme, and the order in which a page is drawn.

// From a folder the browser may not fetch other pages, so list search results without excerpts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

document.addEventListener("DOMContentLoaded", () => {
  const each = (selector, mend) => document.querySelectorAll(selector).forEach(mend);
  // Voice control needs a control's name to hold the words that it shows.
  each("details.hide > summary, .search-button-field", (control) => control.removeAttribute("aria-label"));
  each(".theme-switch-button [title]", (icon) => icon.removeAttribute("title"));
  each(".fa-solid, .fas", (icon) => icon.setAttribute("aria-hidden", "true"));
  each(".bd-sidebar-primary summary", (fold) => fold.setAttribute("aria-label", "Pages in this part"));
  // Some servers would otherwise show a notebook as text.
  each(".btn-download-source-button", (link) => link.setAttribute("download", ""));
});

// A page that opens at its top can paint that before it lays out the rest.
if (!location.hash && !location.search && performance.getEntriesByType("navigation")[0]?.type === "navigate") {
  document.documentElement.classList.add("capelin-opening");
}

// MathJax and Vega are large. Each starts at once if the screen needs it, or else after the first paint.
document.addEventListener("DOMContentLoaded", () => {
  const painted = new Promise((done) => {
    requestAnimationFrame(() => document.fonts.ready.then(() => requestAnimationFrame(() => setTimeout(done))));
    setTimeout(done, 500); // a tab in the background never paints
  }).then(() => document.documentElement.classList.remove("capelin-opening"));
  const onScreen = (part) => {
    const { top, bottom } = part.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  for (const { src, dataset } of document.querySelectorAll("script[data-draws]")) {
    const start = () => new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), { src, onload })));
    const turn = [...document.querySelectorAll(dataset.draws)].some(onScreen) ? Promise.resolve() : painted;
    if (dataset.draws !== ".math") {
      turn.then(start);
      continue;
    }
    // MathJax sizes its type to the text's, so the font comes first. Until MathJax replaces this
    // object with its own, the promise stands in for the one that says that every equation is set.
    const promise = turn.then(() => document.fonts.ready).then(start).then(() => MathJax.startup.promise);
    // To centre an equation, MathJax leaves room for its number on both sides. A phone has none to spare.
    const chtml = { displayAlign: matchMedia("(max-width: 600px)").matches ? "left" : "center" };
    window.MathJax = { ...window.MathJax, chtml, startup: { promise } };
  }
});
