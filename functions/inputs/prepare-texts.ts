// Detects the format of the texts, and has that format work out from each text's head how to read the rest.
import pMap from "p-map";
import { BadInput } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import type { FormatName } from "../base/format-names.ts";
import type { Options } from "../base/options.ts";
import { checkBz2End } from "../codecs/bz2/index.ts";
import { detectFormat, detectNodeListFormat } from "../formats/detect.ts";
import type { Format, Head } from "../formats/format.ts";
import { loadFormat, loadNodeList } from "../formats/registry.ts";
import { isTooShort } from "../formats/short-head.ts";
import type { Store } from "../store/store.ts";
import { damageError, faultError } from "./fault-message.ts";
import type { Skipped } from "./findings.ts";
import { HEAD_BYTES, rangeReader, readHead } from "./read-text.ts";
import type { Text } from "./text.ts";

/**
 * A longer bz2 file is checked for truncation before it is parsed. A shorter one parses so quickly that the error can
 * wait, and then say how many pages come before the truncation.
 */
const LONG_FILE_BYTES = 16 * 2 ** 20;
/** The format is detected from this many heads, which are in memory together. Further texts are checked one by one. */
const MAX_HEADS = 64;
/** Heads that are too short to show a format may grow to this size in all. */
const LONG_HEADS_BYTES = 2 ** 24;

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

/** Reads a head, and longer ones of up to `maxBytes` while it is too short to show the format. */
async function headOf(text: Text, store: Store, allowPartial: boolean, maxBytes = HEAD_BYTES): Promise<Head> {
  if (text.codec === "bz2" && text.size > LONG_FILE_BYTES && !allowPartial) {
    const truncation = await checkBz2End(rangeReader(text, store), text.size);
    if (truncation) throw damageError(text.name, truncation.record);
  }
  try {
    let head = await readHead(text, store);
    for (let bytes = HEAD_BYTES; bytes < maxBytes && isTooShort(head); ) {
      bytes = Math.min(8 * bytes, maxBytes);
      head = await readHead(text, store, bytes);
    }
    return head;
  } catch (error) {
    throw error instanceof Fault ? faultError(text.name, error.record) : error;
  }
}

/** Refuses the options that do not apply to the format. */
function checkOptions(format: Format, formatName: FormatName, name: string, options: Options): void {
  const refuse = (lack: string, remedy: string): never => {
    throw new BadInput(`${name} is in the format ${formatName}, which ${lack}.\n${remedy}`);
  };
  if (options.columns && !format.takes?.includes("columns")) {
    const instead = format.takes?.includes("weights") ? "; --weights names the weights" : "";
    refuse("has no columns", `Leave --columns out${instead}.`);
  }
  if (options.weights !== undefined && !format.takes?.includes("weights"))
    refuse("has no weights", "Leave --weights out.");
  if (options.nodes !== undefined && !format.labelsArePages) refuse("lists its own pages", "Leave --nodes out.");
  if (options.templates === "expand" && !format.templates)
    refuse("has no templates to expand", "Leave --templates out, or give a MediaWiki XML dump.");
  if (options.byItem && formatName !== "sql") {
    refuse(
      "does not give Wikidata items",
      "--by-item takes SQL dumps with their page_props table, wiki: inputs, and results that have items.",
    );
  }
}

/** Prepares the texts that hold links. `name` is the whole input as messages name it. There must be at least one text. */
export async function prepareTexts(
  texts: readonly Text[],
  name: string,
  options: Options,
  store: Store,
): Promise<PreparedTexts> {
  const maxBytes = Math.floor(LONG_HEADS_BYTES / texts.length);
  const readOne = (text: Text): Promise<Head> => headOf(text, store, options.allowPartial, maxBytes);
  const heads = await pMap(texts.slice(0, MAX_HEADS), readOne, { concurrency: 16 });
  const formatName = options.format === "auto" ? await detectFormat(heads, options) : options.format;
  const format = await loadFormat(formatName);
  checkOptions(format, formatName, name, options);
  return prepareEach(texts, formatName, format, options, async (index) => {
    const head = heads[index] ?? (await readOne(texts[index]));
    if (index >= MAX_HEADS && options.format === "auto") await detectFormat([heads[0], head], options);
    return head;
  });
}

/** Prepares the texts that list the nodes of `links`. There must be at least one. */
export async function prepareNodeLists(
  texts: readonly Text[],
  links: PreparedTexts,
  options: Options,
  store: Store,
): Promise<PreparedTexts> {
  const { sampleLabels } = await loadFormat(links.format);
  const [first] = links.texts;
  const linkLabels =
    first && sampleLabels && new Set(sampleLabels(await headOf(first.text, store, true), first.layout));
  const readOne = async (index: number): Promise<Head> => ({
    ...(await headOf(texts[index], store, options.allowPartial)),
    linkLabels,
  });
  const formatName = await detectNodeListFormat(await readOne(0));
  const format = await loadNodeList(formatName);
  const prepared = await prepareEach(texts, formatName, format, options, readOne);
  format.reconcile?.(prepared.texts, options);
  return prepared;
}

async function prepareEach(
  texts: readonly Text[],
  formatName: FormatName,
  format: Format,
  options: Options,
  headAt: (index: number) => Promise<Head>,
): Promise<PreparedTexts> {
  const prepared: PreparedTexts = { format: formatName, texts: [], skipped: [], notes: [] };
  // Many texts may cause the same note, which is then shown once.
  const textsByNote = new Map<string, string[]>();
  for (const [index, text] of texts.entries()) {
    const layout = await format.prepare(await headAt(index), options, (note) => {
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
