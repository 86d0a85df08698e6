// Takes the user's data and settings to the library, and shows its answer. Nothing is decided here.

import { find, part, save } from "./dom.js";
import { validate } from "./engine.js";
import { Pointing } from "./pointing.js";
import { showProblem, showReport } from "./result.js";
import { showTable } from "./tables.js";

/** @import { DataFile, Report } from "./engine.js" */

/** A pause in typing of this many milliseconds starts a run. */
const PAUSE = 150;

const settings = find("settings", HTMLFormElement);
const pasted = find("cells", HTMLTextAreaElement);
const chooser = find("file", HTMLInputElement);

/** @type {DataFile | null} */
let file = null;
/** @type {Report | null} */
let report = null;
let pointing = new Pointing();
/** Only the answer to the latest change is shown. */
let latest = 0;

function settingFlags() {
  const form = new FormData(settings);
  const text = (/** @type {string} */ name) => String(form.get(name) ?? "").trim();
  // Many keyboards type a decimal comma.
  const number = (/** @type {string} */ name, unit = "") => text(name) && text(name).replace(",", ".") + unit;
  const isSeawater = text("model") === "seawater";
  part("salinity-field").hidden = !isSeawater;
  return [
    ["model", text("model")],
    ["salinity", isSeawater ? number("salinity") : ""],
    ["temperature", number("temperature", "C")],
    ["uncertainty", number("uncertainty")],
    ["tolerance", number("tolerance", text("tolerance-unit"))],
    ["title", text("title")],
    ...text("sign").split("\n").map((role) => ["sign", role.trim()]),
  ].filter(([, value]) => value);
}

/** @param {Report | null} shown */
function setReport(shown) {
  report = shown;
  showReport(shown);
  document.body.classList.remove("busy");
}

/** @param {unknown} error */
function showFailure(error) {
  setReport(null);
  part("reading").hidden = true;
  part("repeat").hidden = true;
  const remedy = "choose the file again; one that is too large for a browser needs the command `tensio validate`";
  showProblem({ cause: `the page could not read this file (${error})`, line: null, remedy });
}

async function update(pause = 0) {
  const turn = ++latest;
  const flags = [...pointing.flags(), ...settingFlags()];
  if (!file) {
    return;
  }
  // Until the answer comes, the earlier report must not be printed or saved as this one.
  report = null;
  document.body.classList.add("busy");
  await new Promise((resume) => setTimeout(resume, pause));
  if (turn !== latest) {
    return;
  }
  const answer = await validate(file, flags).catch(showFailure);
  if (!answer || turn !== latest) {
    return;
  }
  part("welcome").hidden = true;
  part("file-name").textContent = file.name;
  part("reading").hidden = answer.tables.length === 0 && !answer.report;
  part("repeat").hidden = !answer.report;
  part("command").textContent = answer.command;
  part("save-cells").hidden = file.isOnDisk;
  showTable(answer, pointing, update);
  showProblem(answer.problem, answer.tables.length > 1 && !pointing.table);
  setReport(answer.report);
}

/** @param {DataFile} data */
function use(data, pause = 0) {
  file = data;
  pointing = new Pointing();
  update(pause);
}

/** @param {FileList | null | undefined} files */
async function openFile(files) {
  if (!files?.length) {
    return;
  }
  try {
    if (files.length > 1) {
      throw new RangeError("it takes one file at a time");
    }
    const { name } = files[0];
    use({ name, bytes: new Uint8Array(await files[0].arrayBuffer()), isOnDisk: true });
    pasted.value = "";
  } catch (error) {
    file = null;
    showFailure(error);
  }
  // The same file can then be chosen again, once it has been corrected.
  chooser.value = "";
}

/**
 * @param {string} name
 * @param {string} text
 */
function useText(name, text, pause = 0) {
  use({ name, bytes: new TextEncoder().encode(text), isOnDisk: false }, pause);
}

/** @param {(shown: Report, stem: string) => void} action */
function withReport(action) {
  return () => report && file && action(report, file.name.replace(/\.\w+$/, ""));
}

chooser.addEventListener("change", () => openFile(chooser.files));
pasted.addEventListener("input", () => useText("pasted.txt", pasted.value, PAUSE));
part("example").addEventListener("click", () => useText("synthetic-example.csv", part("example-file").textContent));
document.addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text");
  if (text && !(event.target instanceof Element && event.target.matches("input:not([type=file]), textarea"))) {
    pasted.value = text;
    useText("pasted.txt", pasted.value);
  }
});
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  openFile(event.dataTransfer?.files);
});

settings.addEventListener("input", () => update(PAUSE));
settings.addEventListener("submit", (event) => event.preventDefault());
part("table").addEventListener("change", () => {
  pointing = new Pointing();
  pointing.table = Number(find("table", HTMLSelectElement).value) || null;
  update();
});
part("forget").addEventListener("click", () => {
  part("grid").focus();
  return file && use(file);
});

part("print").addEventListener("click", withReport(() => window.print()));
part("save-report").addEventListener("click", withReport(({ page }, stem) => save(`${stem}-report.html`, page)));
part("save-json").addEventListener("click", withReport(({ json }, stem) => save(`${stem}-report.json`, json)));
part("save-cells").addEventListener("click", () => file && save(file.name, file.bytes));
