// Adding, removing and pasting the rows of the editor's tables, without a request.
"use strict";

for (const holder of document.querySelectorAll("#editor .rows")) {
  const table = holder.querySelector("table");
  const cellsOf = (row) => [...row.querySelectorAll("input:not([type='hidden']), select, textarea")];

  const changed = () => {
    [...table.tBodies].forEach((row, index) => { row.querySelector("th").textContent = index + 1; });
    cellsOf(table.tBodies[0])[0].dispatchEvent(new Event("input", { bubbles: true }));
  };

  const addRow = () => {
    const id = `r${Math.random().toString(16).slice(2, 8)}`;
    table.insertAdjacentHTML("beforeend", holder.querySelector("template").innerHTML.replaceAll("__row__", id));
    return table.tBodies[table.tBodies.length - 1];
  };

  holder.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button) return;
    event.preventDefault();
    const row = holder.contains(button.closest("tbody")) ? button.closest("tbody") : null;
    const next = (row && [row.nextElementSibling, row.previousElementSibling].find((one) => one?.tagName === "TBODY")) ?? addRow();
    row?.remove();
    cellsOf(next)[0].focus();
    changed();
  });

  holder.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    let row = event.target.closest("tbody");
    if (!/[\t\n]/.test(text) || !holder.contains(row)) return;
    event.preventDefault();
    const start = cellsOf(row).indexOf(event.target);
    text.split(/\r?\n/).forEach((line, index) => {
      if (index) row = row.nextElementSibling ?? addRow();
      const [cells, texts] = [cellsOf(row).slice(start), line.split("\t")];
      while (texts.length > cells.length && !texts.at(-1).trim()) texts.pop();
      // Text that has no column of its own stays in the last cell, where it gets a message.
      if (texts.length > cells.length) texts.push(texts.splice(cells.length - 1).join(" | "));
      texts.forEach((cell, place) => { cells[place].value = cell.trim(); });
    });
    changed();
  });
}
