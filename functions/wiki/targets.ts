// Turns the bytes of a link's target into the local id of its normalised title. This is the fast path: an ordinary
// target, in any script, never becomes a string. The scanner has already dealt with the plainest targets, and unusual
// ones go to `TitleRules`. All three must agree.
import type { PackedTitles } from "../titles/packed-titles.ts";
import { type GraphSink, MARK, NO_TARGET, type TitleId } from "../titles/sink.ts";
import { type Span, stringOf, type TargetSink } from "./scanner.ts";
import type { Site } from "./site.ts";
import {
  includesNamespace,
  isKeptInTitles,
  isLinked,
  MAX_TITLE_BYTES,
  type ParsedTitle,
  TitleRules,
} from "./titles.ts";

const SPACE = 0x20;
const HASH = 0x23;
const PERCENT = 0x25;
const AMPERSAND = 0x26;
const DOT = 0x2e;
const SLASH = 0x2f;
const COLON = 0x3a;

/** Maps an ASCII byte to the byte that it becomes in a title. It holds 0 for a byte that needs special handling. */
const SIMPLE = Uint8Array.from({ length: 256 }, (_, byte) => (byte >= SPACE && byte < 0x7f ? byte : 0));
for (const byte of Buffer.from("#%&/:<>[]{|}~")) SIMPLE[byte] = 0;
SIMPLE["_".charCodeAt(0)] = SPACE;

// The kinds of non-ASCII character. Unicode normalisation may compose a `JOINING` one with the one before it. An
// `UNUSUAL` one is illegal in a title or gets replaced, and so needs the slow path.
const ORDINARY = 1;
const JOINING = 2;
const UNUSUAL = 3;
const JOINS = /[\p{M}\u1160-\u11ff]/u;

/** Caches the kind of each code point up to U+FFFF. It holds 0 for one that has not been met. */
const KINDS = new Uint8Array(2 ** 16);

/** Returned in place of a local id if the target needs the slow path. */
const SLOW_PATH = -2;
/** Returned in place of a local id if the link has been added with `linkTo`, which gives no id for its target. */
const LINKED = -3;
/** Where a title starts in the scratch buffer. The space before it lets a longer namespace name replace an alias. */
const START = 1024;
const MAX_CACHED_PREFIXES = 4096;

/** What the text before a title's first colon means. */
interface Prefix {
  /** The prefix as the link spells it, with its colon. */
  written: Buffer;
  namespace: number;
  /** The namespace's local name, with its colon. */
  local: Buffer;
  /** The `MARK` bits of every title with this prefix. */
  marks: number;
  /** True if the namespace capitalises the first letter of its titles. */
  capitalises: boolean;
  /** True if titles with this prefix need the slow path. */
  unusual: boolean;
}

export interface TargetRules {
  site: Site;
  namespaces: number[] | "all";
  /** If true, a target keeps its first letter as written, and is capitalised only if the input has no such page. */
  writtenFirst: boolean;
}

/** Normalises the targets of links and redirects, and adds them to the graph. */
export class LinkTargets implements TargetSink {
  readonly initials: Uint8Array;
  /** The page whose links are being added. */
  private source = NO_TARGET;
  private sourceTitle: string | Span = "";
  private sourceNamespace = 0;
  private readonly rules: TitleRules;
  /** The same rules without capitalisation, for `writtenFirst`. */
  private readonly uncapitalisedRules: TitleRules;
  private readonly scratch = Buffer.alloc(START + MAX_TITLE_BYTES);
  /** Caches each prefix's meaning, by the hash of its bytes. */
  private readonly prefixes = new Map<number, Prefix>();
  private readonly noPrefix: Prefix;
  /** Caches the upper case of each code point. It holds 0 for one that has not been met. */
  private readonly capitals = new Uint16Array(2 ** 16);

  constructor(
    private readonly graph: GraphSink,
    private readonly settings: TargetRules,
  ) {
    const namespaces = settings.site.namespaces.map((namespace) => ({ ...namespace, firstLetter: false }));
    this.rules = new TitleRules(settings.site);
    this.uncapitalisedRules = new TitleRules({ ...settings.site, namespaces });
    this.noPrefix = this.meaningOf(Buffer.alloc(0));
    this.initials = new Uint8Array(256).map((_, byte) => this.initialOf(byte));
  }

  /** Returns the local id of a redirect's target, or `NO_TARGET` if it is not a valid title. */
  title(bytes: Buffer, start: number, end: number): TitleId {
    const title = this.fromBytes(bytes, start, end, NO_TARGET);
    return title === SLOW_PATH ? this.fromText(bytes.toString("utf8", start, end)) : title;
  }

