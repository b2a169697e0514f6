// JupyterLab: the kernel sends a new frame whenever a control moves.
export default {
  async render({ model, el }) {
    el.classList.add("capelin-view");
    const view = capelinView(el, model.get("specs"));
    model.on("change:frame", () => view.show(model.get("frame")));
    await view.show(model.get("frame"));
    el.dataset.ready = "1";
    return view.close;
  },
};
