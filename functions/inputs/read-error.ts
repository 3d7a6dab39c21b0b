import { BadInput, codeOf, NotFound } from "../base/errors.ts";

/** Converts a failure to read an input to `BadInput`, if the user can fix it. Any other error is returned as it is. */
export function explainReadError(error: unknown, name: string): unknown {
  if (error instanceof NotFound) return new BadInput(`${name} does not exist.\nCheck the name.`);
  const path = error instanceof Error && "path" in error ? error.path : name;
  switch (codeOf(error)) {
    case "EACCES":
    case "EPERM":
      return new BadInput(`${path} cannot be read: permission is denied.\nCheck its owner and permissions.`);
    case "ELOOP":
      return new BadInput(`${path} is a symbolic link that leads back to itself.\nMend or remove it.`);
    case "ENAMETOOLONG":
      return new BadInput(`${name} does not exist: its name is too long.\nCheck the name.`);
    case "EISDIR":
      return new BadInput(`${name} is a folder.\nGive a file.`);
    default:
      return error;
  }
}