  /** Says which page the targets that follow are on. */
  startPage(source: TitleId, title: string | Span, namespace: number): void {
    this.source = source;
    this.sourceTitle = title;
    this.sourceNamespace = namespace;
  }

  plainTargets(titles: PackedTitles): void {
    this.graph.linkToAll(this.source, titles);
  }

  /** Adds the link that a target makes, if any. */
  target(bytes: Buffer, start: number, end: number): void {
    let title = this.fromBytes(bytes, start, end, this.source);
    if (title === SLOW_PATH) {
      const page = { title: stringOf(this.sourceTitle), namespace: this.sourceNamespace };
      title = this.fromText(bytes.toString("utf8", start, end), page);
    }
    if (title >= 0) this.graph.link(this.source, title);
  }

  /** Returns what the first byte of a plain target becomes, or 0 if the link takes more than adding that title. */
  private initialOf(byte: number): number {
    const { marks, capitalises } = this.noPrefix;
    if (marks !== 0 || byte <= SPACE || byte === DOT || byte >= 0x80) return 0;
    const capital = capitalises ? this.cacheCapital(byte) : byte;
    return capital === byte || (capital < 0x80 && !this.settings.writtenFirst) ? capital : 0;
  }

  /**
   * The slow path, which applies `TitleRules` to a string. `page` is the link's source, and is absent for a redirect.
   */
  private fromText(target: string, page?: ParsedTitle): TitleId {
    const { graph } = this;
    const read = (rules: TitleRules): ParsedTitle | undefined =>
      page ? rules.parseLink(target, page) : rules.parse(target);
    const capitalised = read(this.rules);
    if (!capitalised) return NO_TARGET;
    const written = (this.settings.writtenFirst && read(this.uncapitalisedRules)?.title) || capitalised.title;
    const title = graph.titleOf(written);
    if (written !== capitalised.title) graph.fallback(title, graph.titleOf(capitalised.title));
    const marks = this.marksOf(capitalised);
    if (marks !== 0) graph.mark(title, marks);
    return title;
  }

  /**
   * The fast path, which normalises the target in the scratch buffer. Returns a local id, `NO_TARGET`, `LINKED` or
   * `SLOW_PATH`. For a redirect, `source` is `NO_TARGET`.
   */
  private fromBytes(bytes: Buffer, start: number, end: number, source: TitleId): TitleId {
    if (end - start > MAX_TITLE_BYTES) return SLOW_PATH;
    const { scratch } = this;
    const leadingColon = bytes[start] === COLON;
    const simple = SIMPLE;
    let length = START;
    let colon = -1;
    let joins = false;
    let previous = SPACE;
    for (let at = leadingColon ? start + 1 : start; at < end; at++) {
      const byte = bytes[at];
      const plain = simple[byte];
      if (plain !== 0) {
        // This collapses runs of spaces. No byte here is below 0x20, so only two spaces add up to 0x40. Testing the sum
        // gives one rarely taken branch, which is faster than a branch at every space.
        if (plain + previous !== 0x40) scratch[length++] = plain;
        previous = plain;
        continue;
      }
      previous = byte;
      if (byte >= 0x80) {
        const code = codePointAt(bytes, at, end);
        const kind = KINDS[code] || cacheKind(code);
        if (kind === UNUSUAL) return SLOW_PATH;
        joins ||= kind === JOINING;
        scratch[length++] = byte;
        scratch[length++] = bytes[++at];
        if (code >= 0x800) scratch[length++] = bytes[++at];
      } else if (byte === COLON) {
        if (colon < 0) colon = length;
        scratch[length++] = byte;
      } else if (byte === SLASH && bytes[at + 1] !== DOT && bytes[at + 1] !== SLASH) {
        scratch[length++] = byte;
      } else if (byte === HASH) {
        while (++at < end) if (bytes[at] === PERCENT || bytes[at] === AMPERSAND) return SLOW_PATH;
      } else {
        return SLOW_PATH;
      }
    }
    if (length > START && scratch[length - 1] === SPACE) length--;
    if (scratch[START] === SLASH || (joins && !isComposed(scratch.toString("utf8", START, length)))) return SLOW_PATH;

    const prefix = colon < 0 ? this.noPrefix : this.prefixBefore(colon);
    if (prefix.unusual) return SLOW_PATH;
    if (source !== NO_TARGET && !isLinked(prefix.namespace, leadingColon)) return NO_TARGET;
    const rest = prefix.namespace === 0 ? START : scratch[colon + 1] === SPACE ? colon + 2 : colon + 1;
    if (rest >= length || scratch[rest] === DOT || scratch[rest] === COLON) return SLOW_PATH;
    return this.addTitle(prefix, scratch, rest, length, source);
  }

