// The front page's count of exercises done, and its Export, Import and Clear.
/* global capelinStore */
(() => {
  const root = document.querySelector(".capelin-progress");
  if (!root) return;
  const status = root.querySelector("[role=status]");
  const chooser = root.querySelector("input");
  const [save, load, clear, undo, overwrite] = root.querySelectorAll("button");
  let lastFile = null;
  const say = (message) => (status.textContent = `${message} ${capelinStore.trouble()}`.trim());

  capelinStore.watch(() => {
    const work = capelinStore.read();
    for (const row of root.querySelectorAll("[data-exercises]")) {
      const exercises = row.dataset.exercises.split(" ").filter(Boolean);
      const done = exercises.filter((steps) => steps.split("+").every((id) => capelinStore.isRight(work, id))).length;
      row.querySelector("progress").value = done;
      row.querySelector("output").textContent = `${done} of ${exercises.length}`;
    }
    [undo.hidden, overwrite.hidden] = [!work.imports?.length, true];
    say(undo.hidden ? "" : "Undo takes back your last import.");
  });

  function bring({ name, text }, overwriting) {
    const { taken, kept } = capelinStore.merge(text, overwriting);
    const pieces = (count) => `${count} ${count === 1 ? "piece" : "pieces"} of work`;
    const left = kept ? ` Kept ${pieces(kept)} that the file has in an older or undated version.` : "";
    say(`Imported ${pieces(taken)} from ${name}.${left}`);
    overwrite.hidden = !kept;
  }

  save.addEventListener("click", () => {
    const text = JSON.stringify({ ...capelinStore.read(), imports: undefined }, null, 1);
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: "who-will-spawn-progress.json" }).click();
  });
  load.addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const [file] = chooser.files;
    try {
      if (file.size > 2e7) throw new Error("It is too large to be a file of progress.");
      bring((lastFile = { name: file.name, text: await file.text() }), false);
    } catch (error) {
      overwrite.hidden = true;
      say(`Nothing was imported from ${file.name}. ${error.message}`);
    }
    chooser.value = "";
  });
  overwrite.addEventListener("click", () => {
    bring(lastFile, true);
    undo.focus();
  });
  undo.addEventListener("click", () => {
    capelinStore.undoImport();
    say("The import is undone. What you have changed since then is kept.");
    load.focus();
  });
  clear.addEventListener("click", () => {
    if (!confirm("Delete all your answers and code from this browser? This cannot be undone.")) return;
    capelinStore.clear();
    say("Cleared.");
  });
})();
