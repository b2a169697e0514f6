// JupyterLab: keeps the answers to self-checks in a file at the top of the reader's folder, since a
// notebook loses a cell's output whenever the cell runs. Every release must read every format. Format 1:
// {"format": 1, "answers": {a check's question and its options or hint: {"answer": text, "marked": boolean}}}
(() => {
  const form = document.currentScript?.previousElementSibling;
  const settings = document.getElementById("jupyter-config-data");
  if (!form?.matches(".capelin-check") || !settings) return;
  const FILE = "who-will-spawn-answers.json";
  const { baseUrl, token } = JSON.parse(settings.textContent);
  const { question, options, hint } = JSON.parse(form.dataset.key);
  const name = [question, ...(options ?? [hint])].join(" | ");
  const field = form.elements.answer;
  let [touched, restoring] = [false, false];

  function ask(method, body) {
    const headers = { "X-XSRFToken": document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "" };
    if (token) headers.Authorization = `token ${token}`;
    return fetch(`${baseUrl}api/contents/${FILE}`, { method, headers, body, cache: "no-store" });
  }

  // What we cannot read we do not overwrite.
  async function read() {
    const reply = await ask("GET");
    if (reply.status === 404) return { format: 1, answers: {} };
    const kept = JSON.parse((await reply.json()).content);
    if (kept.format !== 1 || !kept.answers) throw new Error("it is not in a format that this edition knows");
    return kept;
  }

  // All the checks share the file, so they take turns.
  function inTurn(job) {
    window.capelinAnswersTurn = (window.capelinAnswersTurn ?? Promise.resolve()).then(job).catch((error) => {
      const note = form.querySelector(".capelin-note") ?? form.appendChild(document.createElement("p"));
      Object.assign(note, { className: "capelin-note", textContent: `Your answer is not kept in ${FILE}: ${error.message}` });
    });
  }

  let waiting = null;
  function keep(marked) {
    if (restoring) return;
    if (!waiting) {
      inTurn(async () => {
        const latest = waiting;
        waiting = null;
        const kept = await read();
        kept.answers[name] = latest;
        const reply = await ask("PUT", JSON.stringify({ type: "file", format: "text", content: JSON.stringify(kept, null, 1) }));
        if (!reply.ok) throw new Error(`the server answered ${reply.status}`);
      });
    }
    [touched, waiting] = [true, { answer: field.value, marked }];
  }
  form.addEventListener("input", () => keep(false));
  form.addEventListener("capelin-marked", () => keep(true));

  inTurn(async () => {
    const kept = (await read()).answers[name];
    if (!kept || touched) return;
    [field.value, restoring] = [kept.answer, true];
    if (kept.marked) form.requestSubmit();
    restoring = false;
  });
})();
