// Puts a fault into words.
import { BadInput } from "../base/errors.ts";
import type { FaultRecord } from "../base/fault.ts";
import { grouped } from "../base/wording.ts";
import type { Text } from "./text.ts";

/** The first line of a message. `text` is where a byte's number counts, if not in the input as it is. */
export function faultMessage(name: string, { what, why, byte, line }: FaultRecord, text?: Text): string {
  const within = text && "pack" in text.where && text.codec === "plain" ? " of its unpacked text" : "";
  const place =
    line !== undefined ? `, at line ${grouped(line)}` : byte !== undefined ? `, at byte ${grouped(byte)}${within}` : "";
  return `${name} ${what}${place}: ${why}.`;
}

export function faultError(name: string, fault: FaultRecord, text?: Text): BadInput {
  return new BadInput(`${faultMessage(name, fault, text)}\n${fault.remedy.replace(/\.?$/, ".")}`);
}

/** A refusal that `--allow-partial` would lift. `readable` is what that would rank. */
export function damageError(name: string, fault: FaultRecord, text?: Text, readable = "what can be read"): BadInput {
  return faultError(
    name,
    { ...fault, remedy: `${fault.remedy.replace(/\.$/, "")}, or pass --allow-partial to rank ${readable}` },
    text,
  );
}
