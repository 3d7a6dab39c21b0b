// Each format's speed, on one generated wiki.
import { execFileSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { enterpriseDump, htmlDump, linesDump, sqlDump, titleTable, xmlDump } from "../inputs/dumps.ts";
import { adjacencyList, edgeList } from "../inputs/edges.ts";
import { dumprank, medians, stage } from "../measure.ts";
import { cost, figure, heading, megabytes, row, whole } from "../table.ts";

const ARTICLES = 70_000;

/** The size of an input's text. A folder holds gzip files, which no step writes out unpacked. */
function textBytesOf(path, run) {
  if (!statSync(path).isDirectory()) return stage(run, "unpack")?.bytesWritten ?? statSync(path).size;
  const listing = execFileSync("gzip", ["-l", ...readdirSync(path)], { cwd: path, encoding: "utf8" });
  return Number(listing.trim().split(/\s+/).at(-3));
}

export async function formats() {
  heading("Format", "Text", "Links", "Whole run", "MB/s", "MB/s in `parse` or `join`");
  for (const [name, path, ...options] of [
    ["`xml`", await xmlDump(ARTICLES)],
    ["`lines`", await linesDump(ARTICLES)],
    ["`sql`, gzip", await sqlDump(ARTICLES)],
    ["`html`, tar and zstd", await htmlDump(200_000)],
    ["`ndjson`", await enterpriseDump(ARTICLES)],
    ["`edges`, titles and tabs", await titleTable(ARTICLES, "tsv")],
    ["`edges`, quoted CSV", await titleTable(ARTICLES, "csv")],
    ["`edges`, numbers", await edgeList(685_000, 7.5e6)],
    ["`adjacency`, numbers", await adjacencyList(685_000, 7.5e6), "--format", "adjacency"],
  ]) {
    const [run] = await medians(dumprank([path, ...options]));
    const bytes = textBytesOf(path, run);
    const speeds = [run, stage(run, "parse") ?? stage(run, "join")].map(({ seconds }) => figure(bytes / 1e6 / seconds));
    row(name, megabytes(bytes), whole(run.summary.links), cost(run), ...speeds);
  }
}

export async function html() {
  heading("Files", "HTML", "Links", "dumprank");
  for (const [pages, padding] of [
    [200_000, 0],
    [200_000, 400],
    [2_000_000, 0],
  ]) {
    const run = await dumprank([await htmlDump(pages, padding)])();
    row(whole(pages), megabytes(stage(run, "unpack").bytesWritten), whole(run.summary.links), cost(run));
  }
}
