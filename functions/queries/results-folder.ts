// Opens a results folder, on disk or on S3, for the queries, and explains what is wrong if it is not one.
import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { BadInput } from "../base/errors.ts";
import { formatCount } from "../base/wording.ts";
import { isWebAddress } from "../inputs/address.ts";
import { explainReadError } from "../inputs/read-error.ts";
import { resolveResultFile } from "../results/address.ts";
import { MANIFEST, readManifest } from "../results/manifest.ts";
import type { RanksFile } from "../results/scan.ts";
import { requireKnownVersion, type Summary } from "../results/summary.ts";
import { FolderStore } from "../store/folder.ts";
import { readJson } from "../store/json.ts";
import { StoredGraph } from "./stored-graph.ts";

/** Stands in for a run's store. It is never read, because a query is never given a `store:` address. */
const NO_STORE = new FolderStore("");

function notResultsError(name: string, why: string): BadInput {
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
  const { store, key } = await resolveResultFile(address, "summary.json", NO_STORE);
  const summary = await readJson<Summary | null>(store, key).catch((error: unknown) => {
    throw error instanceof SyntaxError
      ? notResultsError(name, "its summary.json is not JSON")
      : explainReadError(error, name);
  });
  if (summary === undefined) throw notResultsError(name, whyNoSummary(address));
  if (!summary?.formatVersion) throw notResultsError(name, "its summary.json is not dumprank's");
  requireKnownVersion(summary.formatVersion, name);
  return summary;
}

/** A results folder that has a `ranks.tsv` and a `summary.json` of a known version. */
export class ResultsFolder {
  private constructor(
    /** The folder's name in messages. */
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
    const ranks = await resolveResultFile(address, "ranks.tsv", NO_STORE);
    if (!(await ranks.store.stat(ranks.key))) throw notResultsError(name, "it has no ranks.tsv");
    return new ResultsFolder(name, address, summary, ranks);
  }

  /** Opens the folder's `graph/`, which `top` and `diff` do not need. */
  async graph(): Promise<StoredGraph> {
    const manifest = await readManifest(this.address, this.name, NO_STORE);
    if (manifest) return new StoredGraph(this.address, manifest, NO_STORE);
    throw this.inconsistencyError(`${MANIFEST} is missing`);
  }

  /** Throws unless `rows`, the number of rows that a full scan of `ranks.tsv` found, agrees with the summary. */
  requireRowCount(rows: number): void {
    if (rows === this.summary.pages) return;
    throw this.inconsistencyError(
      `ranks.tsv has ${formatCount(rows, "row")}, and summary.json says ${formatCount(this.summary.pages, "page")}`,
    );
  }

  /** Returns the error for files of the folder that contradict each other. */
  inconsistencyError(detail: string): BadInput {
    return new BadInput(
      `${this.name} is damaged, or was replaced while it was being read: ${detail}.\nTry again, and if that fails, rank again.`,
    );
  }
}
