// The reader's work, in this browser alone. Every release must read every format. Format 1:
// {"format": 1, "code": {editor: text}, "checks": {step: {"answer": text, "right": boolean, "marked": boolean}}}
const capelinStore = (() => {
  // Each copy of the book on an origin has a key of its own. Earlier editions shared one, from
  // which each copy starts. That one is never changed, since another copy may not have read it yet.
  const SHARED_KEY = "who-will-spawn";
  const KEY = `${SHARED_KEY}:${new URL("..", document.currentScript.src).pathname}`;
  const empty = () => ({ format: 1, code: {}, checks: {} });
  let unsaved = null; // the work, while storage will not take it
  let trouble = "";

  function parse(text) {
    let work = null;
    try { work = JSON.parse(text); } catch { /* refused below */ }
    if (work?.format > 1) throw new Error("It is from a newer edition of the book.");
    const all = (part, holds) => part?.constructor === Object && Object.values(part).every(holds);
    const isCheck = (check) => typeof check?.answer === "string" && typeof check.right === "boolean";
    if (work?.format !== 1 || !all(work.code, (code) => typeof code === "string") || !all(work.checks, isCheck)) {
      throw new Error("It is not a file of progress from this book.");
    }
    return work;
  }

  // Read afresh each time, since another tab may have written.
  function read() {
    if (unsaved) return unsaved;
    try {
      const text = localStorage.getItem(KEY) ?? localStorage.getItem(SHARED_KEY);
      return text === null ? empty() : parse(text);
    } catch (error) {
      // What we cannot read we do not overwrite.
      trouble = error instanceof DOMException ? "This browser blocks storage." : `The stored work cannot be read. ${error.message}`;
      return (unsaved = Object.defineProperty(empty(), "only", { value: "in memory" }));
    }
  }

  function write(work) {
    try {
      if (!work.only) {
        localStorage.setItem(KEY, JSON.stringify(work));
        [unsaved, trouble] = [null, ""];
      }
    } catch {
      [unsaved, trouble] = [work, "This browser's storage is full or blocked."];
    }
    if (trouble) document.dispatchEvent(new Event("capelin-unsaved"));
  }

  return {
    read,
    trouble: () => trouble && `${trouble} Your work here will be lost when you leave the page.`,
    get: (part, id) => read()[part][id],
    set(part, id, value) {
      const work = read();
      if (value === undefined) delete work[part][id];
      else work[part][id] = value;
      write(work);
    },
    // Where both have an exercise, the file's version stays.
    merge(text) {
      const [added, work] = [parse(text), read()];
      for (const part of ["code", "checks"]) work[part] = { ...work[part], ...added[part] };
      write(work);
    },
    clear() {
      [unsaved, trouble] = [null, ""];
      try { localStorage.setItem(KEY, JSON.stringify(empty())); } catch { /* then nothing was stored */ }
    },
  };
})();

(() => {
  document.addEventListener("capelin-unsaved", () => {
    const place = document.activeElement.closest(".capelin-run, .capelin-check");
    if (!place) return;
    document.querySelector(".capelin-unsaved")?.remove();
    const note = { className: "capelin-note capelin-unsaved", textContent: capelinStore.trouble() };
    place.after(Object.assign(document.createElement("p"), note));
  });

  // A choice is kept by its words, which outlast its place.
  document.querySelectorAll("form.capelin-check[data-id]").forEach((form) => {
    const { id } = form.dataset;
    const { options, formerly } = JSON.parse(form.dataset.key);
    const field = form.elements.answer;
    const kept = capelinStore.get("checks", id);
    if (kept && Object.hasOwn(formerly ?? {}, kept.answer)) kept.answer = formerly[kept.answer];
    if (kept && (!options || options.includes(kept.answer))) {
      field.value = options ? options.indexOf(kept.answer) : kept.answer;
      if (kept.marked !== false) form.requestSubmit();
    }
    const keep = (marked) => capelinStore.set("checks", id, {
      answer: (options ? options[field.value || -1] : field.value) ?? "",
      right: marked && form.dataset.verdict === "right",
      marked,
    });
    form.addEventListener("input", () => keep(false));
    form.addEventListener("capelin-marked", () => keep(true));
  });

  const root = document.querySelector(".capelin-progress");
  if (!root) return;
  const status = root.querySelector("[role=status]");
  const chooser = root.querySelector("input");
  function show(message = "") {
    const { checks } = capelinStore.read();
    for (const row of root.querySelectorAll("[data-exercises]")) {
      const ids = row.dataset.exercises.split(" ").filter(Boolean);
      const done = ids.filter((steps) => steps.split("+").every((id) => checks[id]?.right)).length;
      row.querySelector("progress").value = done;
      row.querySelector("output").textContent = `${done} of ${ids.length}`;
    }
    status.textContent = `${message} ${capelinStore.trouble()}`.trim();
  }
  const [save, load, clear] = root.querySelectorAll("button");
  save.addEventListener("click", () => {
    const href = URL.createObjectURL(new Blob([JSON.stringify(capelinStore.read(), null, 1)], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: "who-will-spawn-progress.json" }).click();
  });
  load.addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files;
    try {
      if (file.size > 5e6) throw new Error("It is too large to be a file of progress.");
      capelinStore.merge(await file.text());
      show(`Imported ${file.name}.`);
    } catch (error) {
      show(`Nothing was imported from ${file.name}. ${error.message}`);
    }
    chooser.value = "";
  });
  clear.addEventListener("click", () => {
    if (!confirm("Delete all your answers and code from this browser?")) return;
    capelinStore.clear();
    show("Cleared.");
  });
  window.addEventListener("pageshow", () => show());
  window.addEventListener("storage", () => show());
})();
