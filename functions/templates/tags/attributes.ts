// Reads the attributes of an extension's tag.
import { decodeEntities, keyOf } from "../text.ts";

const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"?|'([^']*)'?|(\S*)))?/g;
const NAME = /^[\p{L}\p{N}:_][\p{L}\p{N}:_.-]*$/u;

/** Returns the attributes by their names in lower case. A value may be quoted or bare. */
export function attributesOf(written: string): Partial<Record<string, string>> {
  const attributes: Record<string, string> = Object.create(null);
  if (written === "") return attributes;
  for (const [, name, quoted, single, bare = ""] of written.matchAll(ATTRIBUTE)) {
    const value = decodeEntities((quoted ?? single ?? bare).replace(/[ \t\r\n]+/g, " "));
    if (NAME.test(name)) attributes[keyOf(name.toLowerCase())] = keyOf(value);
  }
  return attributes;
}
