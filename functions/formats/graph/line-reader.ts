// Reads a format that has one record on each line and no quoted line breaks, so that it can be split at any line.
import { isUtf8 } from "node:buffer";
import { FinalDamage } from "../../base/fault.ts";
import type { Reader, ReaderContext } from "../format.ts";
import { RecordReader } from "../html/record-reader.ts";
import { decodeText, LEGACY_ENCODING_NOTE } from "../table/labels.ts";
import { GraphBuilder } from "./builder.ts";

/**
 * Returns a reader that calls `visit` with each line that is not empty, without the white space around it. If `visit`
 * throws a `FinalDamage`, only that line is lost.
 */
export function lineReader(
  context: ReaderContext<unknown>,
  visit: (line: string, graph: GraphBuilder) => void,
): Reader {
  const graph = new GraphBuilder(context);
  graph.setDirection("directed");
  return new RecordReader(0x0a, context.aligned, (bytes, number) => {
    graph.place.line = number;
    let line = bytes.toString();
    if (line.includes("\ufffd") && !isUtf8(bytes)) {
      context.note(LEGACY_ENCODING_NOTE);
      line = decodeText(bytes);
    }
    line = line.trim();
    try {
      if (line.includes("\r"))
        throw graph.fault(
          "has a carriage return inside a line",
          "this format's lines end in LF or CRLF",
          "Convert the line ends.",
        );
      if (line !== "") visit(line, graph);
    } catch (error) {
      if (!(error instanceof FinalDamage)) throw error;
      context.damage(error);
    }
  });
}
