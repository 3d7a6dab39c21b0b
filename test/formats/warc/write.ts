// Writes the records of a WARC file.

export const HOST = "https://pier.example";
export const HTML = { "Content-Type": "text/html" };

const lines = (fields) =>
  Object.entries(fields)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join("");

export const joined = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));

export const links = (...addresses) => `<html>${addresses.map((address) => `<a href="${address}">x</a>`).join("")}`;

export function record(type, fields, block = "") {
  const all = { "WARC-Type": type, "WARC-Date": "2024-05-01T12:00:00Z", ...fields };
  return joined(`WARC/1.1\r\n${lines(all)}Content-Length: ${Buffer.byteLength(block)}\r\n\r\n`, block, "\r\n\r\n");
}

export function reply(path, body, { status = 200, http = HTML, type = "response", warc = {} } = {}) {
  const block = joined(`HTTP/1.1 ${status} Fine\r\n${lines(http)}\r\n`, body);
  return record(type, { "WARC-Target-URI": HOST + path, ...warc }, block);
}

export const redirect = (path, to, more) => reply(path, "", { status: 301, http: { Location: to }, ...more });

export function chunked(body, size = 7) {
  const bytes = Buffer.from(body);
  const parts = [];
  for (let at = 0; at < bytes.length; at += size) {
    const chunk = bytes.subarray(at, at + size);
    parts.push(`${chunk.length.toString(16)};x=y\r\n`, chunk, "\r\n");
  }
  return joined(parts, "0\r\n\r\n");
}
