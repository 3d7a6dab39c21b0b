// A frame holds the arguments of one call of a template, while that template's text is expanded.
import type { Expansion } from "./expansion.ts";
import { keyOf, trim } from "./text.ts";
import type { Call, Part } from "./tree.ts";

const NO_ARGUMENTS = new Map<string, number>();

/** Returns the index in `parts` of each argument's name. Of two arguments with the same name, the last counts. */
function positionsOf(call: Call, caller: Frame): Map<string, number> {
  const isPlain = call.parts.every(({ name }) => typeof name !== "object");
  const positions = new Map<string, number>();
  let unnamed = 0;
  call.parts.forEach(({ name }, index) => {
    if (name === undefined) positions.set(String(++unnamed), index);
    // What is cached must count as no work, or the pages before would decide where this one reaches the limit.
    else positions.set(keyOf(isPlain ? String(name) : caller.expansion.expand(name, caller)), index);
  });
  if (isPlain) call.positions = positions;
  return positions;
}

export class Frame {
  /** Set once `#invoke` has shown this frame's arguments. */
  shownByLua = false;
  private readonly positions: Map<string, number>;
  private readonly parts: readonly Part[];
  /** An argument is expanded once, when it is first used. So the links in an unused one are never made. */
  private readonly values: (string | undefined)[] = [];

  /** The frame of the page itself has neither a caller nor a call. */
  constructor(
    readonly expansion: Expansion,
    readonly title?: string,
    private readonly caller?: Frame,
    call?: Call,
  ) {
    this.parts = call?.parts ?? [];
    this.positions = call && caller ? (call.positions ?? positionsOf(call, caller)) : NO_ARGUMENTS;
  }

  get names(): string[] {
    return [...this.positions.keys()];
  }

  /** Returns an argument's expanded value. A named argument is trimmed, and a positional one is not. */
  argument(name: string): string | undefined {
    const index = this.positions.get(name);
    if (index === undefined || !this.caller) return undefined;
    if (this.values[index] === undefined) {
      const part = this.parts[index];
      const value = this.expansion.expand(part.value, this.caller);
      this.values[index] = part.name === undefined ? value : trim(value);
    }
    return this.values[index];
  }

  /** Returns whether the template is being expanded already, so that calling it again would be a loop. */
  isInside(title: string): boolean {
    return this.title === title || (this.caller?.isInside(title) ?? false);
  }
}
