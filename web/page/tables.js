// Shows the table as it was read, with a choice of role and unit above each column.

import { find, make, part } from "./dom.js";

/** @import { Answer, Column } from "./engine.js" */
/** @import { Pointing } from "./pointing.js" */

/** @type {Record<string, string>} */
const ROLES = {
  "": "None",
  sigma: "Surface tension",
  temperature: "Temperature",
  uncertainty: "Uncertainty",
  temperature_uncertainty: "U of temperature",
  count: "Readings, n",
  salinity: "Salinity",
  time: "Elapsed time",
  date: "Date",
  set: "Data set",
};

/** @type {Record<string, { flag: string, choices: Record<string, string> }>} */
const UNITS = {
  temperature: { flag: "temperature-unit", choices: { C: "°C", K: "K", F: "°F" } },
  sigma: { flag: "sigma-unit", choices: { "mN/m": "mN/m", "N/m": "N/m", "dyn/cm": "dyn/cm", "lbf/ft": "lbf/ft" } },
  salinity: { flag: "salinity-unit", choices: { "g/kg": "g/kg", "kg/kg": "kg/kg", "%": "%", psu: "psu" } },
  uncertainty: { flag: "coverage-factor", choices: { 2: "Expanded, k = 2", 1: "Standard, k = 1" } },
};

/**
 * @param {string} id It lets the focus return to the menu when the table is drawn again.
 * @param {string} label
 * @param {[string, string][]} choices Each has a value and its text.
 * @param {string} value
 * @param {(value: string) => void} choose
 */
function menu(id, label, choices, value, choose) {
  const select = make("select", { id, ariaLabel: label }, ...choices.map(([key, text]) => new Option(text, key)));
  select.value = value;
  select.addEventListener("change", () => choose(select.value));
  return select;
}

/**
 * @param {Answer} answer
 * @param {Pointing} pointing
 * @param {() => void} changed
 */
export function showTable(answer, pointing, changed) {
  const table = answer.tables[answer.table - 1];
  const picker = find("table", HTMLSelectElement);
  const descriptions = answer.tables.map(({ description }, index) => `${index + 1}: ${description.replaceAll("`", "")}`);
  picker.replaceChildren(new Option("Choose a table", ""), ...descriptions.map((text, index) => new Option(text, String(index + 1))));
  picker.value = answer.report || pointing.table ? String(answer.table) : "";
  part("table-field").hidden = answer.tables.length < 2;
  part("forget").hidden = pointing.flags().length === 0;
  part("grid").hidden = !table;
  part("grid-note").hidden = !table;
  if (!table) {
    return;
  }

  /** @type {(column: Column) => string} */
  const roleOf = ({ number, role }) => pointing.roleOf(number) ?? (role && !pointing.columns.has(role) ? role : "");
  const shown = new Map(table.columns.map((column) => [column.number, roleOf(column)]));
  const point = (/** @type {() => void} */ change) => {
    change();
    // A column's number means something only in its table.
    pointing.table = answer.table;
    changed();
  };
  /** @type {(column: Column) => HTMLElement[]} */
  const menus = (column) => {
    const { number, unit } = column;
    const role = roleOf(column);
    const name = column.heading || `column ${number}`;
    const roles = Object.entries({ ...ROLES, [role]: ROLES[role] ?? role.replaceAll("_", " ") });
    const ofRole = menu(`role-${number}`, `Role of ${name}`, roles, role, (chosen) => point(() => pointing.give(number, chosen, shown)));
    if (!(role in UNITS)) {
      return [ofRole];
    }
    const { flag, choices } = UNITS[role];
    const asRead = /** @type {[string, string]} */ (["", unit ? `Read as ${unit}` : "Unit?"]);
    const choose = (/** @type {string} */ chosen) => point(() => pointing.units.set(flag, chosen));
    return [ofRole, menu(`unit-${number}`, `Unit of ${name}`, [asRead, ...Object.entries(choices)], pointing.units.get(flag) ?? "", choose)];
  };
  /** @type {(column: Column) => { className: string }} */
  const marked = (column) => ({ className: roleOf(column) ? "used" : "" });

  const headings = table.columns.map((column) => make("th", { scope: "col", title: column.heading, ...marked(column) }, column.heading || `(${column.number})`));
  const head = make(
    "thead",
    {},
    make("tr", {}, make("th", { scope: "col" }, "Line"), ...headings),
    make("tr", {}, make("td"), ...table.columns.map((column) => make("td", marked(column), ...menus(column)))),
  );
  const rows = table.rows.map(({ line, cells }) =>
    make("tr", {}, make("th", { scope: "row" }, String(line)), ...table.columns.map((column, index) => make("td", marked(column), cells[index]))),
  );
  const focused = document.activeElement?.id;
  part("grid").replaceChildren(make("table", {}, head, make("tbody", {}, ...rows)));
  document.getElementById(focused ?? "")?.focus();
  const extent = table.row_count > table.rows.length ? `These are the first of ${table.row_count} rows. ` : "";
  part("grid-note").textContent = `${extent}A marked column is read as its menu says. Columns of text go into the report.`;
}
