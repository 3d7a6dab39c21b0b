import { isUtf8 } from "node:buffer";
import { LIMITS } from "../../base/limits.ts";
import type { Options } from "../../base/options.ts";
import { viewOf } from "../../titles/title-list.ts";
import { defaultSite, includesNamespace, TitleRules } from "../../wiki/titles.ts";
import { decodeText, escapeLabel } from "../table/labels.ts";
import type { Row } from "./row.ts";

/** The space reserved for a namespace's name before a title, in bytes. */
const MAX_PREFIX_BYTES = 64;
/** Repairing a title that is not UTF-8 turns each of its bytes into at most this many. */
const MAX_GROWTH = 3;

/**
 * The title in a row as the results show it: with its namespace's name, and with spaces for underscores. One object is
 * reused for all rows.
 */
export class RowTitle {
  /** The title is the first `length` bytes. */
  readonly bytes = Buffer.allocUnsafeSlow(MAX_PREFIX_BYTES + MAX_GROWTH * LIMITS.labelBytes);
  readonly view = viewOf(this.bytes);
  length = 0;
  /** Whether `--namespaces` includes the title's namespace. */
  counted: boolean;
  private readonly rules = new TitleRules(defaultSite());
  /** The namespace whose prefix `bytes` starts with. */
  private namespace = 0;
  private prefixLength = 0;
  private readonly prefixes = new Map<number, Buffer>();

  constructor(private readonly namespaces: Options["namespaces"]) {
    this.counted = includesNamespace(namespaces, 0);
  }

  read(row: Row, namespaceAt: number, titleAt: number): this {
    const { bytes } = this;
    const namespace = row.integer(namespaceAt);
    if (namespace !== this.namespace) this.writePrefix(namespace);
    const end = row.copy(titleAt, bytes, this.prefixLength);
    let bits = 0;
    let controls = false;
    for (let at = this.prefixLength; at < end; at++) {
      const byte = bytes[at];
      if (byte === 0x5f) bytes[at] = 0x20;
      else if (byte < 0x20) controls = true;
      bits |= byte;
    }
    const isClean = !controls && (bits < 0x80 || isUtf8(bytes.subarray(0, end)));
    this.length = isClean ? end : bytes.write(repairTitle(bytes.subarray(0, end)));
    return this;
  }

  private writePrefix(namespace: number): void {
    const prefix = this.prefixes.get(namespace) ?? Buffer.from(this.rules.fullTitle(namespace, ""));
    if (this.prefixes.size < 1024) this.prefixes.set(namespace, prefix);
    for (let at = 0; at < prefix.length; at++) this.bytes[at] = prefix[at];
    this.prefixLength = prefix.length;
    this.namespace = namespace;
    this.counted = includesNamespace(this.namespaces, namespace);
  }
}

/**
 * Decodes a title that has control characters or, as in old wikis, is not UTF-8. The result has no control character,
 * so it can be written to the results and cannot be mistaken for a key.
 */
function repairTitle(bytes: Buffer): string {
  return escapeLabel(decodeText(bytes)).replace(/[^ -\uffff]/g, "\ufffd");
}
