// The reader's work, in this browser alone. Every release must read every format. Format 1:
// {"format": 1, "code": {editor: text}, "checks": {step: {"answer": text, "right": boolean, "marked": boolean}}}
// It may also have these, which an earlier edition carries along unread:
//   a check's "code": the text of the written function that earned its verdict
//   "apps": {app: its answers}, "predictions": {explorer: the option's place}
//   "replaced": {editor: [each text that Reset or Put back took away]}
//   "times": {"part id": when it was last changed, in ms}
//   "imports": [for each import, [part, id, what was there or null, what came]]
// What a run showed can be had again, so it is kept under keys of its own, and is not exported.
const capelinStore = (() => {
  // Each copy of the book on an origin has a key of its own. Earlier editions shared one, from
  // which each copy starts. That one is never changed, since another copy may not have read it yet.
  const SHARED_KEY = "who-will-spawn";
  const KEY = `${SHARED_KEY}:${new URL("..", document.currentScript.src).pathname}`;
  const OUTPUT = `${KEY} output `;
  const isText = (value) => typeof value === "string";
  const isTable = (value) => value?.constructor === Object;
  const PARTS = {
    code: isText,
    checks: (check) => isText(check?.answer) && typeof check.right === "boolean",
    apps: isTable,
    predictions: Number.isInteger,
    replaced: (texts) => Array.isArray(texts) && texts.every(isText),
  };
  const empty = () => ({ format: 1, code: {}, checks: {} });
  const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
  const outputs = new Map(); // those that storage would not take
  const watchers = [];
  const tell = () => watchers.forEach((watcher) => watcher());
  let unsaved = null; // the work, while storage will not take it
  let trouble = "";

  function parse(text) {
    let work = null;
    try { work = JSON.parse(text); } catch { /* refused below */ }
    if (work?.format > 1) throw new Error("It is from a newer edition of the book.");
    const isSound = ([part, holds]) => isTable(work[part] ?? {}) && Object.values(work[part] ?? {}).every(holds);
    if (work?.format !== 1 || !work.code || !work.checks || !Object.entries(PARTS).every(isSound)) {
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

  function forgetOutputs() {
    Object.keys(localStorage).filter((key) => key.startsWith(OUTPUT)).forEach((key) => localStorage.removeItem(key));
  }

  function change(edit) {
    const work = read();
    const result = edit(work);
    try {
      if (!work.only) {
        try {
          localStorage.setItem(KEY, JSON.stringify(work));
        } catch {
          forgetOutputs(); // to make room for what cannot be had again
          localStorage.setItem(KEY, JSON.stringify(work));
        }
        [unsaved, trouble] = [null, ""];
      }
    } catch {
      [unsaved, trouble] = [work, "This browser's storage is full or blocked."];
    }
    if (trouble) document.dispatchEvent(new Event("capelin-unsaved"));
    tell();
    return result;
  }

  function put(work, part, id, value, time = Date.now()) {
    work[part] = { ...work[part], [id]: value };
    if (value === undefined || value === null) delete work[part][id];
    work.times = { ...work.times, [`${part} ${id}`]: time };
  }

  // An earlier edition's verdict on a function does not say which code earned it.
  function tieVerdict(work, id) {
    const check = work.checks[id];
    if (check?.answer === "" && check.right && id in work.code) check.code ??= work.code[id];
  }

  function merge(work, added, overwrite) {
    const changes = [];
    let kept = 0;
    for (const id of Object.keys(added.code).filter((id) => id in work.code && work.code[id] !== added.code[id])) {
      [work, added].forEach((side) => tieVerdict(side, id));
    }
    for (const part of Object.keys(PARTS)) {
      for (const [id, value] of Object.entries(added[part] ?? {})) {
        const mine = work[part]?.[id];
        const [myTime, time] = [work, added].map((side) => Number(side.times?.[`${part} ${id}`]) || 0);
        if (same(mine, value)) continue;
        if (mine !== undefined && myTime >= time && !overwrite) {
          kept++;
          continue;
        }
        changes.push([part, id, mine ?? null, value]);
        put(work, part, id, value, time);
      }
    }
    if (changes.length) (work.imports ??= []).push(changes);
    return { taken: changes.length, kept };
  }

  addEventListener("storage", tell);
  addEventListener("pageshow", tell); // a page that Back brings out of memory has missed that event
  return {
    read,
    trouble: () => trouble && `${trouble} Your work here will be lost when you leave the page.`,
    // `watcher` is called now, and after any change in this tab or another.
    watch(watcher) {
      watchers.push(watcher);
      watcher();
    },
    get: (part, id) => read()[part]?.[id],
    set: (part, id, value) => change((work) => {
      if (part === "code") tieVerdict(work, id);
      put(work, part, id, value);
    }),
    isRight: (work, id) => Boolean(work.checks[id]?.right) && (work.checks[id].code ?? work.code[id]) === work.code[id],
    output(id) {
      try { return outputs.get(id) ?? JSON.parse(localStorage.getItem(OUTPUT + id)); } catch { return null; }
    },
    setOutput(id, output) {
      outputs.set(id, output);
      try {
        localStorage.removeItem(OUTPUT + id);
        localStorage.setItem(OUTPUT + id, JSON.stringify(output));
        outputs.delete(id);
      } catch { /* then it lasts until the page is left */ }
      tell();
    },
    // Where both have something, the later one stays, unless the reader says to `overwrite`.
    merge(text, overwrite = false) {
      const added = parse(text);
      return change((work) => merge(work, added, overwrite));
    },
    // What the reader has changed since the import stays.
    undoImport: () => change((work) => {
      for (const [part, id, before, after] of work.imports?.pop() ?? []) {
        if (same(work[part][id], after)) put(work, part, id, before);
        else if (part === "code" && before !== null) put(work, "replaced", id, [...(work.replaced?.[id] ?? []), before]);
      }
    }),
    clear() {
      [unsaved, trouble] = [null, ""];
      outputs.clear();
      try {
        forgetOutputs();
        localStorage.setItem(KEY, JSON.stringify(empty()));
      } catch { /* then nothing was stored */ }
      tell();
    },
  };
})();
