// Runs the built command with a cap on its memory and its processor time, which other load on the machine cannot upset.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const CAPS = `ulimit -d ${1.5 * 2 ** 20} -t 60`;

/** Ranks in an input folder. `status` is the exit status, or the signal by which a cap ended the run. */
export async function rankCapped(fixture, ...args) {
  const command = [process.execPath, COMMAND, "rank", "--out", "out", "--threads", "1", "--memory", "1g", ...args];
  const child = spawn("bash", ["-c", `${CAPS}; exec "$@"`, "bash", ...command], {
    cwd: fixture.path("."),
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [errors, [code, signal]] = await Promise.all([text(child.stderr), once(child, "close")]);
  const read = (name) => (existsSync(fixture.path(name)) ? readFileSync(fixture.path(name), "utf8") : undefined);
  const summary = code === 0 ? JSON.parse(read("out/summary.json")) : undefined;
  const links = read("out/links.tsv")?.split("\n").slice(0, -1).sort();
  return { status: signal ?? code, errors, summary, links };
}

export const escaped = (wikitext) => wikitext.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

export const wikiPage = (title, xml) =>
  `<page><title>${title}</title><revision><text>${xml}</text></revision></page>\n`;

export const wiki = (pages) => `<mediawiki>\n${pages}</mediawiki>\n`;

export const article = (name, html) =>
  `${JSON.stringify({ name, date_modified: "2025-01-01", article_body: { html } })}\n`;

export const tables = ({ page, pagelinks, redirect = "(9,0,'A')" }) =>
  [
    `INSERT INTO page (page_id,page_namespace,page_title,page_is_redirect) VALUES ${page};`,
    `INSERT INTO pagelinks (pl_from,pl_namespace,pl_title) VALUES ${pagelinks};`,
    `INSERT INTO redirect (rd_from,rd_namespace,rd_title) VALUES ${redirect};\n`,
  ].join("\n");
