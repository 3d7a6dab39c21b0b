// The parts of the cost models that only a run with `--templates expand` has.
import { sum } from "../../functions/base/arrays.ts";
import { PARALLEL_READS } from "../../functions/pipeline/task.ts";
import { CATALOG_BYTES_PER_PAGE } from "../../functions/templates/library/catalog.ts";
import type { Plan } from "./plan.ts";
import type { Profile } from "./profile.ts";
import { RATES, type RateName } from "./rates.ts";
import { type PackSize, task, type Work } from "./work.ts";

const MIB = 2 ** 20;
/** The time to expand a byte of XML, in the benchmark `templates`. */
const EXPANSION_NANOSECONDS = 35;
/** The size of a dump's compressed templates relative to its text. This assumes 2 GB of them in English Wikipedia. */
const TEMPLATES_SHARE = 0.004;
const ENTRY_BYTES = 20;

export const EXPANSION_WARNING =
  "Expanding templates is timed as on a small Wikipedia. A wiki with heavier templates may take several times as long.";

export interface TemplateSizes {
  /** The compressed templates of the whole dump. */
  bytes: number;
  entryBytes: number;
  collected: PackSize;
  catalog: PackSize;
}

export function templateSizes({ texts, pages, redirects }: Profile, { splits, partitions }: Plan): TemplateSizes {
  const bytes = TEMPLATES_SHARE * sum(texts.map(({ textBytes }) => textBytes));
  const entryBytes = ENTRY_BYTES * (pages + redirects);
  return {
    bytes,
    entryBytes,
    collected: { bytes: (bytes + entryBytes) / Math.max(1, splits), sections: partitions + 2 },
    catalog: { bytes: CATALOG_BYTES_PER_PAGE * (pages + redirects), sections: 2 * partitions + 2 },
  };
}

export function catalogWork({ collected, catalog, entryBytes }: TemplateSizes, { splits, partitions }: Plan): Work {
  const pieces = splits * (partitions + 1);
  return task(1, 2)
    .open(collected, splits, PARALLEL_READS.concurrency)
    .read(collected, entryBytes / pieces, pieces, PARALLEL_READS.concurrency)
    .put(catalog.bytes);
}

/** Returns the time of a task that expands a text, relative to one that only parses it. */
export function expansionEffort({ size, textBytes }: Profile["texts"][number], rate: RateName): number {
  return 1 + (EXPANSION_NANOSECONDS * textBytes) / (RATES[rate].nanoseconds * Math.max(1, size));
}

/** Adds what a cold Lambda reads to expand its split. A warm one has it already, so this is an upper bound. */
export function loadTemplates(work: Work, { bytes, collected, catalog }: TemplateSizes, { splits }: Plan): Work {
  const sections = Math.max(splits, bytes / MIB);
  return work
    .open(catalog)
    .read(catalog, catalog.bytes / catalog.sections, catalog.sections, PARALLEL_READS.concurrency)
    .open(collected, splits)
    .read(collected, bytes / sections, sections);
}
