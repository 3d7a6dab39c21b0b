// Opens reports in a real Chromium: the one that DUMPRANK_CHROMIUM names, or else the one on the PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const ABSENT = "There is no Chromium on the PATH, and DUMPRANK_CHROMIUM names none";

const executablePath =
  process.env.DUMPRANK_CHROMIUM ||
  NAMES.flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name))).find(
    existsSync,
  );

if (!executablePath) {
  if (process.env.DUMPRANK_REQUIRE_CHROMIUM === "1") throw new Error(`${ABSENT}.`);
  process.stderr.write(`\nSKIPPED: the report's tests in a browser. ${ABSENT}.\n\n`);
}

export const browserTest = test.skipIf(!executablePath);

let launched: ReturnType<typeof chromium.launch> | undefined;

/** Every file that opens a report passes this to `afterAll`. Files share this module, so the next one launches anew. */
export async function closeBrowser() {
  const browser = await launched;
  launched = undefined;
  await browser?.close();
}

/** The test fails if the page logs anything, throws, asks for anything, or leaves a chart with a broken number. */
export async function open(file, options = {}) {
  // No name resolves, so that not even a faulty page could reach a host.
  launched ??= chromium.launch({ executablePath, args: [...QUIET, "--host-resolver-rules=MAP * ~NOTFOUND"] });
  const page = await (await launched).newPage({ viewport: { width: 1280, height: 900 }, ...options });
  const address = pathToFileURL(file).href;
  const trouble = [];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url() !== address && trouble.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(address);
  expect(trouble).toEqual([]);
  if (options.javaScriptEnabled !== false) {
    await page
      .locator(".chart > svg")
      .nth((await page.locator(".chart").count()) - 1)
      .waitFor();
    expect(await page.locator("main").innerHTML()).not.toMatch(/NaN|Infinity|undefined/);
  }
  return { page, trouble };
}

/** The text of each cell in each row of the tables within an element. */
export function cellsOf(page, selector) {
  return page
    .locator(`${selector} tbody tr`)
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
}

export function overflowOf(page) {
  return page.evaluate(() =>
    Math.max(
      ...[document.documentElement, ...document.querySelectorAll("section")].map(
        (box) => box.scrollWidth - box.clientWidth,
      ),
    ),
  );
}
