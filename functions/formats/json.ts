// The `json` format: one JSON document, which is either an object with nodes and links, or an array of links.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import type { Head, WholeFormat } from "./format.ts";
import { GraphBuilder } from "./graph/builder.ts";
import {
  addRecord,
  type Cells,
  isCells,
  linkLayoutOf,
  nodeLayoutOf,
  type RecordLayout,
  type RecordSample,
} from "./graph/records.ts";
import { decodeChunks } from "./graph/text.ts";
import { NodeLinkReader } from "./json/node-link.ts";
import { sampleOf } from "./json/sample.ts";
import { streamJson } from "./json/stream.ts";
import { detectOtherKind } from "./table/not-a-table.ts";
import { readPreamble } from "./table/sample.ts";

interface JsonLayout {
  name: string;
  isArray: boolean;
}

/** The cells to read are chosen from so many records. */
const SAMPLE_RECORDS = 300;

const isArray = ({ bytes }: Head): boolean => /^\s*\[/.test(bytes.toString("latin1", 0, 4096));

/** Reads an array of records. `choose` gets the first of them. */
async function readArray(
  texts: AsyncIterable<string>,
  graph: GraphBuilder,
  name: string,
  choose: (sample: RecordSample) => RecordLayout,
): Promise<void> {
  let layout: RecordLayout | undefined;
  let count = 0;
  const first: Cells[] = [];
  function addFirst(): void {
    const records = first.splice(0);
    layout = choose(sampleOf(name, records));
    graph.place.byte = undefined;
    for (const [index, record] of records.entries()) addRecord(record, layout, graph, index + 1);
  }
  try {
    await streamJson(texts, graph, ["$.*"], (value) => {
      const record = isCells(value) ? value : { 0: value };
      count++;
      if (layout) addRecord(record, layout, graph, count);
      else if (first.push(record) === SAMPLE_RECORDS) addFirst();
    });
  } finally {
    if (first.length > 0) addFirst();
  }
}

function formatOf(
  choose: (sample: RecordSample, options: Options, note: (text: string) => void) => RecordLayout,
): WholeFormat<JsonLayout> {
  return {
    labelsArePages: true,
    bytesPerLink: 40,
    takes: ["columns", "weights"],
    recognises: (head) => detectOtherKind(head, readPreamble(head)) === "JSON",

    prepare(head, options) {
      if (options.columns && !isArray(head))
        throw new BadInput(
          `${head.name} is a JSON object, which has no columns.\nLeave --columns out; --weights names the weights.`,
        );
      return { name: head.name, isArray: isArray(head) };
    },

    readWhole(chunks, context) {
      const { layout, options, note } = context;
      const graph = new GraphBuilder(context);
      const texts = decodeChunks(chunks, note);
      return graph.build("directed", () =>
        layout.isArray
          ? readArray(texts, graph, layout.name, (sample) => choose(sample, options, note))
          : new NodeLinkReader(graph).read(texts),
      );
    },
  };
}

export const format: WholeFormat<JsonLayout> = { ...formatOf(linkLayoutOf), nodeList: formatOf(nodeLayoutOf) };
