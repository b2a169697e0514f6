// A search of the ledger's rows. It is added here because JupyterLab would not run its script.
document.addEventListener("DOMContentLoaded", () => {
  const plain = (text) => text.toLowerCase().replace(/[–−]/g, "-").replaceAll("’", "'");
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  for (const form of document.querySelectorAll(".capelin-filters")) {
    const rows = [...form.nextElementSibling.querySelectorAll("tbody")];
    const texts = rows.map((row) => plain([...row.querySelectorAll("th, td")].map((cell) => cell.textContent).join(" ")));
    const label = make("label", { className: "capelin-ledger-search", textContent: "Search the rows" });
    const input = label.appendChild(make("input", { type: "search", autocapitalize: "off" }));
    const count = make("output");
    form.prepend(label);
    form.append(count);

    const filter = () => {
      const words = plain(input.value).split(/\s+/);
      rows.forEach((row, i) => (row.hidden = !words.every((word) => texts[i].includes(word))));
      // The menus hide rows by style rules.
      const shown = rows.filter((row) => getComputedStyle(row).display !== "none");
      count.textContent = `Rows shown: ${shown.length} of ${rows.length}`;
    };
    form.addEventListener("input", filter);
    form.addEventListener("submit", (event) => event.preventDefault());
    filter();
  }
});
