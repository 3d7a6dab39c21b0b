// Makes a format out of a parser that reads a graph file's text from its start.
import type { Head, WholeFormat } from "../format.ts";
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

/** Returns the head's whole lines, without those at its start that are empty or match `comment`. */
export function linesOfHead({ bytes, whole }: Head, comment: RegExp, maxBytes = bytes.length): string[] {
  const lines = bytes.toString("latin1", 0, maxBytes).split(/\r\n?|\n/);
  if (!whole || maxBytes < bytes.length ? lines.length > 1 : lines.at(-1) === "") lines.pop();
  const first = lines.findIndex((line) => line.trim() !== "" && !comment.test(line));
  return first < 0 ? [] : lines.slice(first);
}

/** Splits a line at its runs of white space. */
export function wordsOf(line: string): string[] {
  return line.match(/[^ \t]+/g) ?? [];
}
