// Drives the built page in Chromium. `web/build` and `cargo build` must have run.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { after, afterEach, before, beforeEach, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const inProject = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
const PAGE = pathToFileURL(inProject("target/web/tensio.html")).href;

let browser, page, folder, trouble;

before(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
after(() => browser.close());

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "tensio-"));
  page = await browser.newPage();
  trouble = [];
  page.on("request", (request) => request.url() === PAGE || /^(data|blob):/.test(request.url()) || trouble.push(request.url()));
  page.on("pageerror", (error) => trouble.push(error));
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  await page.goto(PAGE);
});
afterEach(async () => {
  await page.close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(trouble, []);
});

const settled = () => page.locator("body:not(.busy)").waitFor();
const verdict = () => settled().then(() => page.locator("#report .verdict").innerText());

async function open(name, content = readFileSync(inProject(name))) {
  const path = join(folder, basename(name));
  writeFileSync(path, content);
  await page.locator("input[type=file]").setInputFiles(path);
  await page.locator("#file-name", { hasText: basename(name) }).waitFor({ state: "attached" });
  await settled();
}

async function choose(label, option) {
  await page.getByLabel(label, { exact: true }).selectOption(option);
  await settled();
}

async function saved(button) {
  await settled();
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: button }).click()]);
  return readFileSync(await download.path(), "utf8");
}

/** Runs the command that the page shows, which must write the very bytes that the page saves. */
async function assertSameAsCommand() {
  const [json, html] = [await saved("Save JSON"), await saved("Save report")];
  const command = `${await page.locator("#command").innerText()} --format json --out report`;
  const env = { PATH: `${inProject("target/debug")}:${process.env.PATH}` };
  const run = spawnSync("bash", ["-c", command], { cwd: folder, env, encoding: "utf8", maxBuffer: 1e8 });
  assert.equal(json, run.stdout, run.stderr);
  assert.equal(html, readFileSync(join(folder, "report", "report.html"), "utf8"));
}

test("a clean file gives the JSON, the report and the plots of the command", async () => {
  for (const name of ["check.csv", "logbook.csv", "series.csv", "laboratories.csv", "seawater.txt", "report.tex"]) {
    await open(`examples/${name}`);
    await assertSameAsCommand();
  }
});

test("the settings reach the verdict and the command", async () => {
  await open("examples/check.csv");
  assert.match(await verdict(), /^PASS: 5 of 5 rows agree/);
  assert.equal(await page.locator("#grid thead th.used").count(), 4);
  await page.getByLabel("Title").fill("It's TEN-01");
  await page.getByLabel("Tolerance", { exact: true }).fill("0,4");
  assert.match(await verdict(), /^FAIL/);
  await assertSameAsCommand();
  await page.getByLabel("Tolerance", { exact: true }).fill("wide");
  await settled();
  assert.match(await page.getByRole("alert").innerText(), /not a tolerance/);
  assert.ok(await page.locator("#result").isHidden());
});

test("a workbook is read once its table, its columns and their units are pointed at", async () => {
  await open("web/tests/pointing.xlsx");
  assert.match(await page.getByRole("alert").innerText(), /several tables/);
  await page.locator("#table").selectOption("2");
  await settled();
  await choose("Role of Bath", "temperature");
  await choose("Role of Ring value", "sigma");
  await choose("Unit of Bath", "F");
  await choose("Unit of Ring value", "N/m");
  assert.match(await verdict(), /^PASS: 4 of 4 rows/);
  assert.match(await page.locator("#report").innerText(), /TEN-02/);
  await assertSameAsCommand();
});

test("a file that cannot be read leaves no earlier verdict in sight", async () => {
  await open("examples/check.csv");
  await open("damaged.csv", "t (C),sigma (mN/m)\n20,72.7\n25,7l.9\n");
  assert.match(await page.getByRole("alert").innerText(), /Line 3.*7l\.9/);
  assert.equal(await page.locator(".verdict").count(), 0);
  await open("scan.pdf", "%PDF-1.7\n");
  assert.match(await page.getByRole("alert").innerText(), /PDF/);
});

test("pasted cells need only the keyboard, and their text stays text", async () => {
  const markup = "<img src=x onerror=alert(1)></style><b>";
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.insertText(`Sample ${markup}\tt (°C)\tSFT (mN/m)\n${markup}\t20\t72,7\n`);
  assert.match(await verdict(), /^PASS/);
  assert.ok((await page.locator("#report").innerText()).includes(markup));
  assert.equal(await page.locator("main img, main b").count(), 0);
  await page.getByLabel("Role of SFT (mN/m)").focus();
  await page.keyboard.press("ArrowUp");
  await settled();
  assert.ok(await page.getByRole("alert").isVisible());
  // On its way down and back, the menu passes the role of the other column.
  for (const key of ["ArrowDown", "ArrowDown", "ArrowUp"]) {
    await page.keyboard.press(key);
    await settled();
  }
  assert.match(await verdict(), /^PASS/);
});

test("a dropped file is read", async () => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["t (C),sigma (mN/m)\n20,60\n"], "-dropped.csv"));
    return transfer;
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
  assert.match(await verdict(), /^FAIL/);
});

test("the example prints as a record of one page, without the controls", async () => {
  await page.getByRole("button", { name: "Try a synthetic example" }).click();
  await page.getByLabel("Signatures").fill("Checked by\nApproved by");
  await verdict();
  for (const format of ["A4", "Letter"]) {
    const text = execFileSync("pdftotext", ["-raw", "-", "-"], { input: await page.pdf({ format }), encoding: "utf8" });
    for (const words of ["PASS", "W-0093", "Approved by", "page 1 of 1"]) {
      assert.ok(text.includes(words), `${words} is not on ${format}:\n${text}`);
    }
    assert.doesNotMatch(text, /Choose a file|Save report/);
  }
});