  /**
   * Capitalises a title, writes its namespace's name before it, and adds it to the graph. The part after the prefix
   * starts at `rest`, and `bytes` must have space for the name before that. Returns what `fromBytes` does.
   */
  private addTitle(
    { local, marks, capitalises }: Prefix,
    bytes: Buffer,
    rest: number,
    end: number,
    source: TitleId,
  ): TitleId {
    const { graph } = this;
    const first = bytes[rest] < 0x80 ? bytes[rest] : codePointAt(bytes, rest, end);
    const capital = capitalises ? this.capitals[first] || this.cacheCapital(first) : first;
    if (first < 0x80 !== capital < 0x80 || first < 0x800 !== capital < 0x800) return SLOW_PATH;
    const start = rest - local.length;
    for (let n = 0; n < local.length; n++) bytes[start + n] = local[n];

    const written = capital !== first && this.settings.writtenFirst ? graph.title(bytes, start, end) : NO_TARGET;
    if (capital !== first) overwrite(bytes, rest, capital);
    if (source !== NO_TARGET && written === NO_TARGET && marks === 0) {
      graph.linkTo(source, bytes, start, end);
      return LINKED;
    }
    const capitalised = graph.title(bytes, start, end);
    if (written !== NO_TARGET) graph.fallback(written, capitalised);
    const title = written === NO_TARGET ? capitalised : written;
    if (marks !== 0) graph.mark(title, marks);
    return title;
  }

  private cacheCapital(code: number): number {
    this.capitals[code] = this.rules.capitalise(String.fromCharCode(code)).charCodeAt(0);
    return this.capitals[code];
  }

  /** Returns the meaning of the prefix in the scratch buffer that ends at `colon`. */
  private prefixBefore(colon: number): Prefix {
    const { scratch, prefixes } = this;
    let hash = 0;
    for (let at = START; at <= colon; at++) hash = (Math.imul(hash, 31) + scratch[at]) & 0x3fffffff;
    const known = prefixes.get(hash);
    let same = 0;
    while (known && START + same <= colon && known.written[same] === scratch[START + same]) same++;
    if (known && START + same > colon) return known;
    if (prefixes.size >= MAX_CACHED_PREFIXES) prefixes.clear();
    const prefix = this.meaningOf(Buffer.from(scratch.subarray(START, colon + 1)));
    prefixes.set(hash, prefix);
    return prefix;
  }

  private meaningOf(written: Buffer): Prefix {
    const title = written.toString();
    const namespace = this.rules.namespaceOf(title);
    const local = Buffer.from(this.rules.fullTitle(namespace, ""));
    const unusual = /^mailto:/i.test(title) || local.length > START;
    const capitalises = this.rules.capitalisesFirstLetter(namespace);
    return { written, namespace, local, marks: this.marksOf({ namespace, title }), capitalises, unusual };
  }

  private marksOf({ namespace, title }: ParsedTitle): number {
    const foreign = namespace === 0 && this.rules.isForeign(title) ? MARK.foreign : 0;
    return includesNamespace(this.settings.namespaces, namespace) ? foreign : foreign | MARK.uncounted;
  }
}

/** Decodes a UTF-8 character of two or three bytes. Returns U+FFFD for anything else. */
export function codePointAt(bytes: Buffer, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || lead > 0xef || at + 1 >= end || (bytes[at + 1] & 0xc0) !== 0x80) return 0xfffd;
  if (lead < 0xe0) return ((lead & 0x1f) << 6) | (bytes[at + 1] & 0x3f);
  if (at + 2 >= end || (bytes[at + 2] & 0xc0) !== 0x80) return 0xfffd;
  const code = ((lead & 0x0f) << 12) | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f);
  return code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 0xfffd : code;
}

/** Replaces a character with one that has the same length in UTF-8. */
function overwrite(bytes: Buffer, at: number, code: number): void {
  const trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
  bytes[at] = trailing === 0 ? code : (0xff80 >> trailing) | (code >> (6 * trailing));
  for (let n = 1; n <= trailing; n++) bytes[at + n] = 0x80 | ((code >> (6 * (trailing - n))) & 0x3f);
}

function cacheKind(code: number): number {
  const character = String.fromCharCode(code);
  KINDS[code] = !isKeptInTitles(character) ? UNUSUAL : JOINS.test(character) ? JOINING : ORDINARY;
  return KINDS[code];
}

function isComposed(text: string): boolean {
  return text.normalize("NFC") === text;
}
