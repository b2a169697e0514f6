// Python's indentation, in the text box within `root`.
/* exported capelinIndenting */
function capelinIndenting(root) {
  const STEP = 4;
  const lineStart = (box) => box.value.slice(0, box.selectionStart).lastIndexOf("\n") + 1;
  const beforeCaret = (box) => box.value.slice(lineStart(box), box.selectionStart);
  const toLastStop = (spaces) => spaces % STEP || Math.min(spaces, STEP);

  function replace(box, text, from = box.selectionStart, to = box.selectionEnd, selection = []) {
    box.setRangeText(text, from, to, "end");
    if (selection.length) box.setSelectionRange(...selection);
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function shiftLines(box, outwards) {
    const [from, start, end] = [lineStart(box), box.selectionStart, box.selectionEnd];
    const lastInside = end > start && box.value[end - 1] === "\n" ? end - 1 : end;
    const to = `${box.value}\n`.indexOf("\n", lastInside);
    const lines = box.value.slice(from, to).split("\n");
    const shifted = lines.map((line) => (outwards ? line.slice(toLastStop(line.match(/^ */)[0].length)) : line && " ".repeat(STEP) + line));
    const text = shifted.join("\n");
    const selection = [start === from ? from : start + shifted[0].length - lines[0].length, end + text.length - (to - from)];
    replace(box, text, from, to, selection.map((place) => Math.max(place, from)));
  }

  let escaped = false;
  root.addEventListener("focusout", () => (escaped = false));
  root.addEventListener("keydown", (event) => {
    const box = event.target;
    if (!box.matches("textarea") || event.key === "Shift") return;
    const leaves = escaped || event.ctrlKey || event.altKey || event.metaKey;
    escaped = event.key === "Escape";
    if (event.key !== "Tab" || leaves) return;
    event.preventDefault();
    if (event.shiftKey || box.selectionStart < box.selectionEnd) shiftLines(box, event.shiftKey);
    else replace(box, " ".repeat(STEP - (beforeCaret(box).length % STEP)));
  });

  // A phone's keyboard does not say which key was pressed, only what it is about to do.
  root.addEventListener("beforeinput", (event) => {
    const box = event.target;
    const line = beforeCaret(box);
    if (event.inputType === "insertLineBreak") {
      event.preventDefault();
      const code = line.replace(/"[^"]*"|'[^']*'/g, '""').replace(/#.*/, "").trimEnd();
      replace(box, `\n${line.match(/^ */)[0]}${/[:([{]$/.test(code) ? " ".repeat(STEP) : ""}`);
    } else if (event.inputType === "deleteContentBackward" && box.selectionStart === box.selectionEnd && /^ +$/.test(line)) {
      event.preventDefault();
      replace(box, "", box.selectionStart - toLastStop(line.length));
    }
  });
}
