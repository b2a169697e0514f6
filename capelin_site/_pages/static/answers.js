// Keeps the answers to self-checks, and the explorers' predictions.
/* global capelinHistory, capelinStore */
(() => {
  document.addEventListener("capelin-unsaved", () => {
    const place = document.activeElement.closest(".capelin-run, .capelin-check, .capelin-app");
    if (!place) return;
    document.querySelector(".capelin-unsaved")?.remove();
    const note = { className: "capelin-note capelin-unsaved", textContent: capelinStore.trouble() };
    place.after(Object.assign(document.createElement("p"), note));
  });

  for (const form of document.querySelectorAll("form.capelin-check[data-id]")) {
    const { id } = form.dataset;
    const { options, formerly = {} } = JSON.parse(form.dataset.key);
    const field = form.elements.answer;
    // A choice is kept by its words, which outlast its place.
    const answer = () => (options ? options[field.value || -1] : field.value) ?? "";
    let [shown, restoring, history] = [undefined, false, null];

    function keep(marked) {
      if (restoring) return;
      const kept = { answer: answer(), right: marked && form.dataset.verdict === "right", marked };
      shown = JSON.stringify(kept);
      capelinStore.set("checks", id, kept);
    }
    function enter(text) {
      form.reset();
      field.value = options ? options.indexOf(Object.hasOwn(formerly, text) ? formerly[text] : text) : text;
      form.dispatchEvent(new Event("input", { bubbles: true }));
    }
    form.addEventListener("input", () => keep(false));
    form.addEventListener("capelin-marked", () => keep(true));
    capelinStore.watch(() => {
      const kept = capelinStore.get("checks", id);
      if (JSON.stringify(kept) === shown) return;
      [shown, restoring] = [JSON.stringify(kept), true];
      enter(kept?.answer ?? "");
      if (answer() && kept.marked !== false) form.requestSubmit();
      restoring = false;
      history?.note();
      // An edition may have corrected the answer, and the count of progress must follow.
      if (answer() && kept.marked !== false && kept.right !== (form.dataset.verdict === "right")) keep(true);
    });
    if (!options) history = capelinHistory.keep(form, () => field, enter);
  }

  const page = location.pathname.split("/").pop().replace(/\.html$/, "");
  document.querySelectorAll(".capelin-explorer").forEach((explorer, place) => {
    const id = `${page}/${explorer.dataset.number ?? place + 1}`;
    const options = [...explorer.querySelectorAll(".capelin-predict button")];
    const chosen = () => capelinStore.get("predictions", id);
    options.forEach((option, i) => {
      option.addEventListener("click", () => chosen() !== i && capelinStore.set("predictions", id, i));
    });
    // Its own script comes later, and is what answers a click.
    const restore = () => explorer.dataset.ready && options[chosen()]?.ariaPressed === "false" && options[chosen()].click();
    explorer.addEventListener("capelin-drawn", restore, { once: true });
    capelinStore.watch(restore);
  });
})();
