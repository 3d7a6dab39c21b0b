import { relative } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * The path of the example wiki that ships with the package, for a command that the user can paste into a shell. It is
 * relative if the file lies below the current folder. Both cli/ and the built dist/ are siblings of examples/.
 */
export function examplePath(): string {
  const absolute = fileURLToPath(new URL("../examples/harbourwiki.xml", import.meta.url));
  const fromHere = relative(".", absolute);
  const path = fromHere.startsWith("..") ? absolute : fromHere;
  return /^[\w@.:/-]+$/.test(path) ? path : `"${path}"`;
}
