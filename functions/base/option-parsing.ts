// How options are declared and validated. options.ts declares those of a ranking.
import * as z from "zod/mini";
import { BadInput } from "./errors.ts";
import { quoteInput } from "./wording.ts";

/** The values that an option accepts. A caller passes a `Given`, and validation turns it into a `Value`. */
export interface ValueType<Value, Given> {
  /** The name of the flag's argument in `--help`. A switch has none. */
  argument?: string;
  /** Completes the error message "--flag is …, and must be …". */
  expected: string;
  /** Accepts the command line's text as well as the value itself. */
  schema: z.ZodMiniType<Value, Given>;
}

export interface OptionDeclaration<Value = unknown, Given = unknown, Group extends string = string>
  extends ValueType<Value, Given> {
  /** The key of the heading under which `--help` and the manual list the option. */
  group: Group;
  description: string;
  /** The default value. */
  fallback?: Value;
  /** Describes the default where it is not a fixed value. */
  defaultText?: string;
  /** The flag may be given several times, and its values are collected in an array. */
  repeatable?: true;
}

/** A schema that converts what it is given, such as the command line's text, before it validates the result. */
export function preprocess<Value, Given>(
  convert: (given: NoInfer<Given>) => unknown,
  schema: z.ZodMiniType<Value>,
): z.ZodMiniType<Value, Given> {
  return z.pipe(z.transform(convert), schema);
}

export function number(
  argument: string,
  expected: string,
  isValid: (value: number) => boolean,
): ValueType<number, number> {
  const read = (given: unknown): unknown => (typeof given === "string" && given.trim() ? Number(given) : given);
  return { argument, expected, schema: preprocess(read, z.number().check(z.refine(isValid))) };
}

export function positive(argument: string): ValueType<number, number> {
  return number(argument, "a number above 0", (x) => x > 0);
}

export function integer(min: number, max = Infinity): ValueType<number, number> {
  const range = max === Infinity ? `${min} or more` : `from ${min} to ${max}`;
  return number("N", `a whole number, ${range}`, (n) => Number.isSafeInteger(n) && n >= min && n <= max);
}

/** A number of bytes. As text it may have a unit such as `k`, `mb` or `GiB`, which is always a power of 1,024. */
export function bytes(min: string): ValueType<number, number | string> {
  const read = (given: unknown): unknown => {
    const parts = typeof given === "string" && /^(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?$/i.exec(given.trim());
    return parts ? Math.floor(Number(parts[1]) * 1024 ** " kmgt".indexOf(parts[2].toLowerCase() || " ")) : given;
  };
  const schema = preprocess<number, number | string>(read, z.int().check(z.gte(read(min) as number)));
  return { argument: "BYTES", expected: `a size such as 128m or 2g, at least ${min}`, schema };
}

export function oneOf<const Word extends string>(...words: Word[]): ValueType<Word, Word> {
  return { argument: words.join("|"), expected: `one of ${words.join(", ")}`, schema: z.enum(words) };
}

export function text(argument: string): ValueType<string, string> {
  return { argument, expected: "some text", schema: z.string().check(z.minLength(1)) };
}

/** A switch: a flag without an argument. */
export const toggle: ValueType<boolean, boolean> = { expected: "true or false", schema: z.boolean() };

/** Splits text into a list at its commas, and returns any other value unchanged. */
export function splitAtCommas(given: unknown): unknown {
  return typeof given === "string" ? given.split(",").map((part) => part.trim()) : given;
}

type Declarations = Record<string, { schema: z.ZodMiniType; expected: string; fallback?: unknown }>;

/** The options of `D` after validation. Those that have a default value are always present. */
export type Values<D extends Declarations> = {
  -readonly [K in keyof D as D[K] extends { fallback: unknown } ? K : never]: z.output<D[K]["schema"]>;
} & {
  -readonly [K in keyof D as D[K] extends { fallback: unknown } ? never : K]?: z.output<D[K]["schema"]>;
};

/** The options of `D` as a caller passes them. */
export type Given<D extends Declarations> = { -readonly [K in keyof D]?: z.input<D[K]["schema"]> };

/** The flag for an option's name: `splitSize` gives `--split-size`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Validates `given` and fills in the defaults. The keys of the result are in the order of `declarations`. */
export function parseOptions<D extends Declarations>(declarations: D, given: object): Values<D> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(declarations, name));
  if (unknown) {
    throw new BadInput(
      `there is no option ${quoteInput(unknown)}.\nThe options are ${Object.keys(declarations).join(", ")}.`,
    );
  }
  const values: Record<string, unknown> = {};
  for (const [name, { schema, expected, fallback }] of Object.entries(declarations)) {
    const value: unknown = Reflect.get(given, name) ?? fallback;
    if (value === undefined) continue;
    const result = schema.safeParse(value);
    if (!result.success)
      throw new BadInput(`${flagOf(name)} is ${quoteInput(String(value))}, and must be ${expected}.`);
    values[name] = result.data;
  }
  return values as Values<D>;
}

/** Sorts declarations under their groups' headings, in the order of `headings`. Empty groups are left out. */
export function groupOptions<Declaration extends { group: string }>(
  declarations: Record<string, Declaration>,
  headings: Record<string, string>,
): { heading: string; options: Record<string, Declaration> }[] {
  return Object.entries(headings).flatMap(([key, heading]) => {
    const members = Object.entries(declarations).filter(([, { group }]) => group === key);
    return members.length > 0 ? [{ heading, options: Object.fromEntries(members) }] : [];
  });
}
