// Turns the addresses that name a site's own host into addresses from the root of its folder or archive.
// find-homes.ts works out which hosts those are.
import { percentDecode } from "./addresses.ts";

/** A place on the web whose pages lie in the input: `host` and `prefix`, then a path, is the file `folder` + path. */
export interface Home {
  /** The host in lower case, with any port. */
  host: string;
  /** The site's path on that host, without percent escapes. It starts and ends with a slash. */
  prefix: string;
  /** It is empty for the input's root, and otherwise ends with a slash. */
  folder: string;
  /** True if `folder` is named after the host, as in a mirror. */
  mirrored?: true;
}

const WHOLE_ADDRESS = /^\s*(?:https?:)?\/\//i;

/** Parses an address that names a host. */
export function parseWholeAddress(address: string): URL | undefined {
  return (WHOLE_ADDRESS.test(address) && URL.parse(address, "https://root.invalid/")) || undefined;
}

export function withoutWww(host: string): string {
  return host.startsWith("www.") ? host.slice(4) : host;
}

/** Returns the address from the input's root of a path on the home's host, or undefined if it is outside the site. */
function within({ prefix, folder }: Home, path: string): string | undefined {
  const segments = path.split("/");
  const depth = prefix.split("/").length - 1;
  if (`${percentDecode(segments.slice(0, depth).join("/"))}/` !== prefix) return undefined;
  return `/${folder.replace(/[%?#\\]/g, encodeURIComponent)}${segments.slice(depth).join("/")}`.replace(/^\/+/, "/");
}

export class Homes {
  private readonly byHost = new Map<string, Home>();

  constructor(private readonly homes: Home[]) {
    // A mirror may have one folder for a host with "www." and another for the host without it.
    for (const home of homes) this.byHost.set(withoutWww(home.host), home);
    for (const home of homes) this.byHost.set(home.host, home);
  }

  /** Returns the address from the input's root for an address on one of the hosts, and undefined for any other. */
  fromWholeAddress(address: string): string | undefined {
    const url = parseWholeAddress(address);
    const home = url && (this.byHost.get(url.host) ?? this.byHost.get(withoutWww(url.host)));
    return home && within(home, url.pathname);
  }

  /** Returns the home whose server would answer the `/…` addresses on a page, if they need any translation. */
  serving(path: string): Home | undefined {
    return this.homes.find(({ prefix, folder, mirrored }) =>
      mirrored ? path.startsWith(folder) : folder === "" && prefix !== "/",
    );
  }
}

/** Translates a `/…` address on a page of `home`. Any other address is returned as it is. */
export function fromRootAddress(home: Home | undefined, address: string): string {
  if (!home || !/^\/(?!\/)/.test(address) || (home.mirrored && address.startsWith(`/${home.folder}`))) return address;
  return within(home, address.split(/[?#]/, 1)[0]) ?? address;
}
