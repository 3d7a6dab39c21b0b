// Streams the elements of an XML document, for GraphML, GEXF and xlsx. The parser is saxes, which refuses XML that is
// not well formed. It reads no DTD, so it fetches nothing, and expands only XML's five entities and character numbers.
import { quoteInput } from "../../base/wording.ts";
import type { Head } from "../format.ts";
import { rootOf } from "../xml/head.ts";
import type { GraphBuilder } from "./builder.ts";
import { checkRecordLength } from "./text.ts";

export type Attributes = Record<string, string | undefined>;

/** Each name is without its namespace's prefix. `path` has the names of the elements around this one. */
export interface XmlHandlers {
  open(name: string, attributes: Attributes, path: readonly string[]): void;
  /** `text` is the element's text, up to its first child element. */
  close(name: string, text: string, path: readonly string[]): void;
}

/** Builds the faults, at the place that the parser keeps up to date. */
export type XmlFaults = Pick<GraphBuilder, "place" | "syntaxError" | "cutOff" | "checkDepth">;

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export function hasRoot(head: Head, name: string): boolean {
  return localName(rootOf(head)?.name ?? "") === name;
}

/** Returns an attribute in lower case, however its name is capitalised. Gephi accepts `defaultEdgeType`, for example. */
export function keywordIn(attributes: Attributes, name: string): string | undefined {
  return Object.entries(attributes)
    .find(([key]) => key.toLowerCase() === name)?.[1]
    ?.toLowerCase();
}

export interface XmlParser {
  write(text: string): void;
  end(): void;
}

export async function xmlParser(faults: XmlFaults, handlers: XmlHandlers): Promise<XmlParser> {
  const parser = new (await import("./saxes.ts")).SaxesParser();
  const path: string[] = [];
  /** The text since the last tag, and that before the first child of each open element that has had one. */
  let text = "";
  const leadingTexts: (string | undefined)[] = [];
  let lastTagEnd = 0;
  let written = 0;
  let ending = false;
  parser.on("opentag", (tag) => {
    faults.place.line = parser.line;
    faults.checkDepth(path.length);
    const name = localName(tag.name);
    handlers.open(name, tag.attributes, path);
    leadingTexts[path.length] ??= text;
    leadingTexts[path.push(name)] = undefined;
    text = "";
    lastTagEnd = parser.position;
  });
  parser.on("closetag", () => {
    const own = leadingTexts[path.length] ?? text;
    handlers.close(path.pop() ?? "", own, path);
    text = "";
    lastTagEnd = parser.position;
  });
  parser.on("text", (more) => {
    text += more;
  });
  parser.on("cdata", (more) => {
    text += more;
  });
  parser.on("error", ({ message }) => {
    faults.place.line = parser.line;
    if (ending)
      throw faults.cutOff(path.length > 0 ? `inside the element ${quoteInput(path.at(-1) ?? "")}` : "inside a tag");
    throw faults.syntaxError("XML", quoteInput(message.replace(/^\d+:\d+: |\.$/g, "")));
  });
  return {
    write(part) {
      // White space before the declaration is a common and harmless mistake. Only its lines are counted.
      const rest = written === 0 ? part.trimStart() : part;
      if (written === 0) parser.line += part.slice(0, part.length - rest.length).split("\n").length - 1;
      parser.write(rest);
      written += rest.length;
      checkRecordLength(written - lastTagEnd, parser.line);
    },
    end() {
      ending = true;
      parser.close();
    },
  };
}

/** Parses a whole document. */
export async function parseXml(texts: AsyncIterable<string>, faults: XmlFaults, handlers: XmlHandlers): Promise<void> {
  const parser = await xmlParser(faults, handlers);
  for await (const text of texts) parser.write(text);
  parser.end();
}
