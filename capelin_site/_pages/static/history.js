// Undo for one text box. A browser has one history for the whole page, so its own Undo would go on
// into other boxes, and off the screen.
/* exported capelinHistory */
const capelinHistory = (() => {
  const direction = (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return 0;
    return { z: event.shiftKey ? 1 : -1, y: event.metaKey ? 0 : 1 }[event.key?.toLowerCase()] ?? 0;
  };
  // With no box in use, Undo has nothing of its own to undo.
  document.addEventListener("keydown", (event) => {
    if (direction(event) && !event.target.matches("textarea, input:is([type=text], [type=search])")) event.preventDefault();
  });

  // `box()` is the box within `root`, and `write(text)` changes and saves it. Call `note` after any
  // change that the reader did not type.
  function keep(root, box, write) {
    let states = [{ text: box().value, caret: 0 }];
    let now = 0;
    function note(kind) {
      const state = { text: box().value, caret: box().selectionEnd, kind, time: Date.now() };
      if (state.text === states[now].text) return;
      const continues = kind && kind === states[now].kind && state.time - states[now].time < 1000;
      states = [...states.slice(0, continues ? now : now + 1), state];
      now = states.length - 1;
    }
    function move(by) {
      if (!states[now + by]) return;
      const { text, caret } = states[(now += by)];
      states[now].kind = null;
      write(text);
      box().setSelectionRange(caret, caret);
    }
    root.addEventListener("keydown", (event) => {
      if (!direction(event)) return;
      event.preventDefault();
      move(direction(event));
    });
    // From a menu, a phone's gesture, or another box whose own history has run out.
    const isHistory = (event) => event.inputType?.startsWith("history");
    root.addEventListener("beforeinput", (event) => {
      if (!isHistory(event)) return;
      event.preventDefault();
      if (document.activeElement === box()) move(event.inputType === "historyUndo" ? -1 : 1);
    });
    root.addEventListener("input", (event) => {
      if (isHistory(event)) return write(states[now].text);
      const isOneKey = event.data?.length === 1 || event.inputType === "deleteContentBackward";
      note(isOneKey && event.inputType);
    }, true);
    return { note };
  }
  return { keep, isUndo: (event) => direction(event) < 0 };
})();
