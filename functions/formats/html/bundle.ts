/**
 * The HTML pages of a folder or archive are unpacked into one text. It starts with this line, and each page is a NUL,
 * its path from the root, a line feed, and its content in UTF-8 without NULs.
 */
export const PAGE_BUNDLE = "dumprank html pages 1\n";
