// The `json` format: one JSON document, which is either an object with nodes and links, or an array of links.
import { BadInput } from "../base/errors.ts";
import type { Head, ReaderContext, WholeFormat } from "./format.ts";
import { GraphBuilder } from "./graph/builder.ts";
import { type Cells, linkLayoutOf, nodeLayoutOf } from "./graph/records.ts";
import { decodeChunks } from "./graph/text.ts";
import { matrixReader, type RecordReader, readArray, tableReader } from "./json/array.ts";
import { NodeLinkReader } from "./json/node-link.ts";
import { sampleOf } from "./json/sample.ts";
import { detectOtherKind } from "./table/not-a-table.ts";
import { readPreamble } from "./table/sample.ts";

interface JsonLayout {
  name: string;
  isArray: boolean;
}

const isArray = ({ bytes }: Head): boolean => /^\s*\[/.test(bytes.toString("latin1", 0, 4096));

/** Returns the reader of an array that starts with these records. */
type Choice = (records: Cells[], graph: GraphBuilder, context: ReaderContext<JsonLayout>) => RecordReader;

const chooseLinks: Choice = (records, graph, { layout, options, note }) => {
  const matrix = options.columns ? undefined : matrixReader(records, graph);
  return matrix ?? tableReader(linkLayoutOf(sampleOf(layout.name, records), options, note), graph);
};

const chooseNodes: Choice = (records, graph, { layout }) =>
  tableReader(nodeLayoutOf(sampleOf(layout.name, records)), graph);

function formatOf(choose: Choice): WholeFormat<JsonLayout> {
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
      const { layout, note } = context;
      const graph = new GraphBuilder(context);
      const texts = decodeChunks(chunks, note);
      return graph.build("directed", () =>
        layout.isArray
          ? readArray(texts, graph, (records) => choose(records, graph, context))
          : new NodeLinkReader(graph).read(texts),
      );
    },
  };
}

export const format: WholeFormat<JsonLayout> = { ...formatOf(chooseLinks), nodeList: formatOf(chooseNodes) };
