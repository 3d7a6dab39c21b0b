// Works out which wiki a SQL dump is of. Such a dump gives only the name of its database.
import type { Site } from "./site.ts";
import { defaultSite } from "./titles.ts";

export function siteOfDatabase(name: string, _fileNames: readonly string[]): Site {
  return name ? { ...defaultSite(), name } : defaultSite();
}
