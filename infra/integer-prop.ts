/** Returns a prop's value, or throws unless it is a whole number from `min` to `max`. */
export function integerProp(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new RangeError(`DumpRank's ${name} is ${value}, and must be a whole number from ${min} to ${max}.`);
}
