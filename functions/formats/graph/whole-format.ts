// Makes a format out of a parser that reads a graph file's text from its start.
import type { Head, WholeFormat } from "../format.ts";
import { lineEnd, nextLine } from "../table/row.ts";
import { type Direction, GraphBuilder } from "./builder.ts";
import { decodeChunks } from "./text.ts";

interface GraphFile {
  /** Roughly how many bytes the format takes for one link. */
  bytesPerLink: number;
  /** The direction of links for which the file names none. */
  direction: Direction;
  looksLikeTable?: boolean;
  recognises(head: Head): boolean;
  parse(texts: AsyncIterable<string>, graph: GraphBuilder): Promise<void>;
}

export function graphFormat({ direction, parse, ...rules }: GraphFile): WholeFormat<null> {
  return {
    ...rules,
    labelsArePages: true,
    takes: ["weights"],
    prepare: () => null,
    readWhole(chunks, context) {
      const graph = new GraphBuilder(context);
      return graph.build(direction, () => parse(decodeChunks(chunks, context.note), graph));
    },
  };
}

/** Returns the head's bytes from the first line that is not empty and does not match `comment`. */
export function belowComments({ bytes }: Head, comment: RegExp): Buffer {
  let start = 0;
  while (start < bytes.length) {
    const end = lineEnd(bytes, start);
    const line = bytes.toString("latin1", start, end);
    if (line.trim() !== "" && !comment.test(line)) break;
    start = nextLine(bytes, end, true);
  }
  return bytes.subarray(start);
}

/** Returns the first line below the comments, and the whole lines after it that end within `maxBytes` of its start. */
export function linesOfHead(head: Head, comment: RegExp, maxBytes = head.bytes.length): string[] {
  const bytes = belowComments(head, comment);
  if (bytes.length === 0) return [];
  const end = Math.max(maxBytes, lineEnd(bytes, 0));
  const lines = bytes.toString("latin1", 0, end).split(/\r\n?|\n/);
  if (!head.whole || end < bytes.length ? lines.length > 1 : lines.at(-1) === "") lines.pop();
  return lines;
}

/** Splits a line at its runs of white space. */
export function wordsOf(line: string): string[] {
  return line.match(/[^ \t]+/g) ?? [];
}
