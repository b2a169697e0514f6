// The editors: one for each exercise in code, and one for any worked cell that the reader opens.
/* global CAPELIN_RUNTIME, Prism, capelinElement, capelinParts, capelinPython, capelinStatusBar, capelinStore, codeInput */
(() => {
  if (!CAPELIN_RUNTIME) return;
  if (window.codeInput) {
    // Tab moves on, as it does everywhere else, so it needs no line of instructions.
    const indent = Object.assign(new codeInput.plugins.Indent(true, 4), { escTabToChangeFocus: false });
    indent.disableTabIndentation();
    codeInput.registerTemplate("python", new codeInput.templates.Prism(Prism, [indent]));
  }
  const codeIn = (root) => root.querySelector("textarea").value;

  // `job` gives what Python needs besides the code, and `ran` hears what came back.
  function startEditor(root, { job, ran, cost = "code" }) {
    const { id, chapter, starter } = root.dataset;
    const [still, live] = root.children;
    [still.hidden, live.hidden] = [true, false];
    const [run, stop, reset] = root.querySelectorAll(".capelin-buttons button");
    stop.disabled = true;
    const output = root.querySelector(".capelin-run-output");
    const box = () => root.querySelector("textarea");
    const bar = capelinStatusBar(() => `The first run downloads ${CAPELIN_RUNTIME.cost[cost]}. Ctrl+Enter runs too.`);
    output.before(bar);
    const show = () => {
      const editor = root.querySelector("code-input.code-input_loaded") ?? box();
      editor.value = capelinStore.get("code", id) ?? starter;
    };
    show();

    let runs = 0;
    run.addEventListener("click", async () => {
      const mine = ++runs;
      output.replaceChildren();
      stop.disabled = false;
      const parts = await capelinPython.run({ chapter, code: codeIn(root), ...job?.() }, null, bar);
      if (mine !== runs) return;
      if (document.activeElement === stop) run.focus();
      stop.disabled = true;
      capelinParts(output, parts ?? []);
      if (parts?.length === 0) bar.firstChild.textContent = "Done. To see a value, print it, or put it on the last line.";
      if (parts) ran?.(parts);
    });
    stop.addEventListener("click", () => capelinPython.stop());
    reset.addEventListener("click", () => {
      if (!stop.disabled) capelinPython.stop();
      output.replaceChildren();
      // Typed in, so that the browser's Undo brings the reader's own code back.
      box().focus();
      box().select();
      if (!document.execCommand("insertText", false, starter)) box().value = starter;
      capelinStore.set("code", id, undefined);
      if (box().value !== starter) show();
    });
    root.addEventListener("input", () => capelinStore.set("code", id, codeIn(root)));
    root.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      run.click();
    }, true);
  }

  // As in a notebook, a worked cell sees the reader's edits to those above it.
  const workedEditors = new Map();
  const edits = () => Object.fromEntries([...workedEditors].map(([cell, root]) => [cell, codeIn(root)]));

  function openWorkedCell(cell, name) {
    const root = document.importNode(blank, true);
    const starter = cell.querySelector(".cell_input pre").textContent.trimEnd();
    Object.assign(root.dataset, { id: `${root.dataset.chapter}/${name}`, starter });
    root.querySelector("textarea").setAttribute("aria-label", "Python code of this cell");
    cell.querySelector(".capelin-edit").after(root);
    cell.dataset.editing = "open";
    startEditor(root, { job: () => ({ cell: name, edits: edits() }), ran: () => (cell.dataset.editing = "run") });
    workedEditors.set(name, root);
    const putBack = root.querySelector(".capelin-buttons button:last-child");
    putBack.textContent = "Put back";
    putBack.addEventListener("click", () => {
      root.remove();
      workedEditors.delete(name);
      delete cell.dataset.editing;
      cell.querySelector(".capelin-edit button").focus();
    });
    return root;
  }

  const blank = document.querySelector("template.capelin-blank")?.content.firstElementChild;

  for (const root of document.querySelectorAll(".capelin-run")) {
    const { id, after, exercise } = root.dataset;
    if (root.matches(".capelin-write")) {
      const ran = (parts) => capelinStore.set("checks", id, { answer: "", right: parts.at(-1).right, marked: true });
      startEditor(root, { job: () => ({ exercise }), ran, cost: "exercise" });
    } else if (after) {
      startEditor(root, { job: () => ({ earlier: codeIn(document.querySelector(`.capelin-run[data-id="${after}"]`)) }) });
    } else {
      startEditor(root, {});
    }
  }

  for (const cell of blank ? document.querySelectorAll(".cell[class*='tag_worked-']") : []) {
    const name = cell.className.match(/tag_worked-(\S+)/)[1];
    const buttons = capelinElement('<div class="capelin-buttons capelin-edit"><button type="button">Edit and run</button></div>');
    cell.querySelector(":scope > :is(.cell_input, details)").after(buttons);
    buttons.firstChild.addEventListener("click", () => {
      const root = openWorkedCell(cell, name);
      requestAnimationFrame(() => root.querySelector("textarea").focus());
    });
    if (capelinStore.get("code", `${blank.dataset.chapter}/${name}`) !== undefined) openWorkedCell(cell, name);
  }
})();
