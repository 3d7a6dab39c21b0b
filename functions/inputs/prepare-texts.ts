// Detects the format of the texts, and has that format work out from each text's head how to read the rest.
import pMap from "p-map";
import { BadInput } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import type { FormatName } from "../base/format-names.ts";
import type { Options } from "../base/options.ts";
import { checkBz2End } from "../codecs/bz2/index.ts";
import { detectFormat } from "../formats/detect.ts";
import type { Head } from "../formats/format.ts";
import { loadFormat } from "../formats/registry.ts";
import type { Store } from "../store/store.ts";
import { damageError, faultError } from "./fault-message.ts";
import type { Skipped } from "./findings.ts";
import { rangeReader, readHead } from "./read-text.ts";
import type { Text } from "./text.ts";

/**
 * A longer bz2 file is checked for truncation before it is parsed. A shorter one parses so quickly that the error can
 * wait, and then say how many pages come before the truncation.
 */
const LONG_FILE_BYTES = 16 * 2 ** 20;
/** The format is detected from this many heads, which are in memory together. Further texts are checked one by one. */
const MAX_HEADS = 64;

/** A text with what its format's `prepare` found out from its head. */
export interface PreparedText<Layout = unknown> {
  name: string;
  text: Text;
  layout: Layout;
}

export interface PreparedTexts {
  format: FormatName;
  /** The texts that are part of the graph. */
  texts: PreparedText[];
  skipped: Skipped[];
  notes: string[];
}

async function headOf(text: Text, store: Store, allowPartial: boolean): Promise<Head> {
  if (text.codec === "bz2" && text.size > LONG_FILE_BYTES && !allowPartial) {
    const truncation = await checkBz2End(rangeReader(text, store), text.size);
    if (truncation) throw damageError(text.name, truncation.record);
  }
  try {
    return await readHead(text, store);
  } catch (error) {
    throw error instanceof Fault ? faultError(text.name, error.record) : error;
  }
}

/** `name` is the whole input as messages name it. There must be at least one text. */
export async function prepareTexts(
  texts: readonly Text[],
  name: string,
  options: Options,
  store: Store,
): Promise<PreparedTexts> {
  const readOne = (text: Text): Promise<Head> => headOf(text, store, options.allowPartial);
  const heads = await pMap(texts.slice(0, MAX_HEADS), readOne, { concurrency: 16 });
  const formatName = options.format === "auto" ? await detectFormat(heads) : options.format;
  const format = await loadFormat(formatName);
  if (options.columns && !format.labelsArePages) {
    throw new BadInput(`${name} is in the format ${formatName}, which has no columns.\nLeave --columns out.`);
  }
  if (options.byItem && formatName !== "sql") {
    throw new BadInput(
      `${name} is in the format ${formatName}, which does not give Wikidata items.\n` +
        "--by-item takes SQL dumps with their page_props table, wiki: inputs, and results that have items.",
    );
  }
  const prepared: PreparedTexts = { format: formatName, texts: [], skipped: [], notes: [] };
  // Many texts may cause the same note, which is then shown once.
  const textsByNote = new Map<string, string[]>();
  for (const [index, text] of texts.entries()) {
    const head = heads[index] ?? (await readOne(text));
    if (index >= MAX_HEADS && options.format === "auto") await detectFormat([heads[0], head]);
    const layout = await format.prepare(head, options, (note) => {
      if (textsByNote.has(note)) textsByNote.get(note)?.push(text.name);
      else textsByNote.set(note, [text.name]);
    });
    if (layout === undefined) prepared.skipped.push({ name: text.name, why: "no part of the graph" });
    else prepared.texts.push({ name: text.name, text, layout });
  }
  for (const [note, [first, ...more]] of textsByNote) {
    const which = more.length > 0 ? `${first} and ${more.length} more` : first;
    prepared.notes.push(more.length + 1 < texts.length ? `${which}: ${note}` : note);
  }
  return prepared;
}
