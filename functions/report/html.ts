// `report.html`: the page that the build made of page/, with a run's data in its slots. The browser draws it.
import { readFile } from "node:fs/promises";
import { assetPath } from "../base/assets.ts";
import { clipped, nameOf, type Run, reportJson } from "./data.ts";

export const REPORT_ASSET = "report-page.html";

/** How many pages a viewer without scripts is shown. */
const PLAIN_PAGES = 20;

export function asText(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export async function reportOf(run: Run): Promise<Uint8Array[]> {
  const page = await readFile(assetPath(REPORT_ASSET));
  const plain = run.top.slice(0, PLAIN_PAGES).map(({ title }) => `<li><bdi>${asText(clipped(title))}</bdi></li>`);
  const slots = {
    name: asText(nameOf(run.summary)),
    top: plain.join(""),
    data: `<script type="application/json" id="data">${reportJson(run)}</script>`,
  };
  const pieces: Uint8Array[] = [];
  let from = 0;
  for (const [slot, content] of Object.entries(slots)) {
    const mark = `<!--${slot}-->`;
    const at = page.indexOf(mark, from);
    if (at < 0) throw new Error(`${REPORT_ASSET} has no ${mark}`);
    pieces.push(page.subarray(from, at), Buffer.from(content));
    from = at + mark.length;
  }
  return [...pieces, page.subarray(from)];
}
