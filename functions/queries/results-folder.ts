// A folder of results, here or on S3, as the queries see it.
import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { BadInput } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { explainReadError, isWebAddress } from "../inputs/source.ts";
import { MANIFEST, readManifest, resultFile } from "../results/manifest.ts";
import type { RanksFile } from "../results/scan.ts";
import { requireKnownVersion, type Summary } from "../results/summary.ts";
import { FolderStore } from "../store/folder.ts";
import { readJson } from "../store/json.ts";
import { StoredGraph } from "./stored-graph.ts";

/** A query has no store of its own, and is given no `store:` address. */
const NO_STORE = new FolderStore("");

function notResults(name: string, why: string): BadInput {
  return new BadInput(
    `${name} is not a folder of results: ${why}.\nName the folder that dumprank rank wrote: its --out.`,
  );
}

function whyNoSummary(address: string): string {
  const entry = isAbsolute(address) && statSync(address, { throwIfNoEntry: false });
  if (entry === undefined) return "it does not exist";
  return entry && !entry.isDirectory() ? "it is a file" : "it has no summary.json";
}

async function readSummary(address: string, name: string): Promise<Summary> {
  const { store, key } = await resultFile(address, "summary.json", NO_STORE);
  const summary = await readJson<Summary | null>(store, key).catch((error: unknown) => {
    throw error instanceof SyntaxError
      ? notResults(name, "its summary.json is not JSON")
      : explainReadError(error, name);
  });
  if (summary === undefined) throw notResults(name, whyNoSummary(address));
  if (!summary?.formatVersion) throw notResults(name, "its summary.json is not dumprank's");
  requireKnownVersion(summary.formatVersion, name);
  return summary;
}

export class ResultsFolder {
  private constructor(
    /** As messages name it. */
    readonly name: string,
    private readonly address: string,
    readonly summary: Summary,
    readonly ranks: RanksFile,
  ) {}

  static async open(address: string, name: string): Promise<ResultsFolder> {
    if (isWebAddress(address)) {
      throw new BadInput(`${name} is a web address.\nDownload the results, or give a folder or an s3:// address.`);
    }
    const summary = await readSummary(address, name);
    const ranks = await resultFile(address, "ranks.tsv", NO_STORE);
    if (!(await ranks.store.stat(ranks.key))) throw notResults(name, "it has no ranks.tsv");
    return new ResultsFolder(name, address, summary, ranks);
  }

  async graph(): Promise<StoredGraph> {
    const manifest = await readManifest(this.address, this.name, NO_STORE);
    if (manifest) return new StoredGraph(this.address, manifest, NO_STORE);
    throw this.atOdds(`${MANIFEST} is missing`);
  }

  /** For a reader that has come to the end of `ranks.tsv`. */
  requireWhole(rows: number): void {
    if (rows === this.summary.pages) return;
    throw this.atOdds(
      `ranks.tsv has ${counted(rows, "row")}, and summary.json says ${counted(this.summary.pages, "page")}`,
    );
  }

  atOdds(how: string): BadInput {
    return new BadInput(
      `${this.name} is damaged, or was replaced while it was being read: ${how}.\nTry again, and if that fails, rank again.`,
    );
  }
}
