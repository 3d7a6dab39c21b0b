// Reads HTTP_PROXY, HTTPS_PROXY and NO_PROXY as curl does, except that HTTP_PROXY also counts in upper case. The package
// proxy-from-env is not used, because its NO_PROXY covers neither a domain's subdomains nor a range of addresses.
import { BlockList, isIP } from "node:net";
import { BadInput } from "./errors.ts";

export interface ProxySetting {
  /** The proxy's address. It may hold a password, so messages use `name`. */
  url: URL;
  /** The proxy without its credentials, and where it is set, as in "the proxy http://proxy:3128 of HTTPS_PROXY". */
  name: string;
}

type Environment = Record<string, string | undefined>;

/** Returns a variable's name and value. The lower-case form comes first, and an empty value counts as none. */
function variable(name: string, environment: Environment): [name: string, value: string] {
  const set = environment[name.toLowerCase()]?.trim() ? name.toLowerCase() : name;
  return [set, environment[set]?.trim() ?? ""];
}

export function isAnyProxySet(environment: Environment = process.env): boolean {
  return ["HTTP_PROXY", "HTTPS_PROXY"].some((name) => variable(name, environment)[1] !== "");
}

function withoutBrackets(host: string): string {
  return host.replace(/^\[(.*)\]$/, "$1");
}

/** Tells whether an IP address is the given one, or lies in a range such as 10.0.0.0/8. */
function isInRange(address: string, range: string): boolean {
  const [, given = "", bits] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  const start = withoutBrackets(given);
  const [family, maxBits] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  if (isIP(start) !== isIP(address) || Number(bits) > maxBits) return false;
  const list = new BlockList();
  list.addSubnet(start, Number(bits ?? maxBits), family);
  return list.check(address, family);
}

/** Tells whether one entry of NO_PROXY covers an address. */
function isExempt(target: URL, entry: string): boolean {
  if (entry === "*") return true;
  // An IPv6 address has a port only after brackets.
  const [, pattern = entry, port] = /^([^:]+|\[.*\]):(\d+)$/.exec(entry) ?? [];
  if (port && port !== (target.port || (target.protocol === "https:" ? "443" : "80"))) return false;
  const host = withoutBrackets(target.hostname).replace(/\.$/, "");
  if (isIP(host)) return isInRange(host, pattern);
  const domain = pattern.replace(/^\*?\.|\.$/g, "");
  return host === domain || host.endsWith(`.${domain}`);
}

/** Returns undefined for a value that is not plainly a host, with or without a scheme, credentials and a port. */
function parseProxy(value: string): URL | undefined {
  try {
    const url = new URL(value.includes("://") ? value : `http://${value}`);
    decodeURIComponent(url.username + url.password);
    // An unescaped "/" or "#" in a password would make its start pass for the port, which messages show.
    return `${url.pathname}${url.search}${url.hash}`.includes("@") ? undefined : url;
  } catch {
    return undefined;
  }
}

/** Returns the proxy through which to reach an address, if any. Throws `BadInput` for one that cannot be used. */
export function proxyFor(target: URL, environment: Environment = process.env): ProxySetting | undefined {
  const [name, value] = variable(target.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY", environment);
  if (!value) return undefined;
  const exempt = variable("NO_PROXY", environment)[1]
    .toLowerCase()
    .split(/[\s,]+/);
  if (exempt.some((entry) => entry && isExempt(target, entry))) return undefined;
  const url = parseProxy(value);
  if (url && /^https?:$/.test(url.protocol)) return { url, name: `the proxy ${url.origin} of ${name}` };
  // The value is not quoted, because it may hold a password.
  throw new BadInput(
    `${name} is not the address of an HTTP or HTTPS proxy.\n` +
      "Write it as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, with any @, /, # or % in the password percent-encoded.",
  );
}
