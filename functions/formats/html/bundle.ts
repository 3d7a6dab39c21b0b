/**
 * The first line of a page bundle, which is the single text that the HTML pages of a folder or archive are unpacked
 * into. Each page follows as a NUL, its path from the root, a line feed, and its content in UTF-8 without NULs.
 */
export const PAGE_BUNDLE = "dumprank html pages 1\n";
