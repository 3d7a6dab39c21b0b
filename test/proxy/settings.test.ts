import { expect, test, vi } from "vitest";
import { proxyFor } from "../../functions/base/proxy-settings.ts";
import { clientEnvironment } from "../../scripts/localstack/localstack.ts";

const originOf = (target, environment) => proxyFor(new URL(target), environment)?.url.origin;

test.each([
  ["http://example.org", { HTTP_PROXY: "http://a:1", HTTPS_PROXY: "http://b:2" }, "http://a:1"],
  ["https://example.org", { HTTP_PROXY: "http://a:1", HTTPS_PROXY: "http://b:2" }, "http://b:2"],
  ["https://example.org", { HTTP_PROXY: "http://a:1" }, undefined],
  ["https://example.org", { HTTPS_PROXY: "http://a:1", https_proxy: "https://b:2/" }, "https://b:2"],
  ["https://example.org", { HTTPS_PROXY: "user:word@a:1", https_proxy: "" }, "http://a:1"],
  ["http://127.0.0.1:8080", { http_proxy: "a:1" }, "http://a:1"],
  ["http://example.org", { HTTP_PROXY: "a:1", NO_PROXY: "other.org", no_proxy: "example.org" }, undefined],
])("%s under %j goes through %s", (target, environment, origin) => {
  expect(originOf(target, environment)).toBe(origin);
});

test.each([
  ["*", "dumps.example.org", true],
  ["other.org, EXAMPLE.org", "dumps.example.org", true],
  [".example.org", "example.org", true],
  ["*.example.org", "dumps.example.org.", true],
  ["example.org", "badexample.org", false],
  ["example.org:443", "example.org", true],
  ["example.org:8443", "example.org", false],
  [", ,", "example.org", false],
  ["127.0.0.1", "127.0.0.1:8080", true],
  ["0.0.1", "127.0.0.1", false],
  ["localhost", "127.0.0.1", false],
  ["127.0.0.0/8", "127.1.2.3", true],
  ["10.0.0.0/8 127.0.0.0/99 ::/0", "127.1.2.3", false],
  ["::1", "[::1]:8080", true],
  ["[::1]:8080", "[::1]:8080", true],
  ["[::1]:8080", "[::1]:8081", false],
])("whether NO_PROXY=%s exempts %s is %s", (NO_PROXY, host, isExempt) => {
  expect(originOf(`https://${host}`, { HTTPS_PROXY: "a:1", NO_PROXY })).toBe(isExempt ? undefined : "http://a:1");
});

test.each(["socks5://me:31337@a:1", "http://me:31337@", "http://me:31337/x@a:1", "http://me:31337%@a:1"])(
  "%s is refused by its variable's name, without the password",
  (HTTPS_PROXY) => {
    expect(() => originOf("https://example.org", { HTTPS_PROXY })).toThrow(/^HTTPS_PROXY is not(?![\s\S]*31337)/);
  },
);

test("the tests and LocalStack's clients do not get the user's proxy", () => {
  expect([proxyFor(new URL("http://127.0.0.1")), proxyFor(new URL("https://127.0.0.1"))]).toEqual([
    undefined,
    undefined,
  ]);
  for (const name of ["HTTP_PROXY", "https_proxy", "ALL_PROXY"]) vi.stubEnv(name, "http://127.0.0.1:9");
  const environment = clientEnvironment("http://127.0.0.1:4566");
  vi.unstubAllEnvs();
  expect(Object.keys(environment).filter((name) => /_proxy$/i.test(name))).toEqual([]);
});
