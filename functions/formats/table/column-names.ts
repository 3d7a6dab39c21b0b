// Recognises the names that headers usually give to the source and target columns.
import { quoteInput } from "../../base/wording.ts";

const words = (list: string): Set<string> => new Set(list.split(" "));

const SOURCES = words("source src from origin orig citing citer referrer referer prev previous sender start departure");
const TARGETS = words(
  "target targets destinations tgt trg dst dest destination to cited curr current next receiver recipient end arrival sink",
);
/** Words that say nothing about direction, such as "node" and "id" in `FromNodeId`, or "url" in `source_url`. */
const NEUTRAL_WORDS = words(
  "id ids node entity vertex page link url uri title name label article paper airport user code key",
);
/**
 * Pairs of names that mark a header, each in alphabetical order. Which of the two is the source depends on the data.
 */
const PAIRS = [
  "child parent",
  "head tail",
  "u v",
  "object subject",
  "followee follower",
  "followed follower",
  "callee caller",
  "neighbors node",
  "neighbours node",
  "links page",
  "outlinks page",
  "links url",
  "alter ego",
  "friend user",
];
/** The words for source and target in other languages. */
const FOREIGN_PAIRS = ["quelle ziel", "von nach", "source cible", "origen destino", "origem destino", "bron doel"];

/** Matches the name of a column that gives the kind of link, between its two ends. */
export const RELATION_NAME =
  /^((edge|link|relation(ship)?|interaction)[ _]?)?(type|label|name|id)$|^(rel|relation(ship)?|predicate|property|interaction|verb)$/i;

/** Splits a column's name into lower-case words and numbers. */
function wordsOf(name: string): string[] {
  const spaced = name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  return spaced.match(/[a-z\xc0-\uffff]+|\d+/g)?.flatMap(splitCompound) ?? [];
}

/** Splits words that were run together: "fromnodeid" gives "from", "node" and "id". */
function splitCompound(word: string): string[] {
  const parts = /^(link|page|node)?(source|src|from|target|dst|dest|to)(node|page|url|title|name)?(id)?$/.exec(word);
  return parts ? parts.slice(1).filter(Boolean) : [word];
}

/**
 * Returns the columns whose name has one of the role's words. `rest` is what else the name says, which must be the same
 * for a source and its target, as in `source_city,target_city`.
 */
function columnsWithRole(names: string[][], role: Set<string>): { column: number; rest: string }[] {
  return names.flatMap((name, column) => {
    if (name.length > 4 || !name.some((word) => role.has(word))) return [];
    return [{ column, rest: name.filter((word) => !role.has(word) && !NEUTRAL_WORDS.has(word)).join(" ") }];
  });
}

export interface UsualColumns {
  source: number;
  target: number;
  /** True if the cells can only be column names. A row such as `start,end` or `node1,node2` could also be a link. */
  certain: boolean;
}

/** Returns the source and target columns if the cells look like a header, and otherwise undefined. */
export function usualColumns(cells: string[]): UsualColumns | undefined {
  const [start, end] = [/:START_ID\b/, /:END_ID\b/].map((field) => cells.findIndex((cell) => field.test(cell)));
  if (start >= 0 && end >= 0) return { source: start, target: end, certain: true };
  const names = cells.slice(0, 256).map((cell) => (cell.length > 60 ? [] : wordsOf(cell)));
  const plain = names.map((name) => name.join(" "));
  const targets = columnsWithRole(names, TARGETS);
  const pairs = columnsWithRole(names, SOURCES).flatMap(({ column: source, rest }) =>
    targets
      .filter((target) => target.rest === rest && target.column !== source)
      .map(({ column: target }) => ({
        source,
        target,
        certain: /^(source|src|from)$/.test(plain[source]) && /^(target|dst|dest|destination|to)$/.test(plain[target]),
      })),
  );
  if (pairs.length > 0) return pairs.find((pair) => pair.certain) ?? pairs[0];
  for (const pair of FOREIGN_PAIRS) {
    const [source, target] = pair.split(" ").map((word) => plain.indexOf(word));
    if (source >= 0 && target >= 0) return { source, target, certain: false };
  }
  // A triple has the kind of link in its middle.
  const target = cells.length > 2 && RELATION_NAME.test(cells[1]) ? 2 : 1;
  const [first = [], second = []] = [names[0], names[target]];
  const numbered = (name: string[], marks: string[]): boolean =>
    name.length > 1 &&
    marks.includes(name[name.length - 1]) &&
    name.slice(0, -1).every((word) => NEUTRAL_WORDS.has(word));
  const paired =
    PAIRS.includes([plain[0], plain[target]].sort().join(" ")) ||
    (numbered(first, ["1", "a"]) && numbered(second, ["2", "b"]));
  return paired ? { source: 0, target, certain: false } : undefined;
}

/** Returns how a message refers to a column: by its name if it has one, or else by its number. */
export function describeColumn(name: string | undefined, index: number): string {
  return name ? quoteInput(name) : `column ${index + 1}`;
}
