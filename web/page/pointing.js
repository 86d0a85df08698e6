// What the user has said about the table and its columns, and the flags that say the same.

export class Pointing {
  /** @type {number | null} */
  table = null;
  /** @type {Map<string, number[]>} The columns of each role. With none, the role is not read. */
  columns = new Map();
  /** @type {Map<string, string>} The value of each flag that gives a unit. */
  units = new Map();
  /** @type {{ column: number, columns: Map<string, number[]>, shown: Map<number, string> } | null} */
  #beforeLastChange = null;

  /**
   * @param {number} column
   * @param {string} role It is empty for a column that is not to be read.
   * @param {Map<number, string>} shown The role that each column has now.
   */
  give(column, role, shown) {
    // The arrow keys pass through each role of a menu, and must not take those from other columns.
    if (this.#beforeLastChange?.column !== column) {
      this.#beforeLastChange = { column, columns: this.columns, shown };
    }
    this.columns = new Map(this.#beforeLastChange.columns);
    shown = this.#beforeLastChange.shown;
    /** @type {(wanted: string) => number[]} */
    const others = (wanted) => [...shown.keys()].filter((key) => key !== column && shown.get(key) === wanted);
    const earlier = shown.get(column);
    if (earlier) {
      this.columns.set(earlier, others(earlier));
    }
    if (role) {
      // Only σ can have several columns, which are replicates.
      this.columns.set(role, role === "sigma" ? [...others(role), column].sort((a, b) => a - b) : [column]);
    }
  }

  /** @param {number} column */
  roleOf(column) {
    return [...this.columns].find(([, columns]) => columns.includes(column))?.[0];
  }

  flags() {
    return [
      ...(this.table === null ? [] : [["table", String(this.table)]]),
      ...[...this.columns].map(([role, columns]) => ["column", `${role}=${columns.join(",") || "none"}`]),
      ...[...this.units].filter(([, unit]) => unit),
    ];
  }
}
