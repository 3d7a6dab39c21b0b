// SQL dumps in English Wikipedia's proportions, beside the time that it takes to unpack them.
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { checkSqlRanks } from "../check-sql.ts";
import { sqlWorkload } from "../inputs/sql/workloads.ts";
import { dumprank, medians, OUT, withPeakDisk } from "../measure.ts";
import { cost, figure, heading, megabytes, row, time, whole } from "../table.ts";

async function measure(name) {
  const { wikis, folder } = await sqlWorkload(name);
  const columns = ["dumprank", "`gzip -dc`", "Ratio", "Peak disk", "Disk to input", "Error, checked apart"];
  heading("Wikis", "Input", "Pages", "Links", ...columns);
  const byItem = wikis.length > 1;
  const files = readdirSync(folder).map((file) => join(folder, file));
  const bytes = files.reduce((total, file) => total + statSync(file).size, 0);
  const rank = withPeakDisk(dumprank(byItem ? [folder, "--by-item"] : [folder]));
  const [ours, gzip] = await medians(rank, ["gzip", "-dc", ...files]);
  const { pages, links, error } = await checkSqlRanks(OUT, wikis, { byItem });
  if (ours.summary.links !== links) throw new Error(`the summary counts ${ours.summary.links} links, of ${links}`);
  row(
    ...[wikis.length, megabytes(bytes), whole(pages), whole(links)],
    ...[cost(ours), time(gzip), `${figure(ours.seconds / gzip.seconds)}×`],
    ...[megabytes(ours.diskBytes), `${figure(ours.diskBytes / bytes)}×`, error.toExponential(1)],
  );
  rmSync(OUT, { recursive: true });
}

export const sql = () => measure("one");
export const languages = () => measure("thirty");
export const largeSql = () => measure("ten");
export const largeLanguages = () => measure("three-hundred");
