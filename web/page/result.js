// Shows the report, or the reason why there is none.

import { part } from "./dom.js";

/** @import { Problem, Report } from "./engine.js" */

const CHOOSE_TABLE = "The file has several tables. Choose yours below.";

/** What to do on this page, where a remedy names a flag of the command. The first that fits is shown. */
const CONTROLS = /** @type {const} */ ([
  [/--table|--sheet/, CHOOSE_TABLE],
  [/--model/, "Choose the substance."],
  [/--temperature /, "Give a column the role of temperature, or enter one temperature for all rows."],
  [/--salinity( |$)/, "Give a column the role of salinity, or enter one salinity for all rows."],
  [/^(?!correct).*--column/, "In the table below, say what each column holds."],
  [/--\w+-unit/, "In the table below, choose the unit of that column."],
]);

/** @param {string} text */
function sentence(text) {
  const quoted = text.replace(/`([^`]*)`/g, "“$1”");
  return quoted.replace(/^[a-z]/, (first) => first.toUpperCase()).replace(/\.?$/, ".");
}

/**
 * @param {Problem | null} problem
 * @param {boolean} [isTableOpen] Whether the user has yet to choose among several tables.
 */
export function showProblem(problem, isTableOpen) {
  part("problem").hidden = !problem;
  if (problem) {
    const { cause, line, remedy } = problem;
    part("cause").textContent = sentence(line ? `line ${line}: ${cause}` : cause);
    const control = CONTROLS.find(([flag]) => flag.test(remedy ?? ""));
    const advice = control?.[1] ?? (remedy ? sentence(remedy) : "");
    part("remedy").textContent = isTableOpen && control ? CHOOSE_TABLE : advice;
  }
}

/** @param {Report | null} report */
export function showReport(report) {
  part("result").hidden = !report;
  part("badge").hidden = !report;
  part("badge").textContent = report?.passed ? "PASS" : "FAIL";
  part("badge").classList.toggle("is-pass", report?.passed === true);
  // The library has escaped all of the file's text, and the page's policy lets no other script run.
  part("report").innerHTML = report?.fragment ?? "";
  part("report").querySelector("style")?.setAttribute("media", "screen");
  // On paper this page is the saved report, and so takes the style of that.
  const saved = new DOMParser().parseFromString(report?.page.split("<body>")[0] ?? "", "text/html");
  part("report-style").textContent = saved.querySelector("style")?.textContent ?? "";
  part("status").textContent = part("report").querySelector(".verdict")?.textContent ?? "";
}
