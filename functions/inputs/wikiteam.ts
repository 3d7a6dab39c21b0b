// Knows the files that WikiTeam's dumpgenerator and wikiteam3 write. A dump is a folder PREFIX-DATE-wikidump, with the
// export in PREFIX-DATE-history.xml or PREFIX-DATE-current.xml. The files that nothing else would be named like are in
// file-names.ts. Those here have ordinary names, and are skipped only beside such an export.

const EXPORT = /-\d{8}-(?:history|current)\.xml(?:\.(?:zst|7z|gz|bz2|xz))?$/;
const ARCHIVE = /-\d{8}-wikidump\.(?:7z|zip|tar(?:\.\w+)?)$/;
/** Matches a path up to the folder or archive whose name shows that it holds a dump. */
const NAMED_FOLDER = /^.*-\d{8}-(?:wikidump[\w.-]*|history\.xml\.7z)\//s;

/**
 * Matches the uploaded files, the settings, and what the Internet Archive adds to a download. An upload may be of any
 * type, and the `.desc` file beside it is an export of its description page.
 */
const EXTRA =
  /^(?:(?:images(?:_mismatch)?|[^/]+-dumpMeta)\/|(?:config\.(?:json|txt)|[^/]+_(?:meta|files|reviews)\.(?:xml|sqlite)|[^/]+\.(?:mark|lock|tmp))$)/;

/** The reason for skipping a file that `extraPart` matches. */
export const WIKITEAM_EXTRA = "saved beside a WikiTeam dump";

/** If the path is that of a WikiTeam export or of an archive with one, returns its folder with any trailing slash. */
export function wikiTeamFolderOf(path: string): string | undefined {
  return EXPORT.test(path) || ARCHIVE.test(path) ? path.slice(0, path.lastIndexOf("/") + 1) : undefined;
}

/**
 * Returns the path up to and including the file or folder that only accompanies a dump, or undefined if there is none.
 * `folders` are those that are known to hold a dump.
 */
export function extraPart(path: string, folders: readonly string[]): string | undefined {
  for (const folder of [...folders, ...(NAMED_FOLDER.exec(path) ?? [])]) {
    const extra = path.startsWith(folder) ? EXTRA.exec(path.slice(folder.length)) : null;
    if (extra) return folder + extra[0];
  }
  return undefined;
}
