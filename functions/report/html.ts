// Produces `report.html`. The build bundles page/ into a template, and this file fills the template's placeholders with
// a run's data. The tables and charts are drawn later, by the page's script in the browser.
import { readFileSync } from "node:fs";
import { assetPath } from "../base/assets.ts";
import { type ReportInput, reportJson, reportTitle, truncateText } from "./data.ts";

/** The template's file name among the built assets. */
export const REPORT_ASSET = "report-page.html";

/** The number of top pages that are listed for a viewer without JavaScript. */
const NOSCRIPT_PAGES = 20;

/** Escapes text for use as an element's content. It is not safe for attributes. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Returns the bytes of `report.html`, in consecutive chunks. */
export async function renderReport(run: ReportInput): Promise<Uint8Array[]> {
  const template = readFileSync(assetPath(REPORT_ASSET));
  const noscriptItems = run.top
    .slice(0, NOSCRIPT_PAGES)
    .map(({ title, label }) => (label === undefined ? title : `${label} (${title})`))
    .map((name) => `<li><bdi>${escapeHtml(truncateText(name))}</bdi></li>`);
  // These are in the order in which the template has them.
  const placeholders = {
    name: escapeHtml(reportTitle(run.summary)),
    top: noscriptItems.join(""),
    data: `<script type="application/json" id="data">${reportJson(run)}</script>`,
  };
  const chunks: Uint8Array[] = [];
  let from = 0;
  for (const [placeholder, content] of Object.entries(placeholders)) {
    const mark = `<!--${placeholder}-->`;
    const at = template.indexOf(mark, from);
    if (at < 0) throw new Error(`${REPORT_ASSET} has no ${mark}`);
    chunks.push(template.subarray(from, at), Buffer.from(content));
    from = at + mark.length;
  }
  return [...chunks, template.subarray(from)];
}
