// JupyterLab: the kernel answers an app's questions.
export default {
  render({ model, el }) {
    el.innerHTML = model.get("shell");
    const waiting = new Map();
    model.on("msg:custom", ({ id, parts }) => waiting.get(id)?.(parts));
    let sent = null;
    const takesFile = el.querySelector("input[type=file]");
    // The kernel holds the answers, so that they outlast a reload.
    const keep = (answers) => {
      model.set("answers", answers);
      model.save_changes();
    };
    const { update } = capelinApp(el.firstElementChild, async (answers, file) => {
      // The kernel takes a few megabytes at a time, and keeps the file between answers.
      for (let start = 0; file && file !== sent && start <= file.size; start += 4e6) {
        model.send({ name: file.name, start }, undefined, [await file.slice(start, start + 4e6).arrayBuffer()]);
      }
      sent = file;
      const id = Math.random();
      model.send({ id, answers });
      return new Promise((resolve) => waiting.set(id, resolve));
    }, keep);
    if (!takesFile) update(model.get("answers"));
  },
};
