// Runs `validate` in WebAssembly. src/cli/page.rs defines the answer.

import { part } from "./dom.js";

/**
 * @typedef {{ name: string, bytes: Uint8Array<ArrayBuffer>, isOnDisk: boolean }} DataFile
 * @typedef {{ number: number, heading: string, role: string | null, unit: string | null }} Column
 * @typedef {{ line: number, cells: string[] }} Row
 * @typedef {{ description: string, columns: Column[], rows: Row[], row_count: number }} Table
 * @typedef {{ passed: boolean, json: string, page: string, fragment: string }} Report
 * @typedef {{ cause: string, line: number | null, remedy: string | null }} Problem
 * @typedef {object} Answer
 * @property {string} command
 * @property {Table[]} tables
 * @property {number} table The number of the one that was read, or else of the likeliest.
 * @property {Report | null} report
 * @property {Problem | null} problem
 *
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} reserve
 * @property {() => number} message
 * @property {(requestLength: number) => number} validate
 */

async function compile() {
  const text = atob(part("wasm").textContent);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    packed[index] = text.charCodeAt(index);
  }
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();

/**
 * Crates that could talk to a browser declare imports. None is used, and none is given a way out.
 * @param {WebAssembly.Module} module
 */
function refusingImports(module) {
  /** @type {WebAssembly.Imports} */
  const imports = {};
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = () => {
      throw new Error(`the page does not provide ${name}`);
    };
  }
  return imports;
}

/**
 * Each run has an instance of its own, as each command has a process.
 * @param {DataFile} file
 * @param {string[][]} flags Each has a name and a value.
 * @returns {Promise<Answer>}
 */
export async function validate(file, flags) {
  const module = await compiled;
  const instance = await WebAssembly.instantiate(module, refusingImports(module));
  const engine = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
  /** @type {(address: number, length: number) => Uint8Array} */
  const memoryAt = (address, length) => new Uint8Array(engine.memory.buffer, address >>> 0, length);

  const request = new TextEncoder().encode(JSON.stringify({ name: file.name, flags }));
  const length = request.length + file.bytes.length;
  const message = memoryAt(engine.reserve(length), length);
  message.set(request);
  message.set(file.bytes, request.length);
  const answerLength = engine.validate(request.length);
  return JSON.parse(new TextDecoder().decode(memoryAt(engine.message(), answerLength)));
}
