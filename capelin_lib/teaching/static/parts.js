// Draws the parts that Python sends. Nothing in them is ever read as HTML.
// JupyterLab and the built site share this. `answer` gets changes to the answers, or all of them.
function capelinParts(root, parts, answer = () => {}) {
  const make = (tag, properties = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const labelled = (words, control) => make("label", {}, make("span", {}, words), control);
  const draw = (part) => kinds[part.kind]?.(part) ?? "";
  const kinds = {
    text: ({ text }) => make("p", {}, text),
    title: ({ text }) => make("p", { className: "capelin-title" }, text),
    note: ({ text }) => make("p", { className: "capelin-note" }, text),
    printed: ({ text }) => make("pre", {}, text),
    code: ({ text }) => make("pre", {}, text),
    error: ({ text }) => make("pre", { className: "capelin-error" }, text),
    verdict: ({ right, headline, evidence, hint }) => {
      const lines = [make("p", {}, make("b", {}, headline)), evidence && make("pre", {}, evidence), hint && make("p", {}, hint)];
      const verdict = make("div", { className: "capelin-verdict" }, ...lines);
      verdict.dataset.right = right;
      return verdict;
    },
    table: ({ head, rows, caption }) => {
      const row = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
      const body = make("tbody", {}, ...rows.map((cells) => row("td", cells)));
      const table = make("table", {}, make("thead", {}, row("th", head)), body);
      if (caption) table.createCaption().textContent = caption;
      return make("div", { className: "capelin-table", tabIndex: 0 }, table);
    },
    image: ({ svg, alt }) =>
      make("img", { className: "capelin-image", alt, src: `data:image/svg+xml,${encodeURIComponent(svg)}` }),
    download: ({ name, base64 }) => {
      const href = `data:application/octet-stream;base64,${base64}`;
      return make("a", { className: "capelin-download", download: name, href }, `Download ${name}`);
    },
    menu: ({ name, label, options, value }) => {
      const choices = options.map(([key, words]) => make("option", { value: key, selected: key === value }, words));
      const select = make("select", { name, ariaLabel: label }, ...choices);
      select.onchange = () => answer({ [name]: select.value });
      return labelled(label, select);
    },
    field: ({ name, label, value, button }) => {
      const input = make("input", { type: "text", inputMode: "decimal", size: 8, name, value });
      const send = () => answer({ [name]: input.value });
      input.onkeydown = (event) => event.key === "Enter" && send();
      const press = make("button", { type: "button", name: "send", onclick: send }, button);
      return make("div", { className: "capelin-field" }, labelled(label, input), press);
    },
    button: ({ label, answers }) => make("button", { type: "button", onclick: () => answer(answers, true) }, label),
    folded: ({ label, parts }) => make("details", {}, make("summary", {}, label), ...parts.map(draw)),
  };

  // Drawing again must not close what the reader opened, nor take the keyboard away.
  const controls = () => [...root.querySelectorAll("input, select, button")];
  const focused = controls().find((control) => control === document.activeElement);
  const open = [...root.querySelectorAll("details[open] > summary")].map((s) => s.textContent);
  root.replaceChildren(...parts.map(draw));
  root.querySelectorAll("summary").forEach((s) => (s.parentNode.open = open.includes(s.textContent)));
  if (focused) {
    // Never to a button, which one Enter too many would press.
    const fields = controls().filter((control) => !control.matches("button"));
    const next = fields.find((field) => field.name === focused.name) ?? fields[0] ?? Object.assign(root, { tabIndex: -1 });
    next.focus({ preventScroll: true });
    next.select?.();
  }
}

// A form whose every change goes to one Python function. `ask` resolves to its parts, or to null.
// `keep` hears each change, and `resume` takes up answers that were kept.
function capelinApp(root, ask, keep = () => {}) {
  const output = root.querySelector(".capelin-app-output");
  const chooser = root.querySelector("input[type=file]");
  let answers = {};
  let file = null;
  let asked = 0;

  async function update(changes = {}, replace = false) {
    answers = replace ? changes : { ...answers, ...changes };
    keep(answers);
    const mine = ++asked;
    output.ariaBusy = "true"; // and faded, so that no old result can pass for the new
    const parts = await ask(answers, file);
    if (mine !== asked) return;
    output.ariaBusy = "false";
    capelinParts(output, parts ?? [{ kind: "button", label: "Try again", answers }], update);
  }

  function choose(chosen) {
    if (!chosen) return;
    file = chosen;
    output.replaceChildren();
    update({}, true);
  }

  if (chooser) {
    chooser.addEventListener("click", () => (chooser.value = "")); // the same file may have been mended
    chooser.addEventListener("change", () => choose(chooser.files[0]));
    root.addEventListener("dragover", (event) => event.preventDefault());
    root.addEventListener("drop", (event) => {
      event.preventDefault();
      event.stopPropagation();
      chooser.files = event.dataTransfer.files;
      choose(event.dataTransfer.files[0]);
    });
  }
  function resume(kept, parts) {
    [answers, output.ariaBusy] = [kept, "false"];
    asked++;
    capelinParts(output, parts, update);
  }
  return { update, resume };
}
