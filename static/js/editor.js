// Comforts for the sheet editor, which also works without them. The server calculates; htmx swaps in the results.
"use strict";

const form = document.getElementById("editor");
const live = document.getElementById("live");
const openRows = new Set();
let edits = 0;
let editsSent = 0;
let leaving = false;

form.classList.add("scripted");

function recalculate() {
  edits += 1;
  form.classList.add("pending");
  htmx.trigger(live, "recalculate");
}

function showChosenOptions() {
  for (const element of form.querySelectorAll("[data-option]")) {
    const [name, value] = element.dataset.option.split("=");
    element.hidden = form.elements[name].value !== value;
  }
}

function followDisplayUnits() {
  const display = form.elements.display.value;
  for (const select of form.querySelectorAll("select[data-si]")) {
    const field = form.elements[select.name.replace(/:unit$/, "")];
    if (!field.value.trim()) select.value = display === "usc" ? select.dataset.usc : select.dataset.si;
  }
  form.elements.display_was.value = display;
}

// "62 bar" typed into a field becomes 62, with bar chosen beside it, once the cursor has left.
function moveTypedUnits() {
  for (const read of form.querySelectorAll(".note [data-typed]")) {
    const field = document.getElementById(read.parentElement.id.replace("note-", "id_"));
    const select = form.elements[`${field.name}:unit`];
    if (field === document.activeElement || field.value !== read.dataset.typed || !select?.options) continue;
    if (![...select.options].some((option) => option.value === read.dataset.unit)) {
      select.add(new Option(read.dataset.unit, read.dataset.unit));
    }
    field.value = read.dataset.number;
    select.value = read.dataset.unit;
    recalculate();
  }
}

function markInvalidFields() {
  for (const note of form.querySelectorAll(".note[id^='note-']")) {
    const field = document.getElementById(note.id.replace("note-", "id_"));
    field.setAttribute("aria-invalid", String(note.querySelector(".problem") !== null));
  }
}

form.addEventListener("input", ({ target }) => {
  if (!target.name) return;
  form.classList.add("unsaved");
  if (target.name === "display") followDisplayUnits();
  if (target.name.startsWith("either:")) showChosenOptions();
  recalculate();
});

form.addEventListener("focusout", () => setTimeout(moveTypedUnits));

form.addEventListener("toggle", ({ target }) => {
  if (target.dataset.row) openRows[target.open ? "add" : "delete"](target.dataset.row);
}, true);

form.addEventListener("submit", (event) => {
  if (event.submitter?.value === "recalculate") {
    event.preventDefault();
    recalculate();
  } else {
    leaving = true;
  }
});

// A link to a field opens the part that holds it, and puts the cursor there.
form.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#id_']");
  const field = link && document.getElementById(link.hash.slice(1));
  if (!field) return;
  event.preventDefault();
  field.closest("details")?.setAttribute("open", "");
  field.scrollIntoView({ block: "center" });
  field.focus();
});

live.addEventListener("htmx:beforeRequest", () => { editsSent = edits; });

live.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (editsSent !== edits) return;
  const calculated = detail.xhr.getResponseHeader("Heaterweb-Calculated") !== null;
  form.classList.toggle("failed", !calculated);
  form.classList.toggle("pending", !calculated);
  for (const details of form.querySelectorAll("details[data-row]")) details.open = openRows.has(details.dataset.row);
  markInvalidFields();
  moveTypedUnits();
});

document.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    form.requestSubmit(form.querySelector("button[value='save']"));
  }
});

window.addEventListener("beforeunload", (event) => {
  if (form.classList.contains("unsaved") && !leaving) event.preventDefault();
});

window.addEventListener("pageshow", () => { leaving = false; });
